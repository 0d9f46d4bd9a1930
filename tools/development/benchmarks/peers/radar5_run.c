/* Times RADAR5 on one of two stiff problems, with exact Jacobians and no output on the way.
   Usage: radar5_run oregonator|hepatitis TOLERANCE. Prints the seconds, and then the state at the end.
   The absolute tolerances and first steps are those of the drivers that come with RADAR5. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Fortran passes every argument by its address, and counts from 1. */
void radar5_(), lagr5_();
double ylagr5_();

enum { V, C, m, M, HE, HB, E, B, P, F, most_variables };
enum { most_reads = 11, work_size = 30 };

typedef struct {
    int lag, variable;
} Read;

typedef struct {
    int size, lags, reads, lagged_terms, stored, first_stored;
    double end, absolute, delays[3], start[most_variables];
    Read read[most_reads];
    void (*rates)(const double* y, const double* d, double* f);
    /* By the present values in the first `size` columns, and by the delayed reads in the rest. */
    void (*slopes)(const double* y, const double* d, double j[][most_variables + most_reads]);
} Problem;

static const double k1a = 1.34 * 0.06, k2 = 1.6e9, k3b = 8000 * 0.06, k4 = 4e7;

static void oregonator(const double* y, const double* d, double* f) {
    const double both = k3b * y[0] - k2 * y[0] * d[0];
    f[0] = both + k1a * y[1] - 2 * k4 * y[0] * y[0];
    f[1] = both - k1a * y[1];
}

static void oregonator_slopes(const double* y, const double* d, double j[][most_variables + most_reads]) {
    j[1][0] = k3b - k2 * d[0];
    j[0][0] = j[1][0] - 4 * k4 * y[0];
    j[0][1] = k1a;
    j[1][1] = -k1a;
    j[0][2] = j[1][2] = -k2 * y[0];
}

/* The reads are M, HE and HB at 0.6; M, HE, HB, E and B at 2; and M, HB and B at 3. */
static void hepatitis(const double* y, const double* d, double* f) {
    const double xi = 1 - y[m] / 0.5e-12, healthy = 0.5e-12 - y[C] - y[m], killed = 6.6e14 * y[C] * y[E];
    f[V] = 83 * y[C] + 5 * killed - y[V] * (3e11 * y[F] + 0.4 + 2.5e7 * healthy);
    f[C] = 2.3e9 * y[V] * healthy - killed - 0.052 * y[C];
    f[m] = killed + 0.052 * y[C] - 0.15 * y[m];
    f[M] = 9.4e-6 * y[V] - 1.2 * y[M];
    f[HE] = 5.4e16 * xi * d[0] * d[1] - y[HE] * (y[M] * (2.7e16 + 5.3e27 * y[E]) + 1) + 1e-18;
    f[HB] = 5.4e16 * xi * d[0] * d[2] - y[HB] * (y[M] * (2.7e16 + 8e28 * y[B]) + 1) + 1e-19;
    f[E] = 5.3e33 * (16 * xi * d[3] * d[4] * d[6] - y[M] * y[HE] * y[E]) - 1.6e14 * y[C] * y[E] +
           0.4 * (1e-18 - y[E]);
    f[B] = 8e32 * (16 * xi * d[3] * d[5] * d[7] - y[M] * y[HB] * y[B]) + 0.1 * (1e-18 - y[B]);
    f[P] = 5.1e30 * xi * d[8] * d[9] * d[10] + 0.4 * (4.3e-22 - y[P]);
    f[F] = 0.85e7 * y[P] - y[F] * (8.6e11 * y[V] + 0.043);
}

static void hepatitis_slopes(const double* y, const double* d, double j[][most_variables + most_reads]) {
    const double healthy = 0.5e-12 - y[C] - y[m], xi = 1 - y[m] / 0.5e-12, by_m = -1 / 0.5e-12;
    j[V][V] = -3e11 * y[F] - 0.4 - 2.5e7 * healthy;
    j[V][C] = 83 + 3.3e15 * y[E] + 2.5e7 * y[V];
    j[V][m] = 2.5e7 * y[V];
    j[V][E] = 3.3e15 * y[C];
    j[V][F] = -3e11 * y[V];
    j[m][C] = 6.6e14 * y[E] + 0.052;
    j[m][m] = -0.15;
    j[m][E] = 6.6e14 * y[C];
    j[C][V] = 2.3e9 * healthy;
    j[C][m] = -2.3e9 * y[V];
    j[C][C] = j[C][m] - j[m][C];
    j[C][E] = -j[m][E];
    j[M][V] = 9.4e-6;
    j[M][M] = -1.2;
    const double binding[] = {5.3e27, 8e28}, division[] = {5.3e33, 8e32};
    for (int k = 0; k < 2; ++k) {
        const int helper = HE + k, cell = E + k;
        j[helper][m] = 5.4e16 * by_m * d[0] * d[1 + k];
        j[helper][M] = -y[helper] * (2.7e16 + binding[k] * y[cell]);
        j[helper][helper] = -y[M] * (2.7e16 + binding[k] * y[cell]) - 1;
        j[helper][cell] = -binding[k] * y[M] * y[helper];
        j[helper][10] = 5.4e16 * xi * d[1 + k];
        j[helper][11 + k] = 5.4e16 * xi * d[0];
        j[cell][m] = 16 * division[k] * by_m * d[3] * d[4 + k] * d[6 + k];
        j[cell][M] = -division[k] * y[helper] * y[cell];
        j[cell][helper] = -division[k] * y[M] * y[cell];
        j[cell][cell] = -division[k] * y[M] * y[helper] - (k == 0 ? 1.6e14 * y[C] + 0.4 : 0.1);
        j[cell][13] = 16 * division[k] * xi * d[4 + k] * d[6 + k];
        j[cell][14 + k] = 16 * division[k] * xi * d[3] * d[6 + k];
        j[cell][16 + k] = 16 * division[k] * xi * d[3] * d[4 + k];
    }
    j[E][C] = -1.6e14 * y[E];
    j[P][m] = 5.1e30 * by_m * d[8] * d[9] * d[10];
    j[P][P] = -0.4;
    for (int k = 0; k < 3; ++k) j[P][18 + k] = 5.1e30 * xi * d[8 + (k + 1) % 3] * d[8 + (k + 2) % 3];
    j[F][V] = -8.6e11 * y[F];
    j[F][P] = 0.85e7;
    j[F][F] = -8.6e11 * y[V] - 0.043;
}

static const Problem problems[] = {
    {2, 1, 1, 2, 1, 1, 100.5, 1e-9, {0.15}, {1e-10, 1e-5}, {{0, 1}}, oregonator, oregonator_slopes},
    {10, 3, 11, 13, 5, M, 130, 1e-20, {0.6, 2, 3},
     {2.9e-16, 0, 0, 0, 1e-18, 1e-19, 1e-18, 1e-18, 4.3e-22, 0.85e7 * 4.3e-22 / 0.043},
     {{0, M}, {0, HE}, {0, HB}, {1, M}, {1, HE}, {1, HB}, {1, E}, {1, B}, {2, M}, {2, HB}, {2, B}},
     hepatitis, hepatitis_slopes}};
static const Problem* problem;

static double history(const int* variable) { return problem->start[*variable - 1]; }
static double delayed_time(const int* lag, const double* t) { return *t - problem->delays[*lag - 1]; }
static void unused(void) {}

/* What RADAR5 passes to each function, to be passed back when the past is read. */
#define PAST void *rpar, void *ipar, void *past, void *ipast, void *stored

static void read_past(double* t, double* y, double* d, PAST) {
    int lag = 0, position;
    double theta;
    for (int k = 0; k < problem->reads; ++k) {
        int variable = problem->read[k].variable + 1;
        if (lag != problem->read[k].lag + 1) {
            ++lag;
            lagr5_(&lag, t, y, delayed_time, past, &theta, &position, rpar, ipar, history, ipast, stored);
        }
        d[k] = ylagr5_(&variable, &theta, &position, history, rpar, ipar, past, ipast, stored);
    }
}

static void rates(int* n, double* t, double* y, double* f, void* lag, void* phi, PAST) {
    double d[most_reads];
    read_past(t, y, d, rpar, ipar, past, ipast, stored);
    problem->rates(y, d, f);
}

static double slopes[most_variables][most_variables + most_reads];

static void jacobian(int* n, double* t, double* y, double* j, int* rows, void* lag, void* phi, PAST) {
    double d[most_reads];
    read_past(t, y, d, rpar, ipar, past, ipast, stored);
    problem->slopes(y, d, slopes);
    for (int row = 0; row < *n; ++row) {
        for (int column = 0; column < *n; ++column) j[row + *rows * column] = slopes[row][column];
    }
}

static void lagged_jacobian(int* n, double* t, double* y, double* values, void* lag, void* phi, int* rows,
                            int* columns, int* lags, PAST) {
    static const double ones[most_reads] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    static double pattern[most_variables][most_variables + most_reads];
    double d[most_reads];
    if (pattern[0][0] == 0) problem->slopes(problem->start, ones, pattern);
    read_past(t, y, d, rpar, ipar, past, ipast, stored);
    problem->slopes(y, d, slopes);
    for (int row = 0; row < *n; ++row) {
        for (int k = 0; k < problem->reads; ++k) {
            if (pattern[row][*n + k] == 0) continue;
            *rows++ = row + 1;
            *columns++ = problem->read[k].variable + 1;
            *lags++ = problem->read[k].lag + 1;
            *values++ = slopes[row][*n + k];
        }
    }
}

int main(int count, char** arguments) {
    if (count != 3) return 2;
    problem = &problems[strcmp(arguments[1], "hepatitis") == 0];
    Problem p = *problem;
    double relative = atof(arguments[2]), absolute = relative * p.absolute, t = 0, step = 1e-6;
    double work[work_size] = {0}, grid[4] = {p.delays[0], p.delays[1], p.delays[2]}, rpar[1];
    int iwork[work_size] = {0}, ipast[2 * most_variables] = {0}, ipar[1], zero = 0, one = 1, outcome;
    int full = p.size, upper = 0, mass_lower = p.size, mass_upper = 0;
    iwork[1] = 1000000; /* steps */
    iwork[11] = 10000;  /* steps that are stored */
    iwork[12] = p.lags;
    iwork[14] = p.stored;
    for (int k = 0; k < p.stored; ++k) ipast[k] = p.first_stored + k + 1;
    const clock_t begun = clock();
    radar5_(&p.size, rates, history, delayed_time, &t, p.start, &p.end, &step, &relative, &absolute, &zero,
            jacobian, &one, &full, &upper, lagged_jacobian, &p.lags, &p.lagged_terms, &zero, unused, &zero, work,
            iwork, rpar, ipar, &outcome, grid, ipast, unused, &mass_lower, &mass_upper);
    printf("%g", (double)(clock() - begun) / CLOCKS_PER_SEC);
    for (int k = 0; k < p.size; ++k) printf(" %.16g", p.start[k]);
    printf("\n");
    return outcome == 1 ? 0 : 1;
}
