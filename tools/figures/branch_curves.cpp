#include <tarry/tools/figures/branch_curves.hpp>
#include <tarry/tools/figures/selection.hpp>

#include <algorithm>
#include <cmath>
#include <optional>

namespace tarry::drawing {
namespace {

/// Whether the branch is unstable on both sides of a point. A point with a root or multiplier on the
/// boundary, and none beyond, does not tell: stability changes there.
std::optional<bool> unstable_around(const Branch& branch, std::size_t index) {
    const Point& point = branch.points[index];
    if (point.unstable > 0 && !is_hopf_end(branch, index)) return true;
    const bool bifurcates = point.special && point.special->type != PointType::mark;
    if (bifurcates || is_hopf_end(branch, index)) return std::nullopt;
    return false;
}

/// Whether each half of each segment is unstable, so that point i lies between the halves 2i - 1 and 2i.
std::vector<bool> unstable_halves(const Branch& branch) {
    std::vector<std::optional<bool>> halves;
    for (std::size_t i = 1; i < branch.points.size(); ++i) {
        const auto before = unstable_around(branch, i - 1);
        const auto after = unstable_around(branch, i);
        halves.push_back(before ? before : after);
        halves.push_back(after ? after : before);
    }
    // A segment with a change of stability at each end is the opposite of its neighbours.
    const auto first_known = std::ranges::find_if(halves, &std::optional<bool>::has_value);
    const bool odd_number_before = (first_known - halves.begin()) / 2 % 2 == 1;
    bool unstable = first_known != halves.end() && **first_known != odd_number_before;
    std::vector<bool> result;
    for (const std::optional<bool> half : halves) {
        const bool begins_later_segment = !result.empty() && result.size() % 2 == 0;
        unstable = half.value_or(unstable != begins_later_segment);
        result.push_back(unstable);
    }
    return result;
}

void add_curves(std::vector<Curve>& curves, const Polyline& line, const std::vector<bool>& unstable,
                Colour colour) {
    // The corners of the line, and the middles of its segments.
    const auto node = [&](std::size_t i) { return 0.5 * (line[i / 2] + line[(i + 1) / 2]); };
    for (std::size_t half = 0; half < unstable.size(); ++half) {
        if (half == 0 || unstable[half] != unstable[half - 1]) {
            curves.push_back({{node(half)}, {.colour = colour, .dashed = unstable[half]}});
        }
        curves.back().points.push_back(node(half + 1));
    }
}

}  // namespace

std::vector<Xy> Projection::operator()(const Point& point) const {
    const double x = point.model.parameter_values()[parameter];
    if (const SteadyState* steady = point.steady()) {
        const double value = steady->state[variable];
        return {{x, height == Height::l2 ? std::abs(value) : value}};
    }
    const Orbit& orbit = *point.orbit();
    if (height == Height::extrema) return {{x, orbit.max[variable]}, {x, orbit.min[variable]}};
    return {{x, height == Height::l2 ? orbit.l2[variable] : orbit.period}};
}

std::vector<Curve> curves_of(const Branch& branch, const Projection& projection, Colour colour) {
    std::vector<Polyline> lines;
    for (const Point& point : branch.points) {
        const std::vector<Xy> places = projection(point);
        lines.resize(places.size());
        for (std::size_t i = 0; i < places.size(); ++i) lines[i].push_back(places[i]);
    }
    const std::vector<bool> unstable = unstable_halves(branch);
    std::vector<Curve> curves;
    for (const Polyline& line : lines) add_curves(curves, line, unstable, colour);
    return curves;
}

}  // namespace tarry::drawing
