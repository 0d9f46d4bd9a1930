#include <tarry/continuation/analysis.hpp>
#include <tarry/core/model/conservation.hpp>
#include <tarry/problems/running/coarsening.hpp>
#include <tarry/problems/running/selection.hpp>
#include <tarry/problems/running/simulation.hpp>
#include <tarry/problems/running/step.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace tarry::running {
namespace {

/// The parameters and the history with which a run begins, before the step's own "set".
struct Beginning {
    Model model;
    History history;
};

Beginning carrying_on(const StepResult& source, const Step& step, std::vector<std::string>& warnings) {
    const auto& [model, earlier] = *source.simulation;
    const double start = simulation_of(step)->start;
    if (start != earlier.reached && model.time_dependence()) {
        warnings.push_back(fmt::format(
            R"(The equations depend on time, which leaps from t = {} at the end of "{}" to t = {} here.)",
            earlier.reached, source.name, start));
    }
    return {model, earlier.last_stretch};
}

Point only_start(const StepResult& source, const Step& step, std::vector<std::string>& warnings) {
    const auto points = select_points(source, step, warnings);
    if (points.size() == 1) return points.front().point;
    throw Failure(fmt::format(R"("{}" names {} solutions, and a {} starts from one. Add "near" to choose.)",
                              text_of(*step.from), points.size(),
                              simulation_of(step) != nullptr ? "run" : "manifold"));
}

Beginning at_solution(const StepResult& source, const Step& step, std::vector<std::string>& warnings) {
    const Point point = only_start(source, step, warnings);

    return {point.model, history_at(point, simulation_of(step)->start)};
}

std::function<bool(double)> progress_in_time(const Step& step, const Watcher& watcher) {
    return [&step, &watcher](double time) {
        if (watcher.time_reached) watcher.time_reached(step, time);
        return !is_interrupted(watcher);
    };
}

Status status_after(SimulationEnd end) {
    if (end == SimulationEnd::finished) return Status::ok;
    return end == SimulationEnd::interrupted ? Status::interrupted : Status::failed;
}

}  // namespace

void run_simulation(const Model& model, const Step& step, const StepResult* source, const Watcher& watcher,
                    StepResult& result) {
    SimulationOptions options = *simulation_of(step);
    Beginning beginning{model, options.history};
    if (source != nullptr) {
        beginning = source->simulation ? carrying_on(*source, step, result.warnings)
                                       : at_solution(*source, step, result.warnings);
    }
    options.history = std::move(beginning.history);
    options.progress = progress_in_time(step, watcher);
    options.interrupted = watcher.interrupted;
    const Model changed = beginning.model.with(step.set);
    Simulation run = simulate(changed, options);

    if (run.end == SimulationEnd::finished)
        std::ranges::move(missed_totals(changed, std::cref(run.last_stretch), run.reached),
                          std::back_inserter(result.warnings));
    result.status = status_after(run.end);
    if (result.status != Status::ok) result.message = sentence(std::exchange(run.message, {}));
    for (std::string& warning : std::exchange(run.warnings, {}))
        result.warnings.push_back(sentence(std::move(warning)));
    if (result.status == Status::ok && options.section && run.section.times.empty()) {
        const auto& after = options.section->after;
        result.warnings.push_back(fmt::format("The run never crosses its section{}.",
                                              after ? fmt::format(" after t = {:g}", *after) : ""));
    }
    result.simulation = Simulated{changed, std::move(run)};
}

void run_manifold(const Step& step, const StepResult& source, const Watcher& watcher, StepResult& result) {
    ManifoldOptions options = std::get<ManifoldTask>(step.task).options;
    options.progress = progress_in_time(step, watcher);
    const Point start = only_start(source, step, result.warnings);
    Manifold manifold = unstable_manifold(step.set.empty() ? start : recompute(start, step.set), options);

    add_outputs({&manifold.saddle, 1});
    add_new(result.warnings, std::exchange(manifold.warnings, {}));
    for (int side = 1; Simulation & run : manifold.trajectories) {
        // A side that runs away is a finding, and no failure.
        const std::string message = std::exchange(run.message, {});
        if (status_after(run.end) == Status::failed)
            add_new(result.warnings, {fmt::format("Side {} stops early: {}", side, message)});
        add_new(result.warnings, std::exchange(run.warnings, {}));
        // No step starts from a manifold, so its polynomials are only drawn.
        run.last_stretch = coarsened(run.last_stretch);
        ++side;
    }
    if (std::ranges::count(manifold.trajectories, SimulationEnd::interrupted, &Simulation::end) > 0) {
        result.status = Status::interrupted;
        result.message = "It has the runs that were made until then.";
    } else if (options.section && manifold.section.times.empty()) {
        result.warnings.emplace_back("The manifold never crosses its section.");
    }
    result.manifold = std::move(manifold);
}

}  // namespace tarry::running
