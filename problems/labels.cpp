#include <tarry/continuation/kinds.hpp>
#include <tarry/problems/labels.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <tuple>

namespace tarry {
namespace {

const LabelledPoint* find_twin(const std::vector<LabelledPoint>& special, const Point& point) {
    const auto found = std::ranges::find_if(special, [&](const LabelledPoint& other) {
        return other.point.special->type == point.special->type && same_solution(other.point, point);
    });
    return found == special.end() ? nullptr : &*found;
}

/// Marks of one value share their parameter, and are then ordered by the solution itself.
double size_of(const Point& point) {
    if (const Torus* torus = point.torus()) return torus->l2.front();
    return point.steady() != nullptr ? point.steady()->state.front() : point.orbit()->period;
}

}  // namespace

std::vector<LabelledPoint> label_special_points(const StepResult& step) {
    std::vector<LabelledPoint> special;
    for (const Branch& branch : step.branches) {
        for (const Point& point : branch.special) {
            if (find_twin(special, point) == nullptr) special.push_back({.point = point});
        }
    }
    std::ranges::sort(special, {}, [&](const LabelledPoint& labelled) {
        const Point& point = labelled.point;
        return std::tuple(point.special->type, point.model.parameter(step.varied.front()), size_of(point));
    });
    std::map<PointType, int> counts;
    for (auto& [label, point] : special) {
        const PointType type = point.special->type;
        label = text_of({step.name, type, ++counts[type]});
    }
    return special;
}

std::string label_of(const Point& point, BranchKind kind, const StepResult& step) {
    // The ordinary points of a curve have the curve's own type.
    if (!point.special || row_of(kind).curve_of == point.special->type) return "";
    const LabelledPoint* twin = find_twin(step.special, point);
    return twin == nullptr ? "" : twin->label;
}

std::string place_of(const Model& model, const std::vector<std::string>& varied) {
    std::vector<std::string> values;
    for (const std::string& name : varied)
        values.push_back(fmt::format("{} = {:.6g}", name, model.parameter(name)));
    return values.size() == 1 ? values.front() : fmt::format("({})", fmt::join(values, ", "));
}

std::vector<std::string> sentences_on_attractors(const StepResult& step) {
    std::map<Attractor::Kind, std::vector<std::string>> places;
    for (const Attractor& attractor : step.attractors) {
        auto& own = places[attractor.kind];
        const std::string place = place_of(attractor.model, step.varied);
        if (std::ranges::count(own, place) == 0) own.push_back(place);
    }
    std::vector<std::string> sentences;
    for (const auto& [kind, own] : places)
        sentences.push_back(fmt::format("Runs {} at {}.", deed_of(kind), listed(own)));
    return sentences;
}

}  // namespace tarry
