#include <tarry/tools/figures/branch_curves.hpp>
#include <tarry/tools/figures/selection.hpp>
#include <tarry/tools/figures/stretches.hpp>

#include <algorithm>
#include <cmath>
#include <optional>

namespace tarry::drawing {
namespace {

/// Whether the branch is unstable on both sides of a point. A point with a root or multiplier on the
/// boundary, and none beyond, does not tell: stability changes there.
std::optional<bool> unstable_around(const Branch& branch, std::size_t index) {
    const Point& point = branch.points[index];
    const auto end = end_at(branch, index);
    if (has_no_amplitude(branch, index) || end == End::period_doubling || end == End::torus)
        return std::nullopt;
    if (point.unstable > 0) return true;
    const bool bifurcates = point.special && point.special->type != PointType::mark;
    return bifurcates ? std::nullopt : std::optional(false);
}

/// The index of the place that is nearest in height to `place`.
std::size_t nearest_to(Xy place, const std::vector<Xy>& places) {
    const auto gap = [&](Xy other) { return std::abs(other.y - place.y); };
    return std::ranges::min_element(places, {}, gap) - places.begin();
}

/// For each crossing of an orbit, that of the orbit before which it continues, if any. Their order is known
/// only up to a shift, since an orbit may begin at any phase.
std::vector<std::optional<std::size_t>> predecessors(const std::vector<Xy>& now,
                                                     const std::vector<Xy>& before) {
    const std::size_t count = now.size();
    std::vector<std::optional<std::size_t>> found(count);
    if (before.size() != count) {
        for (std::size_t i = 0; i < count && !before.empty(); ++i) {
            const std::size_t nearest = nearest_to(now[i], before);
            if (nearest_to(before[nearest], now) == i) found[i] = nearest;
        }
        return found;
    }
    double least = HUGE_VAL;
    for (std::size_t shift = 0; shift < count; ++shift) {
        double total = 0;
        for (std::size_t i = 0; i < count; ++i) total += std::abs(now[i].y - before[(i + shift) % count].y);
        if (total >= least) continue;
        least = total;
        for (std::size_t i = 0; i < count; ++i) found[i] = (i + shift) % count;
    }
    return found;
}

std::vector<Polyline> lines_of_crossings(const Branch& branch, const Projection& projection) {
    std::vector<Polyline> lines;
    std::vector<Xy> before;
    std::vector<std::size_t> lines_before;
    for (std::size_t index = 0; index < branch.points.size(); ++index) {
        if (has_no_amplitude(branch, index)) continue;
        std::vector<Xy> now = projection(branch.points[index]);
        std::vector<std::size_t> lines_now;
        for (const auto& predecessor : predecessors(now, before)) {
            const std::size_t line = predecessor ? lines_before[*predecessor] : lines.size();
            if (!predecessor) lines.emplace_back(branch.points.size(), no_point);
            lines[line][index] = now[lines_now.size()];
            lines_now.push_back(line);
        }
        before = std::move(now);
        lines_before = std::move(lines_now);
    }
    return lines;
}

}  // namespace

std::vector<Xy> Projection::operator()(const Point& point) const {
    const double x = point.model.parameter_values()[parameter];
    if (height == Height::frequency) return {{x, point.model.frequency().value()}};
    if (const SteadyState* steady = point.steady()) {
        const double value = steady->state[variable];
        return {{x, height == Height::l2 ? std::abs(value) : value}};
    }
    if (const Torus* torus = point.torus()) {
        if (height == Height::extrema) return {{x, torus->max[variable]}, {x, torus->min[variable]}};
        return {{x, height == Height::l2 ? torus->l2[variable] : torus->rotation_number()}};
    }
    const Orbit& orbit = *point.orbit();
    if (height == Height::extrema) return {{x, orbit.max[variable]}, {x, orbit.min[variable]}};
    if (height != Height::crossings) return {{x, height == Height::l2 ? orbit.l2[variable] : orbit.period}};
    std::vector<Xy> places;
    if (const auto coordinate = variable_coordinate(recorded, point.model)) {
        for (const double value : values_at_crossings(orbit, cut, *coordinate)) places.push_back({x, value});
    }
    return places;
}

std::vector<Polyline> lines_of(const Branch& branch, const Projection& projection) {
    if (projection.height == Projection::Height::crossings) return lines_of_crossings(branch, projection);
    std::vector<Polyline> lines;
    for (const Point& point : branch.points) {
        const std::vector<Xy> places = projection(point);
        lines.resize(places.size());
        for (std::size_t i = 0; i < places.size(); ++i) lines[i].push_back(places[i]);
    }
    return lines;
}

std::vector<Pen> pens_along_branch(const Branch& branch, Colour colour) {
    std::vector<std::optional<bool>> unstable;
    for (std::size_t i = 0; i < branch.points.size(); ++i) unstable.push_back(unstable_around(branch, i));
    std::vector<Pen> pens;
    for (const bool dashed : on_halves(unstable)) pens.push_back({.colour = colour, .dashed = dashed});
    return pens;
}

std::vector<Polyline> band_of(const Branch& branch, const Projection& projection, bool stable) {
    const std::vector<Polyline> lines = lines_of(branch, projection);
    std::vector<Polyline> pieces;
    for (std::size_t half = 0; const Pen& pen : pens_along_branch(branch, black)) {
        const std::size_t own = (half + 1) / 2;
        const std::size_t other = half % 2 == 0 ? own + 1 : own - 1;
        ++half;
        if (pen.dashed == stable) continue;
        const auto middle = [&](const Polyline& line) { return 0.5 * (line[own] + line[other]); };
        pieces.push_back({lines[0][own], middle(lines[0]), middle(lines[1]), lines[1][own]});
        // Pieces that overlap must wind the same way, or they would cancel.
        if (lines[0][own].x > lines[0][other].x) std::ranges::reverse(pieces.back());
    }
    return pieces;
}

std::vector<Curve> curves_of(const Branch& branch, const Projection& projection, Colour colour) {
    const std::vector<Pen> pens = pens_along_branch(branch, colour);
    std::vector<Curve> curves;
    for (const Polyline& line : lines_of(branch, projection)) add_stretches(curves, line, pens);
    return curves;
}

}  // namespace tarry::drawing
