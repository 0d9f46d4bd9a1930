// Running the steps of a spec. Part of the public API.
#pragma once

#include <tarry/problems/results.hpp>

#include <functional>
#include <string>
#include <vector>

namespace tarry {

/// How a caller watches a run and stops it. Any of these may be empty. Within a step they may be called from
/// its threads, one call at a time. A sweep tells of no points or times.
struct Watcher {
    std::function<void(const Step&)> step_begun;
    std::function<void(const Step&, const Point&)> point_found;
    std::function<void(const Step&, double)> time_reached;  ///< now and then, in a simulation
    std::function<void(const StepResult&)> step_ended;
    /// Asked before each step, after each point and during a simulation. Once it is true, what remains is
    /// marked as interrupted.
    std::function<bool()> interrupted;
    std::function<void(const Step&, std::size_t ended, std::size_t cells)> cell_ended;
    std::function<void(const Step&)> step_reused;  ///< in place of `step_begun`
};

/// Runs every step. One that fails says why in its result, and stops only those that start from it.
Results run(const Spec& spec, const Watcher& watcher = {});

/// The step `name`, after those that it starts from. Throws std::invalid_argument if there is no such step.
std::vector<Step> steps_leading_to(const Spec& spec, const std::string& name);

/// Runs some of the spec's steps, which come in running order.
Results run(const Spec& spec, const std::vector<Step>& steps, const Watcher& watcher);

/// The same with the branches or cells of each step on so many threads, and not on one for each core that
/// the process may use.
Results run(const Spec& spec, const std::vector<Step>& steps, const Watcher& watcher, int threads);

/// The same, but a step is taken from `saved` if it finished there with the same inputs, in the same build of
/// Tarry. The results are those of a run without `saved`, but for the seconds.
Results run(const Spec& spec, const std::vector<Step>& steps, const Watcher& watcher, int threads,
            const std::vector<StepResult>& saved);

/// Adds to `results` the steps of an `earlier` run that it lacks or did not finish, if their inputs are
/// unchanged. Returns the names of the steps of `earlier` that are then still missing.
std::vector<std::string> carry_over(const Results& earlier, Results& results);

}  // namespace tarry
