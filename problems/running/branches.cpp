#include <tarry/continuation/observable.hpp>
#include <tarry/continuation/outputs.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/problems/labels.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/running/branches.hpp>
#include <tarry/problems/running/starts.hpp>
#include <tarry/problems/running/step.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace tarry::running {
namespace {

Branch single_solutions(const Step& step, const std::vector<Start>& starts) {
    Branch branch{.kind = kind_of(step).value()};
    for (const Start& start : starts) {
        const auto is_same = [&](const Point& point) { return same_solution(point, start.point); };
        if (std::ranges::any_of(branch.points, is_same)) continue;
        branch.points.push_back(start.point);
        add_new(branch.warnings, warnings_about(start.point, step.options));
    }
    return branch;
}

Exploration branches_through(const std::vector<Start>& starts, const Step& step, const Watcher& watcher,
                             const Workers& workers) {
    if (starts.empty()) return {};
    if (step.options.vary.empty()) return {.branches = {single_solutions(step, starts)}};
    Options options = step.options;
    options.threads = workers.threads;
    options.progress = [&](const Point& point) {
        if (watcher.point_found) watcher.point_found(step, point);
        return !is_interrupted(watcher);
    };
    if (const auto* task = std::get_if<ExploreTask>(&step.task)) {
        std::vector<Point> states;
        for (const Start& start : starts) states.push_back(start.point);
        ExploreLimits limits = task->limits;
        limits.search = task->start.search;
        limits.interrupted = watcher.interrupted;
        return explore(states, options, limits, workers.couriers);
    }
    Branches found = follow_each(starts, options);
    return {.branches = std::move(found.branches), .failures = std::move(found.failures)};
}

/// Their values, or the roots of their mean squares.
const std::vector<double>& outputs_of(const Point& point) {
    if (const SteadyState* steady = point.steady()) return steady->outputs;
    return point.orbit() != nullptr ? point.orbit()->output_l2 : point.torus()->output_l2;
}

/// Warns of the first output that has no value at some point.
void measure_outputs(const Model& model, StepResult& result) {
    if (model.outputs().empty()) return;
    const OutputMeter meter(model);
    std::optional<std::string> warning;
    for (Branch& branch : result.branches) {
        for (auto* points : {&branch.points, &branch.special}) {
            for (Point& point : *points) {
                meter.measure(point);
                const auto& values = outputs_of(point);
                const auto lost =
                    std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
                if (lost == values.end() || warning) continue;
                warning = fmt::format(
                    "The output {} has no value on the solution{}.", model.outputs()[lost - values.begin()],
                    branch.varied.empty() ? "" : " at " + place_of(point.model, branch.varied));
            }
        }
    }
    if (warning) result.warnings.push_back(*warning);
}

std::vector<std::string> unmet_marks(const Model& model, const Options& options,
                                     const std::vector<LabelledPoint>& special) {
    constexpr double rounding = 1e-12;
    // What is no parameter is met only as well as the solution is known.
    const double inexactness = std::max(1e-6, 100 * options.tolerance);
    std::vector<std::string> warnings;
    for (const NamedValue& mark : options.mark) {
        const Range* range = find_named(options.vary, mark.name);
        const Observable observable(model, mark.name);
        const auto meets = [&](const LabelledPoint& labelled) {
            const double gap = std::abs(observable(labelled.point) - mark.value);
            if (range != nullptr)
                return gap <= rounding * (width_at(*range, mark.value) + std::abs(mark.value));
            return gap <= inexactness * (observable.scale(labelled.point) + std::abs(mark.value)) + rounding;
        };
        if (std::ranges::any_of(special, meets)) continue;
        warnings.push_back(fmt::format("No branch reaches the mark {} = {}.", mark.name, mark.value));
    }
    return warnings;
}

bool was_cut_short(const Branch& branch) {
    return std::ranges::count(branch.ends, End::interrupted) > 0;
}

}  // namespace

void find_branches(const Model& model, const Step& step, const StepResult* source, const Watcher& watcher,
                   const Workers& workers, StepResult& result) {
    auto [starts, refusals] =
        source == nullptr ? own_starts(model, step, watcher) : starts_from(*source, step, result.warnings);
    Exploration found = branches_through(starts, step, watcher, workers);
    add_new(refusals, found.failures);
    if (found.branches.empty()) throw Failure(fmt::format("{}", fmt::join(refusals, " ")));

    result.branches = std::move(found.branches);
    for (Branch& branch : result.branches) {
        if (branch.varied.empty()) branch.varied = result.varied;
    }
    measure_outputs(model, result);
    result.special = label_special_points(result);
    for (const auto& [point, kind, reason] : found.unexplored) {
        const std::string label = label_of(point, BranchKind::steady, result);
        result.unexplored.push_back(
            {label.empty() ? place_of(point.model, result.varied) : label, kind, sentence(reason)});
    }
    result.attractors = std::move(found.attractors);
    result.regions = std::move(found.regions);
    result.searched = std::move(found.searched);
    add_new(result.warnings, found.warnings);
    add_new(result.warnings, refusals);
    for (const Branch& branch : result.branches) add_new(result.warnings, branch.warnings);
    if (found.is_interrupted || std::ranges::any_of(result.branches, was_cut_short)) {
        result.status = Status::interrupted;
        result.message = "It has the points that were found until then.";
    } else {
        add_new(result.warnings, unmet_marks(model, step.options, result.special));
    }
}

}  // namespace tarry::running
