#include <tarry/collocation/measures.hpp>
#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/orbits/carrier.hpp>
#include <tarry/continuation/orbits/orbit_curve_monitor.hpp>
#include <tarry/continuation/orbits/orbit_curve_starts.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/steady/steady_curve_monitor.hpp>
#include <tarry/continuation/steady/steady_starts.hpp>
#include <tarry/continuation/tracing/both_ways.hpp>
#include <tarry/continuation/tracing/corrector.hpp>
#include <tarry/core/model/constraints.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <utility>

namespace tarry {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;
/// An end is looked for within this part of each parameter's range.
constexpr double end_reach = 0.05;
constexpr int steps_to_end = 12;

/// The problem at the parameters of a point, with nothing asked of it but a few solutions.
Problem plain_at(Problem problem, const Point& point) {
    problem.model = point.model;
    problem.options.mark.clear();
    problem.options.roots.reset();
    problem.options.progress = {};
    problem.options.max_step.reset();
    problem.options.max_points = steps_to_end;
    return problem;
}

/// In parts of the ranges. Infinite if the point lies beyond the bounds.
double distance_to(const Point& point, const Problem& problem) {
    for (const auto& [name, low, high] : problem.options.vary) {
        const double value = point.model.parameter(name);
        if (value < low || value > high) return std::numeric_limits<double>::infinity();
    }
    return (problem.free_values(point.model) - problem.free_values())
        .cwiseQuotient(problem.free_ranges())
        .norm();
}

/// A rough guess is brought onto a curve along the parameter that leads there sooner.
Point onto_curve(const Problem& problem, const std::function<Point(const Problem&)>& solve) {
    std::optional<Point> best;
    for (const Range& range : problem.options.vary) {
        Problem along = problem;
        along.options.vary = {range};
        try {
            const Point found = solve(along);
            if (!best || distance_to(found, problem) < distance_to(*best, problem)) best = found;
        } catch (const Failure&) {
            continue;
        }
    }
    if (!best || distance_to(*best, problem) > end_reach) throw Failure("there is no bifurcation nearby");
    return *best;
}

bool is_like(double frequency, double omega) {
    return std::abs(frequency - omega) <= 0.1 * omega;
}

Point steady_bifurcation(const Problem& problem, const Point& orbit, const Vector& state, double omega,
                         BranchKind kind) {
    return onto_curve(problem, [&](const Problem& along) {
        SteadyCurve system(along, kind);
        const Vector guess = system.start_at(
            {.model = orbit.model, .solution = SteadyState{to_std(state)}, .scales = orbit.scales}, omega);
        const Vector x = Corrector(system).converge(guess, std::nullopt);
        // The roots of a solution that is far off may take very long.
        if (!is_like(std::abs(system.omega(x)), omega) ||
            std::abs(system.parameter().of(x) - system.parameter().of(guess)) >
                end_reach * along.free_ranges()[0])
            throw Failure("the bifurcation is another");
        return SteadyCurveMonitor(system).analyse(x, nullptr).point;
    });
}

Point orbit_bifurcation(const Problem& problem, const Point& guess, BranchKind kind, double angle) {
    auto [base, orbit] = orbit_system(problem, guess);
    OrbitCurve system(std::move(base), kind);
    const auto held = kind == BranchKind::torus ? std::optional(system.cosine()) : std::nullopt;
    return OrbitCurveMonitor(system)
        .analyse(Corrector(system).converge(system.start_at(orbit, angle), held), nullptr)
        .point;
}

/// Of the special points that fit on the first few steps of a bifurcation's curve.
std::optional<Point> nearest_on_curve(const Problem& problem, const Point& from,
                                      const std::function<bool(const Special&)>& fits) {
    std::optional<Point> best;
    const Start start = curves_from(from).front();
    const auto make_setup = [&] {
        Problem there = problem;
        there.model = from.model;
        return (has_orbits(start.curve) ? along_orbit_curve : along_steady_curve)(there, start);
    };
    const Traced curve = trace_both_ways(make_setup, problem.options);
    for (const Point& point : curve.branch.special) {
        if (fits(point.special.value()) &&
            distance_to(point, problem) < (best ? distance_to(*best, problem) : end_reach))
            best = point;
    }
    return best;
}

/// The first of so many turns, as a guess for an orbit.
Point one_turn_of(const Point& point, int turns) {
    const Orbit& orbit = *point.orbit();
    const double period = orbit.period / turns;
    const PiecewisePolynomial periodic = without_turns(orbit.profile, orbit.turns);
    const auto mean_turn = [&](double time) {
        std::vector<double> state(orbit.min.size());
        for (std::size_t i = 0; i < orbit.turns.size(); ++i)
            state[i] = one_turn * orbit.turns[i] * time / orbit.period;
        for (int i = 0; i < std::ssize(state); ++i) {
            for (int turn = 0; turn < turns; ++turn)
                state[i] += periodic(i, std::min(1.0, (time / period + turn) / turns)) / turns;
        }
        return state;
    };
    return guessed_orbit(point.model, mean_turn, period);
}

void set_multipliers(Point& point, std::vector<Estimate<Complex>> multipliers) {
    std::ranges::stable_sort(multipliers, std::greater(), [](const Estimate<Complex>& each) {
        return std::pair(std::abs(each.value), each.value.imag());
    });
    auto& values = std::get<Orbit>(point.solution).multipliers = {};
    for (const auto& [value, error] : multipliers) {
        values.push_back(value);
        point.spectrum_errors.push_back(error);
    }
}

/// The orbit of no amplitude at a Hopf point, in the frame of an orbit with this carrier.
Point at_rest_like(Point hopf, const Mesh& mesh, const Vector& carrier, int turns) {
    const Frame* frame = frame_of(hopf.model);
    auto& state = std::get<SteadyState>(hopf.solution).state;
    if (frame != nullptr) frame->move(state, frame->phase_of(to_std(carrier)));
    Point point = orbit_at_rest(hopf);
    if (turns == 0) return point;
    auto& orbit = std::get<Orbit>(point.solution);
    const auto count = static_cast<int>(state.size());
    point.model = hopf.model.moving_at(hopf.model.frequency().value() - turns * two_pi / orbit.period);
    orbit.profile =
        mesh.polynomial(turning_state(frame, mesh, to_eigen(state), turns).reshaped(), count, count);
    for (int i = 0; i < count; ++i) {
        const Measures measures = measure(orbit.profile, i);
        std::tie(orbit.min[i], orbit.max[i], orbit.l2[i]) = std::tie(measures.min, measures.max, measures.l2);
    }
    return point;
}

/// Round values may lead a branch right into a Bogdanov-Takens point where steady states cross.
std::optional<Point> double_root_near(const Problem& problem, const Point& orbit, const Vector& state) {
    if (problem.frame() != nullptr) return std::nullopt;
    const Problem near = plain_at(problem, orbit);
    SteadySystem system(near);
    const Vector x = system.go_on_from(
        {.model = orbit.model, .solution = SteadyState{to_std(state)}, .scales = orbit.scales});
    const auto found = branch_point_near(system, x, 1, 1, end_reach);
    if (!found || !near.is_within_bounds(found->x)) return std::nullopt;
    Point point = SteadyMonitor(system).analyse(found->x, nullptr).point;
    point.special = Special{PointType::bogdanov_takens};
    return zero_roots_among(point.steady()->roots, system, found->x) == 2 ? std::optional(point)
                                                                          : std::nullopt;
}

std::optional<Collapse> at_rest(const Problem& problem, Point point) {
    const Orbit& orbit = *point.orbit();
    const double omega = two_pi / orbit.period;
    const Mesh mesh(orbit.profile.mesh(), orbit.profile.degree());
    const Matrix values = mesh.sample(orbit.profile).reshaped(mesh.size(), orbit.profile.components());
    const int turns = carrier_turns(problem.frame(), mesh, values);
    const Vector mean = carrier_of(problem.frame(), mesh, values, turns);
    if (turns != 0) point.model = point.model.moving_at(point.model.frequency().value() + turns * omega);
    auto hopf = (problem.free_count() == 1 ? steady_bifurcation_near : codimension_two_near)(problem, point,
                                                                                             mean, omega);
    if (!hopf) {
        // Orbits may grow slower as they shrink, as they do at a symmetric Bogdanov-Takens point.
        if (const auto end = problem.free_count() == 1 ? double_root_near(problem, point, mean)
                                                       : codimension_two_near(problem, point, mean, 0))
            return Collapse{End::bogdanov_takens, orbit_at_rest(*end, orbit.period), *end};
    }
    if (!hopf) return std::nullopt;
    const Special found = hopf->special.value();
    const bool is_second =
        found.omega2 && std::abs(*found.omega2 - omega) < std::abs(found.omega.value() - omega);
    hopf->special = Special{PointType::hopf, is_second ? found.omega2 : found.omega};
    return Collapse{end_at(found.type), at_rest_like(*hopf, mesh, mean, turns), *hopf};
}

std::optional<Collapse> at_shorter_orbit(const Problem& problem, const Point& point, int turns) {
    if (std::ranges::any_of(point.orbit()->turns, [&](int of_angle) { return of_angle % turns != 0; }))
        return std::nullopt;
    const Point guess = one_turn_of(point, turns);
    if (turns == 2) {
        const Point doubling = onto_curve(problem, [&](const Problem& along) {
            return orbit_bifurcation(along, guess, BranchKind::period_doubling, std::numbers::pi);
        });
        return Collapse{End::period_doubling, repeated(doubling, turns), doubling};
    }
    const auto multipliers = along_orbits(problem.fixed(), guess).start.point.orbit()->multipliers;
    const auto root_near = [&](Complex value) {
        return std::round(std::abs(std::arg(value)) / two_pi * turns) * two_pi / turns;
    };
    const Complex critical = std::ranges::min(multipliers, {}, [&](Complex value) {
        return value.imag() > 0 ? std::abs(value - std::polar(1.0, root_near(value))) : 2;
    });
    const Point tip = orbit_bifurcation(problem, guess, BranchKind::torus, root_near(critical));
    if (distance_to(tip, problem) > end_reach) return std::nullopt;
    return Collapse{End::resonance, repeated(tip, turns), tip};
}

class SettlingDetector final : public EndDetector {
public:
    explicit SettlingDetector(Problem problem) : problem_(std::move(problem)) {}

    void accept(const Solution& solution) override {
        passed_.emplace_back(solution.point.orbit()->period, problem_.free_values(solution.point.model));
    }

    std::optional<Ending> ending(const Solution& /*last*/) override {
        if (passed_.empty() || problem_.options.max_period) return std::nullopt;
        const auto& [period, parameters] = passed_.back();
        const Vector ranges = problem_.free_ranges(parameters);
        for (std::size_t k = passed_.size(); k-- > 0;) {
            const auto& [earlier_period, earlier_parameters] = passed_[k];
            if ((earlier_parameters - parameters).cwiseQuotient(ranges).norm() > settled_share) break;
            if (settling_growth * earlier_period > period) continue;
            return Ending{.end = End::max_period,
                          .why = fmt::format(
                              "the period grows while the parameters settle, as it does near a connecting "
                              "orbit. Those are not computed with {}. To go on, set max_period",
                              unusual_terms_of(problem_.model).value_or("a symmetry"))};
        }
        return std::nullopt;
    }

private:
    /// The parameters stay within this part of their ranges while the period grows by this factor.
    static constexpr double settled_share = 1e-5;
    static constexpr double settling_growth = 1.3;

    Problem problem_;
    std::vector<std::pair<double, Vector>> passed_;  ///< each orbit's period and parameters
};

}  // namespace

std::unique_ptr<EndDetector> settling_of(const Problem& problem) {
    return std::make_unique<SettlingDetector>(problem);
}

std::optional<Collapse> collapse_near(const Problem& problem, const Point& orbit, int turns) try {
    return turns == 0 ? at_rest(problem, orbit) : at_shorter_orbit(plain_at(problem, orbit), orbit, turns);
} catch (const Failure&) {
    return std::nullopt;
}

std::optional<Point> steady_bifurcation_near(const Problem& problem, const Point& orbit, const Vector& state,
                                             double omega) try {
    return steady_bifurcation(plain_at(problem, orbit), orbit, state, omega,
                              omega > 0 ? BranchKind::hopf : BranchKind::fold);
} catch (const Failure&) {
    return std::nullopt;
}

std::optional<Point> codimension_two_near(const Problem& problem, const Point& orbit, const Vector& state,
                                          double omega) {
    const Problem near = plain_at(problem, orbit);
    // A Hopf curve does not show a zero root that only touches 0, and cannot be followed from a guess if its
    // roots are multiple.
    for (const BranchKind kind : omega > 0 ? std::array{BranchKind::hopf, BranchKind::branch_point}
                                           : std::array{BranchKind::branch_point, BranchKind::fold}) {
        const double own = kind == BranchKind::hopf ? omega : 0;
        const auto fits = [&](const Special& special) {
            if (omega == 0 || special.type == PointType::bogdanov_takens)
                return omega == 0 && special.type == PointType::bogdanov_takens;
            return own > 0 || is_like(special.omega.value_or(0), omega);
        };
        try {
            if (auto found = nearest_on_curve(near, steady_bifurcation(near, orbit, state, own, kind), fits))
                return found;
        } catch (const Failure&) {
            continue;
        }
    }
    return std::nullopt;
}

std::optional<Point> unit_resonance_near(const Problem& problem, const Point& orbit) try {
    Problem near = plain_at(problem, orbit);
    near.options.max_points = 3;
    const BranchKind kind = is_on_branch_point(orbit.special.value()) ? BranchKind::branch_point_of_cycles
                                                                      : BranchKind::fold_of_cycles;
    Point fold =
        onto_curve(near, [&](const Problem& along) { return orbit_bifurcation(along, orbit, kind, 0); });
    Problem there = near;
    there.model = fold.model;
    if (const auto [system, x] = orbit_system(there, fold); is_branch_point(*system, x))
        fold.special = {PointType::branch_point};
    return nearest_on_curve(near, fold,
                            [](const Special& special) { return special.type == PointType::resonance; });
} catch (const Failure&) {
    return std::nullopt;
}

Point orbit_at_rest(const Point& hopf, std::optional<double> period) {
    const auto& state = hopf.steady()->state;
    const double omega = hopf.special.value().omega.value_or(0);
    std::vector<double> ends;
    for (const double value : state) ends.insert(ends.end(), 2, value);
    Orbit orbit{
        period.value_or(two_pi / omega), {{0, 1}, 1, ends}, state, state, to_std(to_eigen(state).cwiseAbs())};
    // Of the critical pair, one root is the trivial multiplier and the other a second multiplier 1.
    Spectrum roots;
    for (std::size_t k = 0; const Complex root : hopf.steady()->roots)
        roots.watched.push_back(Eigenvalue::root(
            root, k < hopf.spectrum_errors.size() ? hopf.spectrum_errors[k++] : 0, 1 / orbit.period));
    for (const double sign : {1, -1}) roots.set_aside({0, sign * omega});
    Point point{.model = hopf.model, .scales = hopf.scales, .essential = hopf.essential};
    if (hopf.model.has_advances()) {
        orbit.trivial_multiplier = std::numeric_limits<double>::quiet_NaN();
        point.solution = std::move(orbit);
        return point;
    }
    roots.count_into(point);
    std::vector<Estimate<Complex>> multipliers{{1}};
    for (const auto& [root, error, margin] : roots.watched) {
        const double modulus = std::min(Multipliers::largest, std::exp(root.real() * orbit.period));
        multipliers.push_back(
            {std::polar(modulus, root.imag() * orbit.period), modulus * error * orbit.period});
    }
    point.solution = std::move(orbit);
    set_multipliers(point, std::move(multipliers));
    return point;
}

Point repeated(const Point& point, int turns) {
    Orbit orbit = *point.orbit();
    const PiecewisePolynomial once = without_turns(orbit.profile, orbit.turns);
    std::vector<double> mesh{0};
    for (int turn = 0; turn < turns; ++turn) {
        for (const double x : std::span(once.mesh()).subspan(1)) mesh.push_back((turn + x) / turns);
    }
    std::vector<double> values;
    for (int i = 0; i < once.components(); ++i) {
        const auto own = once.values(i);
        for (int turn = 0; turn < turns; ++turn)
            values.insert(values.end(), own.begin() + (turn == 0 ? 0 : 1), own.end());
    }
    for (std::size_t i = 0; i < orbit.turns.size(); ++i) {
        (orbit.turns[i] > 0 ? orbit.max : orbit.min)[i] += one_turn * orbit.turns[i] * (turns - 1);
        orbit.turns[i] *= turns;
    }
    orbit.profile = with_turns({std::move(mesh), once.degree(), std::move(values)}, orbit.turns);
    orbit.period *= turns;
    std::vector<Estimate<Complex>> multipliers;
    for (std::size_t k = 0; k < orbit.multipliers.size(); ++k) {
        const Complex single = orbit.multipliers[k];
        Complex power = 1;
        for (int turn = 1; turn < turns && std::isfinite(std::abs(power * single * single)); ++turn)
            power *= single;
        const double error = k < point.spectrum_errors.size() ? point.spectrum_errors[k] : 0;
        multipliers.push_back({power * single, turns * std::abs(power) * error});
    }
    Point longer{point.model, std::move(orbit), point.unstable, std::nullopt, point.scales, point.uncertain};
    longer.essential = point.essential;
    set_multipliers(longer, std::move(multipliers));
    return longer;
}

}  // namespace tarry
