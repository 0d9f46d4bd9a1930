#include <tarry/problems/named.hpp>
#include <tarry/problems/running/replay.hpp>
#include <tarry/problems/running/step.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tarry::running {
namespace {

/// The run of `step` with outputs at these rising times, cut short once it has passed them.
Simulation run_through(const Results& results, Step step, const std::vector<double>& times,
                       const std::function<bool()>& interrupted) {
    SimulationOptions& options = std::get<SimulateTask>(step.task).options;
    options.at = times;
    options.every.reset();
    bool passed = false;
    const Watcher watcher{.time_reached = [&](const Step&, double time) { passed = time > times.back(); },
                          .interrupted = [&] { return passed || interrupted(); }};
    const StepResult* source = step.from ? find_named(results.steps, step.from->step) : nullptr;
    StepResult again = run_step(results.spec.model, step, source, watcher);
    if (!again.simulation || again.simulation->run.times != times)
        throw Failure(fmt::format("{} could not be run again. {}", step.name, again.message));
    return std::move(again.simulation->run);
}

/// Whether the run's last output lies on the stretch, but for the rounding errors of evaluating that.
bool ends_on(const Simulation& run, const DenseSolution& stretch) {
    constexpr double tolerance = 1e-10;
    for (int variable = 0; variable < stretch.variables; ++variable) {
        const double kept = stretch(variable, run.times.back());
        const double size = std::abs(kept) + std::abs(stretch(variable, stretch.mesh.front()));
        if (std::abs(run.values[variable].back() - kept) > tolerance * size) return false;
    }
    return true;
}

/// A run with an output at each of the times that lie before the stretch. It is empty if none does.
Simulation run_up_to(const DenseSolution& stretch, const Results& results, const Step& step,
                     std::span<const double> times, const std::function<bool()>& interrupted) {
    std::vector<double> early;
    std::ranges::copy_if(times, std::back_inserter(early),
                         [&](double time) { return time < stretch.mesh.front(); });
    if (early.empty()) return {};
    std::ranges::sort(early);
    early.erase(std::unique(early.begin(), early.end()), early.end());
    // Another build may round otherwise, and a chaotic run then goes elsewhere.
    early.push_back(std::midpoint(stretch.mesh[0], stretch.mesh[1]));
    Simulation run = run_through(results, step, early, interrupted);
    if (ends_on(run, stretch)) return run;
    throw Failure(
        fmt::format("{} is kept only from t = {}, and this build of Tarry does not repeat its course before "
                    "that. Compute the step again.",
                    step.name, stretch.mesh.front()));
}

}  // namespace

std::vector<double> solution_at(const Results& results, const StepResult& step, std::span<const double> times,
                                const std::function<bool()>& interrupted) {
    if (!step.simulation) throw std::invalid_argument(fmt::format("{} has no simulation.", step.name));
    const Simulation& run = step.simulation->run;
    const DenseSolution& stretch = run.last_stretch;
    const Step* asked = find_named(results.spec.steps, step.name);
    if (asked == nullptr || simulation_of(*asked) == nullptr || stretch.mesh.empty())
        throw std::invalid_argument(fmt::format("{} keeps no solution between its outputs.", step.name));
    const double start = simulation_of(*asked)->start;
    for (const double time : times) {
        if (start <= time && time <= run.reached) continue;
        throw std::invalid_argument(fmt::format("t = {} lies outside the run of {}, from {} to {}.", time,
                                                step.name, start, run.reached));
    }
    const Simulation early = run_up_to(stretch, results, *asked, times, interrupted);
    std::vector<double> values;
    for (int variable = 0; variable < stretch.variables; ++variable) {
        for (const double time : times) {
            const auto output = std::ranges::lower_bound(early.times, time) - early.times.begin();
            values.push_back(time < stretch.mesh.front() ? early.values[variable][output]
                                                         : stretch(variable, time));
        }
    }
    return values;
}

}  // namespace tarry::running
