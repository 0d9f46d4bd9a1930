#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/orbits/orbit_curve_monitor.hpp>
#include <tarry/continuation/orbits/orbit_curve_starts.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/steady/meanings.hpp>

#include <numbers>
#include <numeric>

namespace tarry {
namespace {

constexpr int highest_resonance = 8;

/// The first orbit of a curve that is born at a steady state has this part of the amplitude at which the
/// equations are no longer linear. A fold of cycles needs more, since it shows only in the fifth order.
constexpr double first_torus_amplitude = 0.01;
constexpr double first_fold_amplitude = 0.03;

void add_torus_limits(Setup& setup, Slot cosine) {
    setup.bounds.push_back({"cos(angle)", cosine, -1, 1, End::resonance, 0.1});
    for (int q = 3; q <= highest_resonance; ++q) {
        for (int p = 1; 2 * p < q; ++p) {
            if (std::gcd(p, q) == 1)
                setup.marks.push_back({cosine, std::cos(2 * std::numbers::pi * p / q), {{p, q}}});
        }
    }
}

Setup from_orbit(const Problem& problem, const Start& start) {
    auto [base, orbit] = orbit_system(problem, start.point);
    const Vector generic = generic_direction(*base, 0).cwiseProduct(base->scales().weights);
    auto system = std::make_unique<OrbitCurve>(std::move(base), start.curve);
    auto monitor = std::make_unique<OrbitCurveMonitor>(*system);
    const double angle = seed_of(start).special.value().angle.value();
    Vector x = system->start_at(orbit, std::max(angle, OrbitCurve::least_angle));
    Corrector corrector(*system);

    if (start.curve == BranchKind::torus && (angle == 0 || angle == std::numbers::pi)) {
        x = corrector.converge(x, system->cosine());
        Setup setup{.start = monitor->analyse(x, nullptr), .birth = End::resonance};
        setup.start.tangent = -std::cos(angle) * corrector.tangent(x, system->cosine().unit(x));
        if (angle == 0) setup.before = start.point;
        setup.system = std::move(system);
        setup.monitor = std::move(monitor);
        return setup;
    }
    Setup setup{
        .start = on_curve(problem, *system, *monitor, x, corrector.tangent(x, system->change_of(generic)))};
    if (bifurcation_at(start.point) != type_on(start.curve)) {
        setup.start.singular = true;
        setup.start.point.unstable = start.point.unstable;
        setup.start.point.uncertain = start.point.uncertain;
        setup.special = start.point.special;
        setup.special->curve = start.curve;
    }
    setup.system = std::move(system);
    setup.monitor = std::move(monitor);
    return setup;
}

/// The parameters change with the square of the amplitude, so a small orbit at the point's own is a good
/// guess.
Setup from_steady_state(const Problem& problem, const Start& start) {
    const Special& special = start.point.special.value();
    const Point hopf = seed_of(start);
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
    birth.start.system->rescale(orbit);
    const Vector weights = birth.start.system->scales().weights;
    auto system = std::make_unique<OrbitCurve>(std::move(birth.start.system), start.curve);
    auto monitor = std::make_unique<OrbitCurveMonitor>(*system);
    Vector sideways = Vector::Zero(orbit.size());
    sideways.tail(2) = generic_vector(2).cwiseProduct(problem.free_ranges());
    system->set_plane({birth.swing, sideways});

    const Vector guess = system->start_at(orbit, start.curve == BranchKind::torus ? other * period : 0);
    const Vector border = system->change_of(birth.swing.cwiseProduct(weights));
    const Vector first = Corrector(*system).correct_patiently(guess, border);

    Solution solution{.point = orbit_at_rest(birth.rest),
                      .x = system->base().with_orbit(first, birth.start.x),
                      .singular = true};
    if (start.curve == BranchKind::torus)
        system->cosine().of(solution.x) = special.omega2 ? std::cos(other * period) : 1;
    solution.tangent = first - solution.x;
    const double first_step = system->norm(solution.tangent);
    return {std::move(system), std::move(monitor), std::move(solution), first_step, end_at(special.type)};
}

}  // namespace

Setup along_orbit_curve(const Problem& problem, const Start& start) {
    Setup setup = (start.point.steady() != nullptr ? from_steady_state : from_orbit)(problem, start);
    const auto& system = dynamic_cast<const OrbitCurve&>(*setup.system);
    setup.bounds.push_back(period_bound(system.base(), setup.start.point));
    if (start.curve == BranchKind::torus) add_torus_limits(setup, system.cosine());
    return setup;
}

}  // namespace tarry
