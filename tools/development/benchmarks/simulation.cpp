// Prints the tables of docs/simulation-methods.md: error against tolerance, and cost against length.
#include "known_solutions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/resource.h>

#include <ctime>

namespace {

using namespace tarry;

struct Workload {
    std::string name;
    Model model;
    SimulationOptions options;
};

Workload mackey_glass(double end) {
    return {"Mackey-Glass", Model::parse({{"u", "2*u(t - 1)/(1 + u(t - 1)^10) - u"}}),
            known::from("0.5", 0, end)};
}

Workload threshold(double end) {
    const Definitions definitions{{{"V(x)", "(0.1 + 2*x^2)/(1 + x^2)"}}, {{"tau", "V(u)", "1"}}};
    return {"threshold delay",
            Model::parse({{"u", "1.4*exp(-0.2*tau)*V(u)/V(u(t - tau)) - 2*u"}}, {}, definitions),
            known::from("1", 0, end)};
}

struct Timed {
    Simulation run;
    double seconds = 0;  ///< of the processor
};

/// Asks only for the value at the end.
Timed timed(Workload workload) {
    workload.options.at = {workload.options.end};
    const std::clock_t before = std::clock();
    Simulation run = simulate(workload.model, workload.options);
    if (run.end != SimulationEnd::finished) throw Failure(workload.name + ": " + run.message);
    return {std::move(run), static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC};
}

double peak_megabytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<double>(usage.ru_maxrss) / 1024;
}

void print_errors() {
    constexpr std::array tolerances{1e-4, 1e-6, 1e-8, 1e-10, 1e-12};
    fmt::print("| problem | {:.0e} |\n|---|---|---|---|---|---|\n", fmt::join(tolerances, " | "));
    for (known::Problem& problem : known::problems()) {
        fmt::print("| {} |", problem.name);
        for (const double tolerance : tolerances) {
            problem.options.tolerance = tolerance;
            fmt::print(" {:.0e} |", known::error_of(problem));
        }
        fmt::print("\n");
    }
}

void print_growth(const Workload& workload) {
    const auto [run, seconds] = timed(workload);
    fmt::print("| {} | {:g} | {} | {:.2f} | {:.2f} | {:.0f} |\n", workload.name, workload.options.end,
               run.statistics.steps, seconds, 1e6 * seconds / static_cast<double>(run.statistics.steps),
               peak_megabytes());
    std::fflush(stdout);
}

}  // namespace

int main() {
    print_errors();
    fmt::print(
        "\n| problem | end | steps | seconds | microseconds a step | peak MB so far "
        "|\n|---|---|---|---|---|---|\n");
    for (const double end : {1.5e4, 1.5e5, 1.5e6}) print_growth(mackey_glass(end));
    for (const double end : {3.3e4, 3.3e5, 3.3e6}) print_growth(threshold(end));
}
