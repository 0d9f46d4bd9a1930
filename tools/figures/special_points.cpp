#include <tarry/tools/figures/notation.hpp>
#include <tarry/tools/figures/special_points.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace tarry::drawing {
namespace {

/// Among more markers than this, each is drawn smaller so that the curves still show.
constexpr std::size_t crowd = 40;
constexpr double size_in_a_crowd = 0.6;

struct Found {
    const StepResult* step = nullptr;
    const LabelledPoint* special = nullptr;
};

bool is_in_view(const Chart& chart, Xy place) {
    return chart.x.extent.holds(place.x) && chart.y.extent.holds(place.y);
}

std::vector<Found> distinct_points(const std::vector<const StepResult*>& steps, PointType type) {
    std::vector<Found> points;
    for (const StepResult* step : steps) {
        for (const LabelledPoint& special : step->special) {
            if (!has_type(special.point, type)) continue;
            const auto is_the_same = [&](const Found& other) {
                return other.step != step && same_solution(other.special->point, special.point);
            };
            if (std::ranges::none_of(points, is_the_same)) points.push_back({step, &special});
        }
    }
    return points;
}

std::vector<Marker> markers_of(const std::vector<Found>& points, const Notation& notation, const Chart& chart,
                               const Projection& projection) {
    std::vector<Marker> markers;
    for (const Found& found : points) {
        const bool is_ambiguous = points.front().step != points.back().step;
        Text label = words((is_ambiguous ? found.step->name + " " : "") + short_label(*found.special));
        for (const Xy place : projection(found.special->point)) {
            // An orbit's maximum and minimum share one label.
            if (is_in_view(chart, place))
                markers.push_back({place, notation.glyph, std::exchange(label, {})});
        }
    }
    return markers;
}

}  // namespace

void add_special_points(Chart& chart, const std::vector<const StepResult*>& steps,
                        const Projection& projection) {
    for (const Notation& notation : notations) {
        const auto markers = markers_of(distinct_points(steps, notation.type), notation, chart, projection);
        if (markers.empty()) continue;
        chart.markers.insert(chart.markers.end(), markers.begin(), markers.end());
        chart.legend.push_back(
            {notation.glyph, words(fmt::format("{} ({})", notation.name, notation.letters))});
    }
    if (chart.markers.size() > crowd) {
        for (Marker& marker : chart.markers) marker.glyph.radius *= size_in_a_crowd;
    }
}

}  // namespace tarry::drawing
