#include <tarry/tools/figures/notation.hpp>
#include <tarry/tools/figures/special_points.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

namespace tarry::drawing {
namespace {

/// Among more markers than this, those of the commoner types are drawn smaller so that the curves still show.
constexpr std::size_t crowd = 40;
constexpr std::size_t common_in_a_crowd = 10;
constexpr double size_in_a_crowd = 0.6;
/// So many points of lesser branches are drawn like any others.
constexpr int few_lesser_points = 4;
// These are parts of an axis.
constexpr double same_place = 1e-5;
constexpr double heap_width = 0.01;
constexpr double marker_width = 0.015;
/// Two points can still have a label each.
constexpr std::size_t smallest_heap = 3;

struct Found {
    const StepResult* step = nullptr;
    const LabelledPoint* special = nullptr;
    std::vector<Xy> places;  ///< those in view
    bool is_minor = false;   ///< its label is small, and left out where it would cover a curve
    bool is_slight = false;  ///< it is small, and has no label
};

bool are_within(double part, Xy a, Xy b, const Chart& chart) {
    return std::abs(a.x - b.x) <= part * chart.x.extent.span() &&
           std::abs(a.y - b.y) <= part * chart.y.extent.span();
}

bool are_twins(const Found& a, const Found& b, bool on_curves, const Chart& chart) {
    if (a.step == b.step) return a.special == b.special;
    // A curve of orbits may end in an orbit of no amplitude, where another step has a steady state.
    if (on_curves && !a.places.empty() && !b.places.empty())
        return are_within(same_place, a.places.front(), b.places.front(), chart);
    return same_solution(a.special->point, b.special->point);
}

/// Step by step, and in the order of their numbers.
std::vector<Found> distinct_points(const BranchGroups& groups, PointType type, const Chart& chart,
                                   const Placing& places_of) {
    std::vector<Found> points;
    const StepResult* step = nullptr;
    for (const BranchGroup& first : groups) {
        if (std::exchange(step, first.step) == first.step) continue;
        for (const LabelledPoint& special : step->special) {
            const auto holds_it = [&](const BranchGroup& group) {
                return group.step == step && group.holds(special);
            };
            if (!has_type(special.point, type) || std::ranges::none_of(groups, holds_it)) continue;
            Found found{step, &special, places_of(special.point)};
            std::erase_if(found.places, [&](Xy place) {
                return !chart.x.extent.holds(place.x) || !chart.y.extent.holds(place.y);
            });
            const auto is_twin = [&](const Found& other) {
                return are_twins(other, found, first.lies_in_plane(), chart);
            };
            if (std::ranges::none_of(points, is_twin)) points.push_back(std::move(found));
        }
    }
    return points;
}

/// The first point, or the heap that it begins. Towards a homoclinic orbit and in a cascade there is no end
/// of folds and doublings at all but one value of the parameter.
std::span<const Found> first_heap(std::span<const Found> points, const Chart& chart) {
    const Found& first = points.front();
    const Point& point = first.special->point;
    std::size_t size = 1;
    if (has_type(point, PointType::fold_of_cycles) || has_type(point, PointType::period_doubling)) {
        while (size < points.size() && points[size].special == first.special + size &&
               std::abs(points[size].places.front().x - first.places.front().x) <=
                   heap_width * chart.x.extent.span())
            ++size;
    }
    return points.first(size < smallest_heap ? 1 : size);
}

/// They share one label, as do an orbit's maximum and minimum. Of a heap's, none hides another.
std::vector<Marker> markers_of_heap(std::span<const Found> heap, const Glyph& glyph, bool with_step,
                                    const Chart& chart) {
    std::string label = (with_step ? heap.front().step->name + " " : "") + short_label(*heap.front().special);
    if (heap.size() > 1) label += fmt::format("–{}", number_in_label(*heap.back().special));
    std::vector<Marker> markers;
    for (const Found& found : heap) {
        for (const Xy place : found.places) {
            const auto hides = [&](const Marker& other) {
                return are_within(marker_width, other.place, place, chart);
            };
            if (found.is_slight) {
                markers.push_back({place, glyph});
                markers.back().glyph.radius *= size_in_a_crowd;
            } else if (heap.size() == 1 || std::ranges::none_of(markers, hides)) {
                markers.push_back({place, glyph, words(std::exchange(label, {})),
                                   found.is_minor || has_type(found.special->point, PointType::resonance)});
            }
        }
    }
    return markers;
}

std::vector<Marker> markers_of(std::vector<Found> points, const Notation& notation, const Chart& chart) {
    const bool is_ambiguous =
        !points.empty() && points.front().step != points.back().step && notation.type != PointType::resonance;
    std::erase_if(points, [](const Found& found) { return found.places.empty(); });
    // Where room is short, the strongest resonances get their labels.
    std::ranges::stable_sort(points, {}, [](const Found& found) {
        return found.special->point.special->resonance.value_or(std::array{0, 0})[1];
    });
    std::vector<Marker> markers;
    for (std::span<const Found> rest = points; !rest.empty();) {
        const auto heap = first_heap(rest, chart);
        for (Marker& marker : markers_of_heap(heap, notation.glyph, is_ambiguous, chart))
            markers.push_back(std::move(marker));
        rest = rest.subspan(heap.size());
    }
    return markers;
}

bool lies_on(const std::vector<const Branch*>& branches, const Point& point) {
    const auto is_it = [&](const Point& other) {
        return other.model.parameter_values() == point.model.parameter_values();
    };
    return std::ranges::any_of(
        branches, [&](const Branch* branch) { return std::ranges::any_of(branch->special, is_it); });
}

/// In such a crowd the other points of orbits give way too.
void slight_if_many(std::vector<std::vector<Found>>& by_type, const std::vector<const Branch*>& lesser) {
    std::vector<Found*> slighted;
    for (std::vector<Found>& points : by_type) {
        for (Found& found : points) {
            const Point& point = found.special->point;
            if (!found.places.empty() && !has_type(point, PointType::mark) && lies_on(lesser, point))
                slighted.push_back(&found);
        }
    }
    if (std::ssize(slighted) <= few_lesser_points) return;
    for (Found* found : slighted) found->is_slight = true;
    for (std::vector<Found>& points : by_type) {
        for (Found& found : points) found.is_minor = found.special->point.orbit() != nullptr;
    }
}

}  // namespace

void add_special_points(Chart& chart, const BranchGroups& groups, const Placing& places_of,
                        const std::vector<const Branch*>& lesser) {
    std::vector<std::vector<Found>> points;
    for (const Notation& notation : notations)
        points.push_back(distinct_points(groups, notation.type, chart, places_of));
    slight_if_many(points, lesser);

    std::vector<std::vector<Marker>> by_type;
    std::size_t total = 0;
    for (const Notation& notation : notations) {
        by_type.push_back(markers_of(std::move(points[by_type.size()]), notation, chart));
        if (by_type.back().empty()) continue;
        total += by_type.back().size();
        chart.legend.push_back(
            {notation.glyph, words(fmt::format("{} ({})", notation.name, notation.letters))});
    }
    for (std::size_t k = 0; k < notations.size(); ++k) {
        for (Marker& marker : by_type[k]) {
            if (total > crowd && by_type[k].size() > common_in_a_crowd)
                marker.glyph.radius = size_in_a_crowd * notations[k].glyph.radius;
            chart.markers.push_back(std::move(marker));
        }
    }
}

}  // namespace tarry::drawing
