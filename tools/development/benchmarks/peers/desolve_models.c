/* The two simulated models, for deSolve's dede. */
#include <R.h>
#include <R_ext/Rdynload.h>

static void (*lagvalue)(double time, int* variables, int count, double* values);
static double history;

void initialise(void (*copy_parameters)(int* count, double* values)) {
    int count = 1;
    copy_parameters(&count, &history);
    lagvalue = (void*)R_GetCCallable("deSolve", "lagvalue");
}

static double value_at(double time) {
    int variable = 0;
    double value = history;
    if (time > 0) lagvalue(time, &variable, 1, &value);
    return value;
}

void simulate_constant(int* size, double* t, double* x, double* rate, double* outputs, int* counts) {
    const double lagged = value_at(*t - 1);
    const double square = lagged * lagged;
    const double fourth = square * square;
    *rate = 2 * lagged / (1 + fourth * fourth * square) - *x;
}

void simulate_state_dependent(int* size, double* t, double* u, double* rate, double* outputs, int* counts) {
    *rate = -4.75 * *u - 4.44 * value_at(*t - 1.3 - *u) - 3 * value_at(*t - 6 - *u);
}
