#include <tarry/continuation/observable.hpp>
#include <tarry/problems/kinds.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/running/selection.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace tarry::running {
namespace {

using Candidates = std::vector<LabelledPoint>;

Candidates all_points(const StepResult& source) {
    Candidates candidates;
    for (const Branch& branch : source.branches) {
        for (const Point& point : branch.points) {
            candidates.push_back({fmt::format("point {} of {}", candidates.size() + 1, source.name), point});
        }
    }
    return candidates;
}

Candidates special_points(const StepResult& source, const Reference& from) {
    const std::string wanted = text_of(from);
    Candidates candidates;
    for (const LabelledPoint& labelled : source.special) {
        if (from.number ? labelled.label == wanted : labelled.point.special->type == from.type)
            candidates.push_back(labelled);
    }
    if (!candidates.empty()) return candidates;
    const auto labels = names_of(source.special, &LabelledPoint::label);
    throw Failure(fmt::format("There is no {} to start from. Step \"{}\" found {}.", wanted, source.name,
                              labels.empty() ? "no special points" : listed(labels)));
}

/// One step may hold points of all kinds. If none suits, all are kept, so that each is refused with its
/// reason.
void keep_suitable(Candidates& candidates, const Step& step) {
    if (candidates.empty()) return;
    const Model model = candidates.front().point.model;
    const auto is_unsuitable = [&](const LabelledPoint& each) { return !suits(each.point, step); };
    if (!std::ranges::all_of(candidates, is_unsuitable)) std::erase_if(candidates, is_unsuitable);
    for (const NamedValue& near : step.near) {
        const Observable observable(model, near.name);
        std::erase_if(candidates,
                      [&](const LabelledPoint& each) { return std::isnan(observable(each.point)); });
        if (!candidates.empty()) continue;
        throw Failure(
            fmt::format(R"(None of the starts in "{}" has a value of {} to be near. Name a parameter.)",
                        text_of(*step.from), near.name));
    }
}

/// Each quantity counts relative to its spread over the candidates, so that units do not matter.
std::vector<double> distances(const Candidates& candidates, const std::vector<NamedValue>& near) {
    std::vector<double> result(candidates.size());
    for (const auto& [name, target] : near) {
        const Observable observable(candidates.front().point.model, name);
        std::vector<double> values;
        for (const LabelledPoint& candidate : candidates) values.push_back(observable(candidate.point));
        const auto [low, high] = std::ranges::minmax(values);
        if (low == high) continue;
        for (std::size_t i = 0; i < values.size(); ++i)
            result[i] = std::hypot(result[i], (values[i] - target) / (high - low));
    }
    return result;
}

/// Whether a branch meets the one value asked for more than once, so that which of its points comes nearest
/// is chance.
bool is_met_repeatedly(const StepResult& source, const Step& step) {
    const NamedValue& near = step.near.front();
    int meetings = 0;
    for (const Branch& branch : source.branches) {
        if (std::ranges::none_of(branch.points, [&](const Point& point) { return suits(point, step); }))
            continue;
        const Observable observable(branch.points.front().model, near.name);
        const auto is_below = [&](std::size_t i) { return observable(branch.points[i]) < near.value; };
        for (std::size_t i = 1; i < branch.points.size(); ++i)
            meetings += is_below(i - 1) != is_below(i) ? 1 : 0;
    }
    return meetings > 1;
}

LabelledPoint nearest(const Candidates& candidates, const StepResult& source, const Step& step,
                      std::vector<std::string>& warnings) {
    const auto distance = distances(candidates, step.near);
    const auto least = std::ranges::min_element(distance);
    const LabelledPoint& chosen = candidates[static_cast<std::size_t>(least - distance.begin())];
    bool ambiguous = !step.from->type && !source.varied.empty() && step.near.size() == 1 &&
                     is_met_repeatedly(source, step);
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        ambiguous = ambiguous || (distance[i] == *least && !same_solution(candidates[i].point, chosen.point));
    }
    if (ambiguous) {
        const auto extreme = fmt::format(R"j(the {} or "max({})")j",
                                         chosen.point.torus() != nullptr ? "rotation_number" : "period",
                                         chosen.point.model.variables().front());
        warnings.push_back(fmt::format(
            R"("near" fits several different solutions, and {} was taken. To choose, add {} to it.)",
            chosen.label, chosen.point.steady() == nullptr ? extreme : "a variable"));
    }
    return chosen;
}

bool gives_birth_to_orbits(const Point& point) {
    const auto type = bifurcation_at(point);
    return point.steady() != nullptr && type && is_simple_hopf(*type);
}

}  // namespace

std::vector<Start> curves_wanted(const Point& point, const CurveTask& task) {
    std::vector<Start> starts = curves_from(point);
    if (task.of == BranchKind::fold_of_cycles)
        std::ranges::move(tongue_from(point), std::back_inserter(starts));
    std::erase_if(starts,
                  [&](const Start& start) { return task.of && name_of(start.curve) != name_of(*task.of); });
    return starts;
}

bool suits(const Point& point, const Step& step) {
    if (const auto* curve = std::get_if<CurveTask>(&step.task)) return !curves_wanted(point, *curve).empty();
    if (kind_of(step) == BranchKind::periodic)
        return point.orbit() != nullptr || gives_birth_to_orbits(point);
    if (kind_of(step) == BranchKind::quasiperiodic)
        return point.torus() != nullptr || bifurcation_at(point) == PointType::torus;
    if (point.torus() != nullptr) return simulation_of(step) != nullptr;
    // With "near" the choice is the user's, who is then told if it is no saddle.
    if (std::holds_alternative<ManifoldTask>(step.task)) return point.unstable == 1 || !step.near.empty();
    return !gives_branches(step) || point.steady() != nullptr ||
           (point.orbit() != nullptr && point.model.forcing_period());
}

std::vector<LabelledPoint> select_points(const StepResult& source, const Step& step,
                                         std::vector<std::string>& warnings) {
    Candidates candidates = step.from->type ? special_points(source, *step.from) : all_points(source);
    keep_suitable(candidates, step);
    if (step.near.empty()) return candidates;
    return {nearest(candidates, source, step, warnings)};
}

}  // namespace tarry::running
