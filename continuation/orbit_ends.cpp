#include <tarry/collocation/measures.hpp>
#include <tarry/continuation/orbit_ends.hpp>
#include <tarry/continuation/steady_states.hpp>

#include <algorithm>
#include <numbers>

namespace tarry {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;

/// The parameter has settled if it stays within this many tolerances while the period grows by this factor.
constexpr double settled_tolerances = 10;
constexpr double settled_growth = 1.3;
/// An orbit lingers if it spends this part of its period within this part of its range from the saddle.
constexpr double lingering_share = 0.1;
constexpr double lingering_distance = 0.01;

Station steady_state_of(const Problem& problem, const Model& model, const Vector& guess, const Point& orbit) {
    Problem fixed = problem.fixed();
    fixed.model = model;
    fixed.options.roots.reset();
    fixed.options.linearisation = Linearisation::exact;
    SteadySystem system(fixed);
    return system.analyse(converge_to_steady_state(system, guess, to_eigen(orbit.scales)), nullptr);
}

Complex nearest_to(Complex target, const std::vector<Complex>& roots) {
    return *std::min_element(roots.begin(), roots.end(), [&](Complex a, Complex b) {
        return std::abs(a - target) < std::abs(b - target);
    });
}

Vector state_at(const Orbit& orbit, double x) {
    return Vector::NullaryExpr(std::ssize(orbit.min),
                               [&](Eigen::Index i) { return orbit.profile(static_cast<int>(i), x); });
}

}  // namespace

std::optional<Point> hopf_point_near(const Problem& problem, const Point& orbit) try {
    constexpr int max_secant_steps = 20;
    const Range& range = problem.options.vary.front();
    const double width = range.high - range.low;
    const double omega = two_pi / orbit.orbit()->period;
    const double start = orbit.model.parameter(range.name);
    const Vector mean = Vector::NullaryExpr(std::ssize(orbit.scales), [&](Eigen::Index i) {
        return measure(orbit.orbit()->profile, static_cast<int>(i)).mean;
    });

    std::pair before{start, 0.0};
    double value = start;
    for (int step = 0; step < max_secant_steps && std::abs(value - start) < 0.05 * width; ++step) {
        Point point = steady_state_of(problem, orbit.model.with({{range.name, value}}), mean, orbit).point;
        const Complex root = nearest_to({0, omega}, point.steady()->roots);
        if (std::abs(root - Complex(0, omega)) > 0.1 * omega) break;
        const double change =
            step == 0 ? 1e-7 * width : -root.real() * (value - before.first) / (root.real() - before.second);
        if (std::abs(root.real()) < 1e-13 * omega || std::abs(change) < 1e-14 * std::abs(value)) {
            if (value < range.low || value > range.high) break;
            point.special = Special{PointType::hopf, root.imag()};
            return point;
        }
        before = {value, root.real()};
        value += change;
    }
    return std::nullopt;
} catch (const Failure&) {
    return std::nullopt;
}

Point orbit_at_rest(const Point& hopf) {
    const auto& state = hopf.steady()->state;
    const double omega = hopf.special.value().omega.value();
    std::vector<double> ends;
    for (const double value : state) ends.insert(ends.end(), 2, value);
    Orbit orbit{two_pi / omega, {{0, 1}, 1, ends}, state, state, to_std(to_eigen(state).cwiseAbs())};
    // Of the critical pair, one root is the trivial multiplier and the other a second multiplier 1.
    int unstable = 0;
    bool trivial_dropped = false;
    for (const Complex root : hopf.steady()->roots) {
        const bool critical = std::abs(Complex(root.real(), std::abs(root.imag()) - omega)) < 1e-7 * omega;
        if (critical && !std::exchange(trivial_dropped, true)) continue;
        const Complex multiplier = critical ? 1 : std::exp(root * orbit.period);
        if (!std::isfinite(std::abs(multiplier))) continue;
        orbit.multipliers.push_back(multiplier);
        if (std::abs(multiplier) > 1 + 1e-9) ++unstable;
    }
    std::stable_sort(orbit.multipliers.begin(), orbit.multipliers.end(), [](Complex a, Complex b) {
        return std::pair(std::norm(a), a.imag()) > std::pair(std::norm(b), b.imag());
    });
    return {hopf.model, std::move(orbit), unstable, std::nullopt, hopf.scales};
}

bool has_settled(const Problem& problem, const std::vector<std::pair<double, double>>& passed) {
    const auto [period, parameter] = passed.back();
    const double scale =
        std::min(problem.free_ranges()[0], std::max(std::abs(parameter), 1e-3 * problem.free_ranges()[0]));
    const double allowed = settled_tolerances * std::max(problem.options.tolerance, 1e-9) * scale;
    for (auto k = std::ssize(passed) - 1; k >= 0; --k) {
        if (std::abs(passed[k].second - parameter) > allowed) return false;
        if (settled_growth * passed[k].first <= period) return true;
    }
    return false;
}

bool lingers_at_saddle(const Problem& problem, const Point& orbit) try {
    constexpr int samples = 400;
    const Orbit& cycle = *orbit.orbit();
    const Vector ranges = (to_eigen(cycle.max) - to_eigen(cycle.min)).cwiseMax(1e-9 * to_eigen(orbit.scales));
    const auto distance = [&](const Vector& a, const Vector& b) {
        return (a - b).cwiseQuotient(ranges).lpNorm<Eigen::Infinity>();
    };
    std::vector<Vector> states(samples);
    for (int k = 0; k < samples; ++k) states[k] = state_at(cycle, static_cast<double>(k) / samples);
    // Over two spans, since an extremum or a passing coincidence makes one of them short.
    const auto motion = [&](int k) {
        return distance(states[k], states[(k + 7) % samples]) +
               distance(states[k], states[(k + 20) % samples]);
    };
    int slowest = 0;
    for (int k = 1; k < samples; ++k) {
        if (motion(k) < motion(slowest)) slowest = k;
    }
    const Station saddle = steady_state_of(problem, orbit.model, states[slowest], orbit);
    const auto near = std::count_if(states.begin(), states.end(), [&](const Vector& state) {
        return distance(state, saddle.x) < lingering_distance;
    });
    return saddle.spectrum.unstable > 0 && static_cast<double>(near) >= lingering_share * samples;
} catch (const Failure&) {
    return false;
}

}  // namespace tarry
