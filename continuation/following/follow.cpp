
#include <tarry/continuation/following/dispatch.hpp>
#include <tarry/continuation/following/follow.hpp>
#include <tarry/continuation/following/quadratures.hpp>
#include <tarry/continuation/following/warnings.hpp>
#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/tori/torus_starts.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

void require_fit(const Start& start, const Options& options) {
    const bool to_curve = start.way == Start::Way::curve;
    const bool holds_rotation = kind_from(start) == BranchKind::quasiperiodic && options.vary.size() == 2;
    if (options.vary.size() != (to_curve || holds_rotation ? 2 : 1))
        throw std::invalid_argument(to_curve ? "a curve needs two parameters to vary"
                                             : "a branch needs one parameter to vary");
    const auto is_asked = [&](const Start& curve) {
        return curve.curve == start.curve && curve.second == start.second;
    };
    if (to_curve &&
        std::ranges::none_of((is_tongue_edge(start) ? tongue_from : curves_from)(start.point), is_asked))
        throw std::invalid_argument("no such curve meets this point");
    // These throw if the point is of another type.
    if (start.way == Start::Way::orbits) orbit_from(start.point);
    if (start.way == Start::Way::tori) torus_from(start.point);
    if (start.way == Start::Way::crossing && !begins_rotation(start)) crossing_branch(start.point);
    for (const auto& [name, low, high] : options.vary) {
        const double value = start.point.model.parameter(name);
        if (value >= low && value <= high) continue;
        throw Failure(fmt::format("the start {} = {:.8g} lies outside the bounds {:g} to {:g}", name, value,
                                  low, high));
    }
}

/// Whether a curve leaves the bounds on both sides of its start, before it has moved.
bool only_touches_bounds(const Branch& branch, const Options& options) {
    const auto stays = [&](const Range& range) {
        const auto [low, high] = std::ranges::minmax(
            branch.points, {}, [&](const Point& point) { return point.model.parameter(range.name); });
        return high.model.parameter(range.name) - low.model.parameter(range.name) <=
               100 * options.tolerance * width_at(range, low.model.parameter(range.name));
    };
    return is_curve(branch.kind) && std::ranges::count(branch.ends, End::bound) == 2 &&
           std::ranges::all_of(options.vary, stays);
}

/// An edge that leaves one tip on the left arrives at the next on the right, as seen from there. A curve that
/// meets a tip twice is both of its edges.
bool passes_edge(const Traced& traced, const Start& edge) {
    // Where an edge arrives, the tip is solved for on a mesh of its own, and in two parameters.
    constexpr double tip_errors = 10;
    Point tip = seed_of(edge);
    std::get<Orbit>(tip.solution).error *= tip_errors;
    const auto is_tip = [&](const Point& other) { return same_solution(tip, other); };
    const auto meetings = std::ranges::count_if(traced.visits, is_tip);
    if (meetings != 1 || !traced.is_second_edge) return meetings > 1;
    return tongue_from(edge.point).size() == 1 ||
           is_tip(traced.visits.back()) == (*traced.is_second_edge == edge.second);
}

}  // namespace

bool passes(const Traced& traced, const Start& start) {
    const auto& [branch, visits, left_sideways, is_second_edge] = traced;
    if (kind_from(start) != branch.kind) return false;
    if (is_tongue_edge(start)) return passes_edge(traced, start);
    if (leaves_sideways(start)) return left_sideways && same_solution(*left_sideways, start.point);
    const Point seed = seed_of(start);
    const auto is_seed = [&](const Point& other) { return same_solution(seed, other); };
    // The branch on which rotating solutions are born passes their seed too, but does not begin or end there.
    if (begins_rotation(start) && is_fixed_by_symmetry(seed))
        return std::ranges::any_of(visits,
                                   [&](const Point& visit) { return !is_ordinary(visit) && is_seed(visit); });
    // Orbits are born at a period doubling of the branch that passes through it, and are not that branch.
    const bool is_born = start.way == Start::Way::orbits;
    const auto is_seed_on_the_way = [&](const Point& other) {
        return !is_on_two_like_curves(other) && is_seed(other);
    };
    return std::ranges::any_of(visits, is_seed) ||
           (!is_born && std::ranges::any_of(branch.points, is_seed_on_the_way));
}

std::vector<Vector> places_of(std::span<const Start> others, const Start& start, const Options& options) {
    std::vector<Vector> places;
    for (const Start& other : others) {
        // A curve of orbits that is born at a steady state can only end there.
        const bool is_born =
            (other.point.steady() != nullptr && has_orbits(kind_from(other))) || is_tongue_edge(other);
        const bool lies_within =
            other.way == Start::Way::along || (other.way == Start::Way::curve && !is_born);
        if ((lies_within || other.beside) && kind_from(other) == kind_from(start))
            places.push_back(Problem(other.beside.value_or(other.point).model, options).free_values());
    }
    return places;
}

Traced follow_watching(const Start& start, const Options& options, const std::vector<Vector>& watched,
                       const GoesOn& goes_on) {
    const Problem asked(start.point.model, options);
    require_fit(start, options);

    Traced traced;
    with_fit_quadratures(asked, [&](const Problem& problem) {
        traced = kind_from(start) == BranchKind::quasiperiodic
                     ? tori_through(problem, start, watched)
                     : trace_both_ways([&] { return set_up(problem, start); }, options, watched,
                                       start.way != Start::Way::crossing, goes_on);
        return traced.branch.points;
    });
    traced.branch.kind = kind_from(start);
    if (is_tongue_edge(start)) traced.is_second_edge = start.second;
    if (only_touches_bounds(traced.branch, options)) {
        throw NoSuchBranch(fmt::format("the {} curve{} only touches the bounds, and lies outside them",
                                       name_of(start.curve), at_parameters(start.point.model)));
    }
    if (leaves_sideways(start)) {
        traced.left_sideways = start.point;
    } else {
        traced.visits.push_back(seed_of(start));
    }
    std::ranges::move(warnings_about(traced.branch, options), std::back_inserter(traced.branch.warnings));
    return traced;
}

Branch follow(const Start& start, const Options& options) {
    return follow_watching(start, options, {}).branch;
}

}  // namespace tarry
