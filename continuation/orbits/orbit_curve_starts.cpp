#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/orbits/orbit_curve_monitor.hpp>
#include <tarry/continuation/orbits/orbit_curve_starts.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/orbits/tongues.hpp>
#include <tarry/continuation/start.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/spectra/normal_forms/centre_manifold.hpp>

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

/// The part of the way back to the 1:1 resonance at `orbit` that the tangent of the torus curve at `x`
/// misses.
double miss_of_way_back(OrbitCurve& system, const Vector& x, const Vector& orbit) {
    constexpr double negligible = 1e-5;
    const Slot cosine = system.cosine();
    const Vector tangent = Corrector(system).tangent(x, cosine.unit(x));
    const Vector end = x + (1 - cosine.of(x)) / cosine.of(tangent) * tangent;
    const auto distance = [&](const Vector& from) {
        return (from.tail(2) - orbit.tail(2)).cwiseQuotient(system.base().problem().free_ranges()).norm();
    };
    return (distance(end) - negligible) / distance(x);
}

/// The first point x of a torus curve that is born at a resonance, where the cosine of the angle is `cosine`.
Setup leaving_resonance(std::unique_ptr<OrbitCurve> system, const Vector& x, double cosine) {
    auto monitor = std::make_unique<OrbitCurveMonitor>(*system);
    Setup setup{.start = monitor->analyse(x, nullptr), .birth = End::resonance};
    setup.start.tangent = -cosine * Corrector(*system).tangent(x, system->cosine().unit(x));
    setup.system = std::move(system);
    setup.monitor = std::move(monitor);
    return setup;
}

/// The system is singular at a 1:1 resonance, so Newton's method may fail close to it, or find another curve.
/// Under weak coupling, on the other hand, even the least usual angle lies far along the curve. So other
/// angles are tried, each from the resonance's own mesh again, until the curve points well back to it.
Setup beside_resonance(const Problem& problem, const Point& resonance) {
    constexpr double small_miss = 0.1;
    double least_miss = 0.5;
    std::optional<Setup> best;
    StepFailure failure("the only torus curve that was found does not lead to it");
    for (const double factor : {1.0, 0.25, 2.0, 4.0, 8.0, 16.0, 0.0625}) try {
            auto [base, orbit] = orbit_system(problem, resonance);
            auto system = std::make_unique<OrbitCurve>(std::move(base), BranchKind::torus);
            const Vector guess = system->start_at(orbit, factor * OrbitCurve::least_angle);
            const Vector x = Corrector(*system).converge(guess, system->cosine());
            const double miss = miss_of_way_back(*system, x, orbit);
            if (!(miss < least_miss)) continue;
            best = leaving_resonance(std::move(system), x, 1);
            least_miss = miss;
            if (miss < small_miss) break;
        } catch (const StepFailure& latest) {
            failure = latest;
        }
    if (!best) throw StepFailure(failure);
    best->before = resonance;
    return std::move(*best);
}

/// A coarse mesh may split a pitchfork into a fold and a bend. The equations of folds hold on its curve too.
void require_no_pitchfork(OrbitCurve& system, const Vector& x) {
    if (system.broken_invariance(x) && is_branch_point(system.base(), x))
        throw NoSuchBranch("the fold of cycles" + at_parameters(system.base().problem().model) +
                           " cannot be told from a pitchfork, and has no curve of its own");
}

Setup from_orbit(const Problem& problem, const Start& start) {
    auto [base, orbit] = orbit_system(problem, start.point);
    const Vector generic = generic_direction(*base, 0).cwiseProduct(base->scales().weights);
    if (start.curve == BranchKind::branch_point_of_cycles &&
        bifurcation_at(start.point) == PointType::branch_point && !is_branch_point(*base, orbit))
        throw NoSuchBranch("the branch point" + at_parameters(problem.model) +
                           " has no curve: its branches come apart as the other parameter moves");
    const double angle = seed_of(start).special.value().angle.value();
    const bool is_born = start.curve == BranchKind::torus && (angle == 0 || angle == std::numbers::pi);
    if (is_born && has_two_modes(*base, orbit, std::cos(angle)))
        throw NoSuchBranch("no torus curve leaves the resonance" + at_parameters(problem.model) +
                           ": its two multipliers have modes of different symmetries");
    if (start.curve == BranchKind::period_doubling && start.point.special->curve == BranchKind::torus &&
        bifurcation_at(start.point) == PointType::resonance && has_two_modes(*base, orbit, -1))
        throw NoSuchBranch("no period doubling leaves the resonance" + at_parameters(problem.model) +
                           ": a symmetry of the orbit keeps its multipliers a pair");
    if (is_born && angle == 0) return beside_resonance(problem, start.point);
    auto system = std::make_unique<OrbitCurve>(std::move(base), start.curve);
    Corrector corrector(*system);
    if (is_born) {
        const Vector x = corrector.converge(system->start_at(orbit, angle), system->cosine());
        return leaving_resonance(std::move(system), x, -1);
    }

    auto monitor = std::make_unique<OrbitCurveMonitor>(*system);
    const Vector x = system->start_at(orbit, std::max(angle, OrbitCurve::least_angle));
    const bool is_own_fold =
        start.curve == BranchKind::fold_of_cycles && bifurcation_at(start.point) == type_on(start.curve);
    if (is_own_fold) require_no_pitchfork(*system, x);
    Setup setup{
        .start = on_curve(problem, *system, *monitor, x, corrector.tangent(x, system->change_of(generic)))};
    if (is_own_fold) require_no_pitchfork(*system, setup.start.x);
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

/// Where steady states cross, the torus points have g200 w^2 = g011 |z|^2, and the parameters change in
/// proportion to the amplitude. Gives such an orbit, with this `share` of the birth's amplitude.
Vector orbit_beside_crossing(const Problem& problem, const Start& start, const Birth& birth, double share) {
    const Special& special = start.point.special.value();
    const Vector null = critical_mode(field_of(problem, start.point).characteristic(), 0).right.state.real();
    const double size =
        share * birth.amplitude * std::sqrt(coefficient(special, "g011") / coefficient(special, "g200"));
    const auto& [system, x] = birth.start;
    const Matrix moved = system->variables(x).rowwise() + (start.second ? -size : size) * null.transpose();
    Matrix held(x.size(), 2);
    held << share * birth.swing,
        system->unknowns(moved.reshaped(), system->period().of(x), problem.model) - x;
    return nearer_orbit(*system, x + held.rowwise().sum(), system->scales().weights.asDiagonal() * held);
}

/// The share at which that orbit is still near the point, in the parameters.
double share_beside_crossing(const Problem& problem, const Start& start, const Birth& birth) {
    constexpr double tiny = 1e-4;
    constexpr double reach = 0.05;
    const Vector moved = orbit_beside_crossing(problem, start, birth, tiny).tail(2) - problem.free_values();
    return std::min(first_torus_amplitude, tiny * reach / moved.cwiseQuotient(problem.free_ranges()).norm());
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
    const bool crosses = is_on_branch_point(special);
    const double usual = start.curve == BranchKind::torus ? first_torus_amplitude : first_fold_amplitude;
    const double share = crosses ? share_beside_crossing(problem, start, birth) : usual;
    const double other = special.omega2 ? (start.second ? *special.omega : *special.omega2)
                                        : turning * share * birth.amplitude;
    const Vector orbit =
        crosses ? orbit_beside_crossing(problem, start, birth, share) : birth.start.x + share * birth.swing;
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
    const auto from_point = start.point.steady() != nullptr ? from_steady_state : from_orbit;
    Setup setup = (is_tongue_edge(start) ? from_tongue_tip : from_point)(problem, start);
    const auto& system = dynamic_cast<const OrbitCurve&>(*setup.system);
    setup.bounds.push_back(period_bound(system.base(), setup.start.point));
    if (start.curve == BranchKind::torus) add_torus_limits(setup, system.cosine());
    return setup;
}

}  // namespace tarry
