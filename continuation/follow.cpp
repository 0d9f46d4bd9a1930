// Whole branches: both directions from a start, and several starts without repetition.
#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/doubts.hpp>
#include <tarry/continuation/driver.hpp>
#include <tarry/continuation/launch.hpp>
#include <tarry/continuation/orbit_ends.hpp>
#include <tarry/continuation/quadratures.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

/// By default a branch that runs straight across its range has so many points.
constexpr double steps_across = 50;
constexpr double default_period_growth = 100;

const Range& range_of(const Options& options) {
    if (options.vary.size() != 1) throw std::invalid_argument("a branch needs one parameter to vary");
    return options.vary.front();
}

Course course_for(const Options& options, const Point& start) {
    const auto& [name, low, high] = range_of(options);
    Course course{.max_points = options.max_points, .progress = options.progress};
    course.bounds.push_back(
        {name, 0, low, high, End::bound, options.max_step.value_or((high - low) / steps_across)});
    if (const Orbit* orbit = start.orbit()) {
        const double longest = options.max_period.value_or(default_period_growth * orbit->period);
        if (orbit->period > longest) {
            throw Failure(fmt::format("the period at the start, {:.8g}, is already above max_period = {:g}",
                                      orbit->period, longest));
        }
        course.bounds.push_back({"period", 1, 0, longest, End::max_period});
    }
    for (const NamedValue& mark : options.mark) {
        if (mark.name != name)
            throw std::invalid_argument("the marked parameter " + mark.name + " is not varied");
        const auto is_same = [&](const Level& level) { return level.value == mark.value; };
        if (std::none_of(course.marks.begin(), course.marks.end(), is_same))
            course.marks.push_back({0, mark.value});
    }
    return course;
}

/// A branch, with the solutions that it has at the watched values of its parameter.
struct Traced {
    Branch branch;
    std::vector<Point> visits;

    void append(Leg leg, bool backward) {
        const auto join = [&](auto& all, auto& part) {
            if (backward) std::reverse(part.begin(), part.end());
            all.insert(backward ? all.begin() : all.end(), std::make_move_iterator(part.begin()),
                       std::make_move_iterator(part.end()));
        };
        join(branch.points, leg.points);
        join(branch.special, leg.special);
        join(branch.warnings, leg.warnings);
        join(visits, leg.visits);
        (backward ? branch.ends.front() : branch.ends.back()) = leg.end;
    }

    [[nodiscard]] bool passes(const Start& start) const {
        const Point point = start.way == Start::Way::orbits ? orbit_at_rest(start.point) : start.point;
        const auto is_start = [&](const Point& other) { return same_solution(point, other); };
        return std::any_of(branch.points.begin(), branch.points.end(), is_start) ||
               std::any_of(visits.begin(), visits.end(), is_start);
    }
};

/// The start, as the one point of a branch.
Traced begun(const Point& point, const Course& course, double parameter) {
    Traced traced{{.kind = point.orbit() != nullptr ? BranchKind::periodic : BranchKind::steady,
                   .ends = {End::hopf, End::hopf}}};
    if (point.special) traced.branch.special.push_back(point);
    if (std::any_of(course.marks.begin(), course.marks.end(),
                    [&](const Level& mark) { return mark.value == parameter; })) {
        traced.branch.special.push_back(point);
        traced.branch.special.back().special = Special{PointType::mark};
    }
    traced.branch.points = {traced.branch.special.empty() ? point : traced.branch.special.front()};
    return traced;
}

Traced both_ways(const Start& start, const Options& options, const std::vector<double>& watched) {
    const auto& [name, low, high] = range_of(options);
    const double parameter = start.point.model.parameter(name);
    const Problem asked(start.point.model, options);
    if (parameter < low || parameter > high) {
        throw Failure(fmt::format("the start {} = {:.8g} lies outside the bounds {:g} to {:g}", name,
                                  parameter, low, high));
    }
    Traced traced;
    with_fit_quadratures(asked, [&](const Problem& problem) {
        Launch first = launch(problem, start);
        Course course = course_for(options, first.station.point);
        course.watched = watched;
        if (start.way == Start::Way::along) course.watched.push_back(parameter);
        traced = begun(first.station.point, course, parameter);
        traced.append(trace(*first.system, first.station, first.first_step, course), false);
        double longest_threshold = first.system->longest_threshold();

        const End end = traced.branch.ends.back();
        if (start.way != Start::Way::orbits && (end == End::closed || end == End::interrupted)) {
            traced.branch.ends.front() = end;
        } else if (start.way != Start::Way::orbits) {
            // The system has since adapted itself to the far end of the branch.
            Launch second = launch(problem, start);
            second.station.tangent *= -1;
            traced.append(trace(*second.system, second.station, second.first_step, course), true);
            longest_threshold = std::max(longest_threshold, second.system->longest_threshold());
        }
        return Computed{traced.branch.points, longest_threshold};
    });
    for (auto& doubt : doubts_about(traced.branch, options))
        traced.branch.warnings.push_back(std::move(doubt));
    return traced;
}

}  // namespace

Branch follow(const Start& start, const Options& options) {
    return both_ways(start, options, {}).branch;
}

Branches follow_each(const std::vector<Start>& starts, const Options& options) {
    Branches all;
    std::vector<Traced> done;
    for (auto start = starts.begin(); start != starts.end(); ++start) {
        if (std::any_of(done.begin(), done.end(),
                        [&](const Traced& traced) { return traced.passes(*start); }))
            continue;
        const std::string& name = range_of(options).name;
        std::vector<double> watched;
        for (auto later = start + 1; later != starts.end(); ++later) {
            const double value = later->point.model.parameter(name);
            const bool is_new = value != start->point.model.parameter(name) &&
                                std::count(watched.begin(), watched.end(), value) == 0;
            if (later->way == Start::Way::along && is_new) watched.push_back(value);
        }
        try {
            done.push_back(both_ways(*start, options, watched));
        } catch (const Failure& failure) {
            all.failures.emplace_back(failure.what());
            continue;
        }
        if (std::count(done.back().branch.ends.begin(), done.back().branch.ends.end(), End::interrupted) > 0)
            break;
    }
    for (Traced& traced : done) all.branches.push_back(std::move(traced.branch));
    return all;
}

}  // namespace tarry
