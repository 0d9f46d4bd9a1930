// A whole branch: both directions from a start.
#include <tarry/continuation/following/follow.hpp>
#include <tarry/continuation/following/quadratures.hpp>
#include <tarry/continuation/following/starts.hpp>
#include <tarry/continuation/following/warnings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

/// By default a branch that runs straight across its range has so many points.
constexpr double steps_across = 50;

void require_fit(const Start& start, const Options& options) {
    const bool to_curve = start.way == Start::Way::curve;
    if (options.vary.size() != (to_curve ? 2 : 1))
        throw std::invalid_argument(to_curve ? "a curve needs two parameters to vary"
                                             : "a branch needs one parameter to vary");
    const auto is_asked = [&](const Start& curve) {
        return curve.curve == start.curve && curve.second == start.second;
    };
    if (to_curve && std::ranges::none_of(curves_from(start.point), is_asked))
        throw std::invalid_argument("no such curve meets this point");
    // These throw if the point is of another type.
    if (start.way == Start::Way::orbits) orbit_from(start.point);
    if (start.way == Start::Way::crossing) crossing_branch(start.point);
    for (const auto& [name, low, high] : options.vary) {
        const double value = start.point.model.parameter(name);
        if (value >= low && value <= high) continue;
        throw Failure(fmt::format("the start {} = {:.8g} lies outside the bounds {:g} to {:g}", name, value,
                                  low, high));
    }
}

std::vector<Level> marks_of(const Options& options) {
    std::vector<Level> levels;
    for (const NamedValue& mark : options.mark) {
        const auto range = std::ranges::find(options.vary, mark.name, &Range::name);
        if (range == options.vary.end())
            throw std::invalid_argument("the marked parameter " + mark.name + " is not varied");
        const Level level{static_cast<int>(options.vary.end() - range) - 1, mark.value};
        const auto is_same = [&](const Level& other) {
            return other.from_end == level.from_end && other.value == level.value;
        };
        if (std::ranges::none_of(levels, is_same)) levels.push_back(level);
    }
    return levels;
}

Course course_for(const Options& options, const Launch& launched) {
    Course course{.marks = marks_of(options), .max_points = options.max_points, .progress = options.progress};
    const auto free = static_cast<int>(options.vary.size());
    for (int from_end = free; const auto& [name, low, high] : options.vary)
        course.bounds.push_back({name, --from_end, low, high, End::bound,
                                 options.max_step.value_or((high - low) / steps_across)});
    if (const Orbit* orbit = launched.station.point.orbit()) {
        const double longest = options.max_period.value_or(default_period_growth * orbit->period);
        if (orbit->period > longest) {
            throw Failure(fmt::format("the period at the start, {:.8g}, is already above max_period = {:g}",
                                      orbit->period, longest));
        }
        course.bounds.push_back({"period", free, 0, longest, End::max_period});
    }
    course.bounds.insert(course.bounds.end(), launched.bounds.begin(), launched.bounds.end());
    course.marks.insert(course.marks.end(), launched.marks.begin(), launched.marks.end());
    return course;
}

/// The start, as the one point of a branch.
Traced begun(const Start& start, const Launch& launched, const Course& course) {
    Traced traced{{.kind = kind_from(start), .ends = {launched.birth.value_or(End::bound), End::bound}},
                  {seed_of(start)}};
    auto& special = traced.branch.special;
    Point point = launched.station.point;
    if (launched.special) point.special = launched.special;
    if (!is_ordinary(point)) special.push_back(point);
    const Vector& x = launched.station.x;
    for (const Level& level : course.marks) {
        if (!level.resonance && entry(x, level.from_end) == level.value)
            special.push_back(marked(launched.station.point, level));
    }
    if (launched.before) traced.branch.points.push_back(*launched.before);
    traced.branch.points.push_back(special.empty() ? point : special.front());
    return traced;
}

void append(Traced& traced, Leg leg, bool backward) {
    const auto join = [&](auto& all, auto& part) {
        if (backward) std::reverse(part.begin(), part.end());
        all.insert(backward ? all.begin() : all.end(), std::make_move_iterator(part.begin()),
                   std::make_move_iterator(part.end()));
    };
    join(traced.branch.points, leg.points);
    join(traced.branch.special, leg.special);
    join(traced.branch.warnings, leg.warnings);
    join(traced.visits, leg.visits);
    (backward ? traced.branch.ends.front() : traced.branch.ends.back()) = leg.end;
}

/// The free parameters of those `others` that a branch from `start` could pass through.
std::vector<Vector> places_of(std::span<const Start> others, const Start& start, const Options& options) {
    std::vector<Vector> places;
    for (const Start& other : others) {
        const bool lies_within = other.way == Start::Way::along || other.way == Start::Way::curve;
        if (lies_within && kind_from(other) == kind_from(start))
            places.push_back(Problem(other.point.model, options).free_values());
    }
    return places;
}

}  // namespace

BranchKind kind_from(const Start& start) {
    if (start.way == Start::Way::curve) return start.curve;
    return start.way == Start::Way::orbits || start.point.orbit() != nullptr ? BranchKind::periodic
                                                                             : BranchKind::steady;
}

bool Traced::passes(const Start& start) const {
    if (kind_from(start) != branch.kind) return false;
    const Point seed = seed_of(start);
    const auto is_seed = [&](const Point& other) { return same_solution(seed, other); };
    // Orbits are born at a period doubling of the branch that passes through it, and are not that branch.
    const bool is_born = start.way == Start::Way::orbits;
    const auto is_seed_on_the_way = [&](const Point& other) {
        return !is_on_two_like_curves(other) && is_seed(other);
    };
    return std::ranges::any_of(visits, is_seed) ||
           (!is_born && std::ranges::any_of(branch.points, is_seed_on_the_way));
}

Traced trace_both_ways(const Start& start, const Options& options, std::span<const Start> others) {
    const Problem asked(start.point.model, options);
    require_fit(start, options);

    Traced traced;
    with_fit_quadratures(asked, [&](const Problem& problem) {
        Launch first = launch(problem, start);
        Course course = course_for(options, first);
        course.watched = places_of(others, start, options);
        if (!first.birth && start.way != Start::Way::crossing)
            course.watched.emplace_back(first.station.x.tail(problem.free_count()));
        traced = begun(start, first, course);
        append(traced, trace(*first.system, first.station, first.first_step, course), false);
        double longest_threshold = first.system->longest_threshold();

        const End end = traced.branch.ends.back();
        if (!first.birth && (end == End::closed || end == End::interrupted)) {
            traced.branch.ends.front() = end;
        } else if (!first.birth) {
            // The system has since adapted itself to the far end of the branch.
            Launch second = launch(problem, start);
            second.station.tangent *= -1;
            append(traced, trace(*second.system, second.station, second.first_step, course), true);
            longest_threshold = std::max(longest_threshold, second.system->longest_threshold());
        }
        return Computed{traced.branch.points, longest_threshold};
    });
    for (const Range& range : options.vary) traced.branch.varied.push_back(range.name);
    for (auto& doubt : doubts_about(traced.branch, options))
        traced.branch.warnings.push_back(std::move(doubt));
    return traced;
}

Branch follow(const Start& start, const Options& options) {
    return trace_both_ways(start, options, {}).branch;
}

}  // namespace tarry
