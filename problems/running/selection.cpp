#include <tarry/problems/named.hpp>
#include <tarry/problems/running/selection.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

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

double quantity(const Point& point, const std::string& name) {
    if (std::ranges::count(point.model.parameters(), name) > 0) return point.model.parameter(name);
    if (const Orbit* orbit = point.orbit()) return orbit->period;
    return point.steady()->state[static_cast<std::size_t>(point.model.variable_index(name))];
}

/// Each quantity counts relative to its spread over the candidates, so that units do not matter.
std::vector<double> distances(const Candidates& candidates, const std::vector<NamedValue>& near) {
    std::vector<double> result(candidates.size());
    for (const auto& [name, target] : near) {
        std::vector<double> values;
        for (const LabelledPoint& candidate : candidates) values.push_back(quantity(candidate.point, name));
        const auto [low, high] = std::ranges::minmax(values);
        if (low == high) continue;
        for (std::size_t i = 0; i < values.size(); ++i)
            result[i] = std::hypot(result[i], (values[i] - target) / (high - low));
    }
    return result;
}

/// Whether a branch meets the one value asked for more than once, so that which of its points comes nearest
/// is chance.
bool is_met_repeatedly(const StepResult& source, const NamedValue& near) {
    int meetings = 0;
    for (const Branch& branch : source.branches) {
        const auto is_below = [&](std::size_t i) {
            return quantity(branch.points[i], near.name) < near.value;
        };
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
                     is_met_repeatedly(source, step.near.front());
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        ambiguous = ambiguous || (distance[i] == *least && !same_solution(candidates[i].point, chosen.point));
    }
    if (ambiguous) {
        warnings.push_back(fmt::format(
            R"("near" fits several different solutions, and {} was taken. To choose, add {} to it.)",
            chosen.label, chosen.point.orbit() != nullptr ? "the period" : "a variable"));
    }
    return chosen;
}

}  // namespace

std::vector<LabelledPoint> select_points(const StepResult& source, const Step& step,
                                         std::vector<std::string>& warnings) {
    Candidates candidates = step.from->type ? special_points(source, *step.from) : all_points(source);
    if (step.near.empty()) return candidates;
    return {nearest(candidates, source, step, warnings)};
}

}  // namespace tarry::running
