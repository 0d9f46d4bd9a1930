#include <tarry/continuation/orbits/carrier.hpp>
#include <tarry/continuation/orbits/collapse.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/tracing/growth.hpp>

#include <utility>

namespace tarry {
namespace {

/// A departure that has shrunk to this part of the largest on its branch is taken to vanish.
constexpr double vanishing = 0.02;
/// Near the tip of a tongue the phase of the orbit on its torus is almost free, so the edge ends earlier.
constexpr double vanishing_in_tongue = 0.1;
/// From so many turns on, it also ends once a step covers less than this part of the remaining distance.
constexpr int thin_tongue = 5;
constexpr double slow_approach = 0.005;
/// Its edge is on the way to a tip once the departure has shrunk to this part of the largest.
constexpr double past_widest = 0.9;
/// An orbit's spikes sharpen as it grows, so it cannot be followed as far as a steady state can.
constexpr double likely_unbounded = 1e3;

/// In one parameter only two turns can merge.
std::vector<int> divisors_of(int count, int free_parameters) {
    std::vector<int> divisors;
    for (int turns = 2; turns <= (free_parameters == 1 ? std::min(count, 2) : count); ++turns) {
        if (count % turns == 0) divisors.push_back(turns);
    }
    return divisors;
}

/// The numbers of turns, and 0, for which the departure could vanish.
/// Each turn of a shorter orbit has as many rises through any level, or as many periods of the forcing.
std::vector<int> possible_turns(const PeriodicSystem& system, const Vector& x) {
    if (system.is_forced()) return divisors_of(system.forcing_periods(), system.free_parameters());
    Eigen::Index widest = 0;
    system.swings_of(x).cwiseQuotient(system.metric_units()).maxCoeff(&widest);
    const Vector values = system.variables(x).col(widest);
    const double level = system.mesh().node_weights().dot(values);
    int rises = 0;
    for (Eigen::Index node = 0; node < values.size(); ++node)
        rises += values[node] < level && values[(node + 1) % values.size()] >= level ? 1 : 0;
    std::vector<int> possible = divisors_of(rises, system.free_parameters());
    if (!system.goes_round()) possible.insert(possible.begin(), 0);
    return possible;
}

/// An orbit that nears six turns of another also nears three turns of twice that. Gives the most turns from
/// which it departs about as little as from these.
int most_turns_like(const PeriodicSystem& system, const Vector& x, int turns) {
    constexpr double as_little = 3;
    const double limit = as_little * system.norm(departure(system, x, turns));
    int most = turns;
    for (const int more : possible_turns(system, x)) {
        if (turns > 0 && more > most && more % turns == 0 && system.norm(departure(system, x, more)) < limit)
            most = more;
    }
    return most;
}

}  // namespace

Vector departure(const PeriodicSystem& system, const Vector& x, int turns) {
    Vector change = Vector::Zero(x.size());
    const auto count = static_cast<int>(system.sizes().size());
    const auto variables = system.variables(x);
    Eigen::Map<Matrix> own(change.data(), system.mesh().size(), count);
    if (turns == 0) {
        const Frame* frame = system.problem().frame();
        const Vector carrier = carrier_of(frame, system.mesh(), variables, system.carrier_turns());
        own = variables - turning_state(frame, system.mesh(), carrier, system.carrier_turns());
        return change;
    }
    const PiecewisePolynomial profile = system.mesh().polynomial(x, count, count);
    for (int node = 0; node < system.mesh().size(); ++node) {
        const double later = system.mesh().nodes()[node] + 1.0 / turns;
        for (int i = 0; i < count; ++i)
            own(node, i) = (variables(node, i) - profile(i, later > 1 ? later - 1 : later)) / 2;
    }
    return change;
}

Solution solution_at(PeriodicSystem& system, Point end, const Vector& like, const Vector& tangent) {
    const Vector x = system.unknowns(end);
    return {.point = std::move(end),
            .x = system.with_orbit(like, x),
            .tangent = system.with_orbit(Vector::Zero(like.size()), tangent),
            .singular = true};
}

/// Along a curve of folds the critical multiplier tells the two apart only by the departure's fourth power.
bool is_nearly_repeated(const PeriodicSystem& system, const Vector& x) {
    const double blurred = 5 * std::pow(system.problem().options.tolerance, 0.25);
    return std::ranges::any_of(possible_turns(system, x), [&](int turns) {
        return turns > 0 && system.norm(departure(system, x, turns)) < blurred;
    });
}

/// A shrinking departure keeps a third of its size, and so cannot step through zero.
double collapse_step_limit(const PeriodicSystem& system, const Solution& last) {
    double limit = std::numeric_limits<double>::infinity();
    if (last.singular) return limit;
    const Vector x = system.orbit_in(last.x);
    for (const int turns : possible_turns(system, x)) {
        const Vector away = departure(system, x, turns);
        const double shrinking = -system.dot(away, departure(system, system.orbit_in(last.tangent), turns));
        if (shrinking > 0) limit = std::min(limit, 2 * system.dot(away, away) / (3 * shrinking));
    }
    return limit;
}

std::optional<Ending> collapse_ending(PeriodicSystem& system, const Solution& last, int turns) {
    const int most = most_turns_like(system, system.orbit_in(last.x), turns);
    auto found = collapse_near(system.problem(), last.point, most);
    if (!found && most != turns) found = collapse_near(system.problem(), last.point, turns);
    if (!found) return std::nullopt;
    Solution end = solution_at(system, std::move(found->orbit), last.x,
                               -departure(system, system.orbit_in(last.x), turns));
    return Ending{.end = found->end, .solution = std::move(end), .meets = std::move(found->meets)};
}

std::optional<Ending> CollapseDetector::ending(const Solution& last) {
    if (last.singular) return std::nullopt;
    const Vector x = system_.orbit_in(last.x);
    const Eigen::ArrayXd at_rest = vanishing * system_.widest_swings() + 1e-10 * system_.sizes();
    for (const int turns : possible_turns(system_, x)) {
        const Vector away = departure(system_, x, turns);
        auto& [largest, latest] = departures_[turns];
        const double size = system_.norm(away);
        largest = std::max(largest, size);
        const double progress = std::exchange(latest, size) - size;
        const bool is_slow =
            turns >= thin_tongue && size < largest / 2 && progress > 0 && progress < slow_approach * size;
        const bool is_small =
            turns == 0 ? (system_.swings_of(away).array() <= at_rest).all()
                       : is_slow || size < (turns == 2 ? vanishing : vanishing_in_tongue) * largest;
        if (!is_small || system_.dot(away, departure(system_, system_.orbit_in(last.tangent), turns)) >= 0)
            continue;
        if (auto end = collapse_ending(system_, last, turns)) return end;
    }
    return std::nullopt;
}

/// A curve becomes singular as its orbits shrink, and so may stop before they are small enough for ending().
std::optional<Ending> CollapseDetector::ending_ahead(const Solution& last) {
    if (last.singular) return std::nullopt;
    const Vector x = system_.orbit_in(last.x);
    for (const int turns : possible_turns(system_, x)) {
        const Vector away = departure(system_, x, turns);
        // A tongue of many turns is too thin to follow long before its tip, and by then the tangent may point
        // either way.
        const bool is_thin = turns >= thin_tongue;
        const bool has_shrunk =
            system_.norm(away) <= (is_thin ? past_widest : 0.5) * departures_[turns].first;
        const bool nears_tip =
            is_thin && system_.dot(away, departure(system_, system_.orbit_in(last.tangent), turns)) < 0;
        if (!has_shrunk && !nears_tip) continue;
        if (auto end = collapse_ending(system_, last, turns)) return end;
    }
    return std::nullopt;
}

void add_orbit_ends(Monitor& monitor, PeriodicSystem& system) {
    monitor.ends.push_back(std::make_unique<CollapseDetector>(system));
    monitor.ends.push_back(std::make_unique<UnboundedGrowth>(
        system,
        [&system](const Solution& last) {
            const Orbit& orbit = *last.point.orbit();
            return (to_eigen(orbit.max) - to_eigen(orbit.min)).cwiseQuotient(system.sizes()).maxCoeff();
        },
        likely_unbounded));
}

}  // namespace tarry
