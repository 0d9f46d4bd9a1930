#include <tarry/continuation/orbits/orbit_curve.hpp>
#include <tarry/continuation/orbits/orbit_curve_starts.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/steady_curve.hpp>
#include <tarry/continuation/steady/steady_points.hpp>
#include <tarry/core/algebra/dense.hpp>

#include <fmt/format.h>

#include <numbers>
#include <numeric>

namespace tarry {
namespace {

constexpr int highest_resonance = 8;
constexpr double rounding = 1e-14;
/// A parameter can be held while the start is computed again if it has this part of the curve's direction.
constexpr double transversal = 1e-3;
/// The first orbit of a curve that is born at a steady state has this part of the amplitude at which the
/// equations are no longer linear. A fold of cycles needs more, since it shows only in the fifth order.
constexpr double first_torus_amplitude = 0.01;
constexpr double first_fold_amplitude = 0.03;

/// Which parameter to hold, counted from the end: one that lies on a bound or a mark if possible, so that it
/// stays exactly there.
std::optional<int> held_parameter(const Problem& problem, const System& system, const Vector& tangent) {
    const Vector shares =
        tangent.tail(2).cwiseQuotient(problem.free_ranges()).cwiseAbs() / system.norm(tangent);
    std::optional<int> best;
    double best_merit = 0;
    for (int k = 0; k < 2; ++k) {
        const Range& range = problem.options.vary[k];
        const double value = problem.model.parameter(range.name);
        const auto is_here = [&](const NamedValue& mark) {
            return mark.name == range.name && mark.value == value;
        };
        const bool matters =
            value == range.low || value == range.high || std::ranges::any_of(problem.options.mark, is_here);
        const double merit = shares[k] + (matters ? 1 : 0);
        if (shares[k] < transversal || merit <= best_merit) continue;
        best = 1 - k;
        best_merit = merit;
    }
    return best;
}

Launch with_torus_limits(Launch launched) {
    constexpr int from_end = OrbitCurve::cosine_from_end;
    launched.bounds.push_back({"cos(angle)", from_end, -1, 1, End::resonance, 0.1});
    for (int q = 3; q <= highest_resonance; ++q) {
        for (int p = 1; 2 * p < q; ++p) {
            if (std::gcd(p, q) == 1)
                launched.marks.push_back({from_end, std::cos(2 * std::numbers::pi * p / q), {{p, q}}});
        }
    }
    return launched;
}

Launch along_orbit_curve(const Problem& problem, const Start& start) {
    auto [base, orbit] = orbit_system(problem, start.point);
    const Vector generic = base->generic_direction(0).cwiseProduct(base->scales().weights);
    auto system = std::make_unique<OrbitCurve>(std::move(base), start.curve);
    const double angle = curve_seed(start).special.value().angle.value();
    Vector x = system->start_at(orbit, std::max(angle, OrbitCurve::least_angle));
    Corrector corrector(*system);

    if (start.curve == BranchKind::torus && (angle == 0 || angle == std::numbers::pi)) {
        x = corrector.converge(x, OrbitCurve::cosine_from_end);
        Launch launched{.station = system->analyse(x, nullptr), .birth = End::resonance};
        launched.station.tangent =
            -std::cos(angle) * corrector.tangent(x, pinning(x, OrbitCurve::cosine_from_end));
        if (angle == 0) launched.before = start.point;
        launched.system = std::move(system);
        return launched;
    }
    Launch launched{.station =
                        on_curve(problem, *system, x, corrector.tangent(x, system->change_of(generic)))};
    if (bifurcation_at(start.point) != type_on(start.curve)) {
        launched.station.singular = true;
        launched.station.point.unstable = start.point.unstable;
        launched.special = start.point.special;
        launched.special->curve = start.curve;
    }
    launched.system = std::move(system);
    return launched;
}

/// The parameters change with the square of the amplitude, so a small orbit at the point's own is a good
/// guess.
Launch from_steady_state(const Problem& problem, const Start& start) {
    const Special& special = start.point.special.value();
    const Point hopf = curve_seed(start);
    const double omega = hopf.special.value().omega.value();
    const double period = 2 * std::numbers::pi / omega;
    const double turning =
        std::sqrt(std::abs(2 * coefficient(special, "g011") * coefficient(special, "g110")));
    std::optional<double> amplitude;
    if (special.type == PointType::fold_hopf) amplitude = omega / turning;
    if (special.type == PointType::bautin && special.normal_form.contains("c1")) {
        const double cubic = std::abs(std::get<Complex>(special.normal_form.at("c1"))) / omega;
        amplitude = 1 / std::sqrt(cubic + std::sqrt(std::abs(coefficient(special, "l2"))));
    }

    Birth birth = birth_at(problem, hopf, amplitude);
    const double share = start.curve == BranchKind::torus ? first_torus_amplitude : first_fold_amplitude;
    const double other = special.omega2 ? (start.second ? *special.omega : *special.omega2)
                                        : turning * share * birth.amplitude;
    const Vector orbit = birth.start.x + share * birth.swing;
    birth.start.system->start_at(orbit);
    const Vector weights = birth.start.system->scales().weights;
    auto system = std::make_unique<OrbitCurve>(std::move(birth.start.system), start.curve);
    Vector sideways = Vector::Zero(orbit.size());
    sideways.tail(2) = generic_vector(2).cwiseProduct(problem.free_ranges());
    system->set_plane({birth.swing, sideways});

    const Vector guess = system->start_at(orbit, start.curve == BranchKind::torus ? other * period : 0);
    const Vector border = system->change_of(birth.swing.cwiseProduct(weights));
    const Vector first = Corrector(*system).correct_patiently(guess, border);

    Station station{
        .point = orbit_at_rest(birth.rest), .x = system->with_orbit(first, birth.start.x), .singular = true};
    if (start.curve == BranchKind::torus)
        station.x.tail(1 + OrbitCurve::cosine_from_end)[0] = special.omega2 ? std::cos(other * period) : 1;
    station.tangent = first - station.x;
    const double first_step = system->norm(station.tangent);
    return {std::move(system), std::move(station), first_step, end_at(special.type)};
}

/// The angles of the orbit's pairs of multipliers on the unit circle, the largest first.
std::vector<double> torus_angles(const Orbit& orbit) {
    std::vector<double> angles;
    for (const Complex value : orbit.multipliers) {
        if (value.imag() > 0 && std::abs(std::abs(value) - 1) < 1e-3) angles.push_back(std::arg(value));
    }
    std::ranges::sort(angles, std::greater());
    return angles;
}

}  // namespace

Station on_curve(const Problem& problem, System& system, Vector x, Vector tangent) {
    Corrector corrector(system);
    const auto held = held_parameter(problem, system, tangent);
    if (held) {
        const Eigen::Array2d before = x.tail<2>();
        x = corrector.converge(x, held);
        if (((x.tail<2>().array() - before).abs() > 0.01 * problem.free_ranges().head<2>().array()).any())
            throw Failure("it is no such bifurcation of the model itself");
        tangent = corrector.tangent(x, pinning(x, *held));
    }
    Station station = system.analyse(x, nullptr);
    station.tangent = std::move(tangent);
    return station;
}

Launch along_steady_curve(const Problem& problem, const Start& start) {
    const Special& special = start.point.special.value();
    const bool is_hopf = start.curve == BranchKind::hopf;
    const double omega = is_hopf ? curve_seed(start).special.value().omega.value_or(0) : 0;
    auto system = std::make_unique<SteadyCurve>(problem, start.curve);
    Point point = start.point;
    // Where steady states cross, rounding error would lead away from one that is zero throughout.
    auto& state = std::get<SteadyState>(point.solution).state;
    for (std::size_t i = 0; i < point.scales.size(); ++i) {
        if (std::abs(state[i]) < rounding * point.scales[i]) state[i] = 0;
    }
    const Vector x = system->start_at(point, omega);
    const Matrix jacobian = system->scaled_jacobian(x);
    if (!jacobian.allFinite()) throw Failure("a second derivative of the equations is not finite");
    const Vector tangent =
        null_space(jacobian.rowwise().norm().cwiseMax(1e-300).cwiseInverse().asDiagonal() * jacobian, 0, 1)
            .rightCols(1)
            .cwiseProduct(system->scales().unknowns);

    Launch launched{.station = on_curve(problem, *system, x, tangent)};
    Station& station = launched.station;
    if (bifurcation_at(start.point) != type_on(start.curve)) {
        station.singular = true;
        station.point.unstable = start.point.unstable;
        launched.special = system->describe(
            {.type = special.type, .omega = special.omega, .omega2 = special.omega2}, station);
    } else if (std::ranges::any_of(std::span(station.spectrum.values).first(station.spectrum.margins.size()),
                                   [&](Complex root) {
                                       return std::abs(root - Complex(0, omega)) <
                                              1e-7 * system->frequency_scale();
                                   })) {
        throw Failure("its critical root is multiple, so no one curve passes through it");
    }
    if (is_hopf)
        launched.bounds.push_back(
            {"omega", 2, 0, std::numeric_limits<double>::infinity(), End::bogdanov_takens});
    if (is_hopf && omega == 0) {
        launched.birth = End::bogdanov_takens;
        station.tangent = pinning(x, 2);
    }
    launched.system = std::move(system);
    return launched;
}

Point curve_seed(const Start& start) {
    Point seed = start.point;
    const Special& special = start.point.special.value();
    const PointType own = type_on(start.curve);
    if (special.type == PointType::bogdanov_takens && start.curve != BranchKind::fold) return seed;
    if (seed.steady() != nullptr) {
        seed.special = start.curve == BranchKind::fold
                           ? Special{own}
                           : Special{PointType::hopf, start.second ? special.omega2 : special.omega};
    } else if (start.curve == BranchKind::torus) {
        const auto angles =
            special.type == PointType::double_torus ? torus_angles(*seed.orbit()) : std::vector<double>();
        seed.special =
            Special{.type = own, .angle = angles.size() < 2 ? special.angle : angles[start.second ? 1 : 0]};
    } else {
        seed.special =
            Special{.type = own, .angle = own == PointType::period_doubling ? std::numbers::pi : 0};
    }
    return seed;
}

Launch along_curve(const Problem& problem, const Start& start) try {
    const auto type = bifurcation_at(start.point);
    if ((type == PointType::bogdanov_takens || type == PointType::fold_hopf) &&
        (start.curve == BranchKind::fold || start.curve == BranchKind::homoclinic) &&
        is_on_branch_point(field_of(problem, start.point))) {
        throw Failure("steady states cross there and do not fold");
    }
    if (!has_orbits(start.curve)) return along_steady_curve(problem, start);
    if (start.curve == BranchKind::homoclinic) return along_homoclinic_orbits(problem, start);
    const bool is_born = start.point.steady() != nullptr;
    Launch launched = (is_born ? from_steady_state : along_orbit_curve)(problem, start);
    return start.curve == BranchKind::torus ? with_torus_limits(std::move(launched)) : std::move(launched);
} catch (const Failure& failure) {
    throw Failure(fmt::format("no {} curve can be started from the {} point{}: {}", name_of(start.curve),
                              name_of(start.point.special.value().type), at_parameters(start.point.model),
                              failure.what()));
}

}  // namespace tarry
