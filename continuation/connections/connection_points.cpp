#include <tarry/continuation/connections/connection_points.hpp>
#include <tarry/continuation/orbits/orbit_monitor.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/tracing/corrector.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

/// Two saddles are one if they are within this part of the orbit's ranges.
constexpr double same_saddle = 1e-6;
/// A saddle index this near 1 is taken to be 1, as it is where the equations conserve a quantity.
constexpr double neutral_index = 1e-8;

std::string meaning_of(const std::vector<Saddle>& saddles, std::size_t distinct, double distance) {
    const int unstable = saddles.front().all_unstable();
    const std::string roots = fmt::format("{} unstable root{}", unstable, unstable == 1 ? "" : "s");
    std::string text =
        distinct > 1 ? fmt::format("The orbit is a cycle through {} saddles, each with {}.", distinct, roots)
                     : fmt::format("The orbit leaves a saddle with {}, and returns to it{}.", roots,
                                   saddles.size() > 1 ? fmt::format(" in {} loops", saddles.size()) : "");
    if (std::ranges::any_of(saddles, &Saddle::neglected)) {
        return text + fmt::format(
                          " Some of those roots are a slow spiral, which the orbit excites, so it returns "
                          "only to within {:.1g} of its size. "
                          "The branch winds about this value through tiny folds, which need not shrink.",
                          distance);
    }
    const double index = saddle_index(saddles);
    if (std::abs(index - 1) < neutral_index)
        return text + " It is neutral, so the saddle does not decide the stability of the orbits beside it.";
    text += index > 1 ? " It approaches faster than it departs" : " It departs faster than it approaches";
    const auto beside = unstable_beside(saddles);
    if (!beside)
        return text +
               ", and the slower way is a spiral. So the branch winds towards it through ever smaller folds, "
               "and there is chaos nearby (Shilnikov).";
    if (*beside == 0) return text + ", so the orbits beside it are stable.";
    return text + fmt::format(", so the orbits beside it have {} unstable multiplier{}.", *beside,
                              *beside == 1 ? "" : "s");
}

/// The orbit comes within `distance` of the saddles.
Special special_of(const Point& point, const std::vector<Saddle>& saddles, double distance) {
    Special special{.type = PointType::homoclinic,
                    .saddle = to_std(saddles.front().state()),
                    .saddle_index = saddle_index(saddles)};
    const Vector ranges = ranges_of(point);
    std::vector<std::vector<double>> states;
    for (const Saddle& saddle : saddles) {
        const auto is_it = [&](const std::vector<double>& state) {
            return (to_eigen(state) - saddle.state()).cwiseQuotient(ranges).lpNorm<Eigen::Infinity>() <
                   same_saddle;
        };
        if (std::ranges::none_of(states, is_it)) states.push_back(to_std(saddle.state()));
    }
    special.meaning = meaning_of(saddles, states.size(), distance);
    if (states.size() == 1) {
        const Saddle& saddle = saddles.front();
        const int unstable = saddle.all_unstable();
        special.saddle_quantity = (saddle.roots[unstable - 1] + saddle.roots[unstable]).real();
    } else {
        special.type = PointType::heteroclinic;
        special.saddles = std::move(states);
    }
    return special;
}

/// False if no orbit of that period is found by varying this parameter.
bool take_multipliers(Point& point, Problem problem, const Range& range) try {
    problem.model = point.model;
    problem.options.vary = {range};
    auto [system, x] = orbit_system(problem, point);
    x = Corrector(*system).correct(x, system->period().unit(x));
    Point periodic = OrbitMonitor(*system).analyse(x, nullptr).point;
    auto& orbit = std::get<Orbit>(point.solution);
    orbit.multipliers = periodic.orbit()->multipliers;
    orbit.trivial_multiplier = periodic.orbit()->trivial_multiplier;
    point.unstable = periodic.unstable;
    point.uncertain = periodic.uncertain;
    point.spectrum_errors = std::move(periodic.spectrum_errors);
    return true;
} catch (const Failure&) {
    return false;
}

}  // namespace

std::optional<int> unstable_beside(const std::vector<Saddle>& saddles) {
    const bool contracts = saddle_index(saddles) > 1;
    const auto spirals = [&](const Saddle& saddle) {
        return saddle.neglected > 0 || (contracts ? saddle.departure() : saddle.approach()).imag() != 0;
    };
    if (std::ranges::any_of(saddles, spirals)) return std::nullopt;
    return saddles.front().unstable - (contracts ? 1 : 0);
}

Point connection_point(Connection& system, const Vector& x) {
    Point point = system.point_at(x);
    const std::vector<Saddle> saddles = system.saddles_at(x);
    const double distance = system.end_distance(x);
    if (distance > farthest_spiral)
        throw StepFailure("the saddle is beyond a Hopf point, and the orbit no longer returns to it",
                          End::hopf);
    const auto serves = [&](const Range& range) { return take_multipliers(point, system.problem(), range); };
    const bool has_multipliers = std::ranges::any_of(system.problem().options.vary, serves);
    if (const auto beside = unstable_beside(saddles); beside || !has_multipliers) {
        point.unstable = beside.value_or(saddles.front().unstable);
        point.uncertain = std::abs(saddle_index(saddles) - 1) < neutral_index ? 1 : 0;
    } else if (point.uncertain > 0) {
        // A multiplier that is too large to be resolved is still unstable.
        point.unstable = std::max(point.unstable, saddles.front().unstable);
    }
    point.special = special_of(point, saddles, distance);
    point.special->parameter_error = system.parameter_error(x, point.orbit()->error);
    return point;
}

std::optional<Point> connection_near(const Problem& problem, const Point& orbit,
                                     const std::vector<Passage>& passages) try {
    Connection system(problem, orbit, passages);
    Corrector corrector(system);
    Vector x = corrector.correct_patiently(system.first_guess(), {});
    for (int round = -2; system.remesh(x, {}, round); ++round) x = corrector.correct_patiently(x, {});
    return connection_point(system, x);
} catch (const Failure&) {
    return std::nullopt;
}

}  // namespace tarry
