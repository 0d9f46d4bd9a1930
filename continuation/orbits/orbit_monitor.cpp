#include <tarry/collocation/essential_growth.hpp>
#include <tarry/collocation/ring.hpp>
#include <tarry/continuation/orbits/orbit_forms.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_monitor.hpp>
#include <tarry/continuation/tracing/abscissas.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

namespace tarry {
namespace {

constexpr double rounding_asymmetry = 1e-14;

/// Removes the multiplier that stands for a conservation law, if it is among those that were found.
void remove(Multipliers& multipliers, double value) {
    const auto distance = [&](Complex other) { return std::abs(other - value); };
    const auto nearest = std::ranges::min_element(multipliers.values, {}, distance);
    if (nearest == multipliers.values.end()) return;
    const auto error = multipliers.errors.begin() + (nearest - multipliers.values.begin());
    if (distance(*nearest) > 1e-3 * value + 10 * *error + 1e-10) return;
    multipliers.values.erase(nearest);
    multipliers.errors.erase(error);
}

/// Whether a multiplier has crossed from an essential circle that is about to do so itself.
bool piles_up(const Multipliers& multipliers, double period) {
    constexpr double near_circle = 0.03;
    const auto has_just_crossed = [](Complex value) {
        return std::abs(value) > 1 && std::abs(value) < 1 + near_circle;
    };
    return multipliers.essential > -near_circle / period &&
           std::ranges::any_of(multipliers.values, has_just_crossed);
}

}  // namespace

Multipliers multipliers_at(PeriodicSystem& system, const Vector& x, const Multipliers& last, double error,
                           std::span<const int> cuts) {
    if (system.problem().model.has_advances()) return {.trivial = std::numeric_limits<double>::quiet_NaN()};
    const Matrix& rates = system.inspection(x).rates;
    const Vector units = at_nodes(system.local_scales_of(x).values, system.mesh().degree());
    const Matrix along_symmetry = system.along_symmetry(x);
    const auto of_whole = [&] {
        ForwardSolver* const forward = system.prepared_solver();
        if (forward == nullptr) throw StepFailure("the collocation equations of one interval are singular");
        return floquet_multipliers(*forward, rates, units, last, error, cuts, along_symmetry);
    };
    auto of_ring = cuts.empty() ? ring_multipliers(system.linearised(x), rates, units, error, along_symmetry)
                                : std::nullopt;
    Multipliers found = of_ring ? std::move(*of_ring) : of_whole();
    for (const double decay : system.collocation().field().decays)
        remove(found, std::exp(-decay * system.period().of(x)));
    return found;
}

Spectrum spectrum_of(const std::vector<Complex>& multipliers, const std::vector<double>& errors) {
    Spectrum spectrum{.neutral = 1};
    for (std::size_t k = 0; k < multipliers.size(); ++k)
        spectrum.watched.push_back(Eigenvalue::multiplier(multipliers[k], errors[k]));
    return spectrum;
}

std::optional<Special> crossing_multiplier(const Crossing& crossing) {
    const auto& [value, error, margin] = crossing.critical;
    if (error >= std::abs(value)) return std::nullopt;
    if (!crossing.critical.is_real())
        return Special{.type = PointType::torus, .angle = std::abs(std::arg(value))};
    return value.real() < 0 ? Special{.type = PointType::period_doubling, .angle = std::numbers::pi}
                            : Special{.type = PointType::fold_of_cycles, .angle = 0};
}

Solution OrbitMonitor::analyse(const Vector& x, const Solution* /*nearby*/) {
    system_.require_no_new_switch(x);
    const Inspection& found = system_.inspection(x);
    const auto& dummies = system_.problem().lowering.dummy_delays;
    if (dummies && found.longest_threshold > dummies->longest) {
        throw StepFailure(fmt::format("a threshold delay reaches {:.6g}, beyond max_delay = {:.6g}",
                                      found.longest_threshold, dummies->longest),
                          End::max_delay);
    }

    Solution solution{.point = system_.point_at(x), .x = x, .error = system_.interval_errors(x).maxCoeff()};
    multipliers_ = multipliers_at(system_, x, multipliers_, solution.error);
    solution.asymmetry = system_.has_symmetric_mesh(x) ? rounding_asymmetry : solution.error;
    auto& orbit = std::get<Orbit>(solution.point.solution);
    orbit.multipliers = multipliers_.values;
    orbit.trivial_multiplier = multipliers_.trivial;
    orbit.error = solution.error;
    solution.point.spectrum_errors = multipliers_.errors;
    solution.spectrum = spectrum_of(multipliers_.values, multipliers_.errors);
    solution.spectrum.tells_stability = !solution.point.model.has_advances();
    solution.spectrum.count_into(solution.point);
    solution.point.essential = multipliers_.essential;
    if (piles_up(multipliers_, orbit.period))
        solution.doubt =
            "torus points may pile up as essential nears 0, and only those that the mesh resolves are listed";
    if (is_essentially_unstable(solution.point, orbit.period))
        solution.point.unstable = std::max(solution.point.unstable, 1);
    drop_beyond(abscissas_at(solution.point.model), solution.point);
    return solution;
}

std::optional<double> OrbitMonitor::essential(const Vector& x) {
    if (!system_.collocation().field().has_leading_terms()) return std::nullopt;
    return essential_growth(system_.linearised(x));
}

std::optional<Special> OrbitMonitor::classify(Solution& solution, const Crossing& crossing) {
    auto special = type_at(solution, crossing);
    if (special && special->type != PointType::branch_point && crossing.multiplicity == 1)
        add_orbit_form(system_, solution.x, solution.point, *special);
    return special;
}

/// At a multiplier 1 the parameter's column lies in the Jacobian's range at a branch point, and outside it
/// at a fold, where the branch must also turn if that can be seen.
std::optional<Special> OrbitMonitor::type_at(const Solution& solution, const Crossing& crossing) {
    auto special = crossing_multiplier(crossing);
    const bool folds = crossing.turn == Turn::yes && !crossing.only_touches;
    if (!special || special->type != PointType::fold_of_cycles || (folds && !crossing.may_touch))
        return special;
    if (!is_branch_point(system_, solution.x))
        return folds || crossing.turn == Turn::unknown ? special : std::nullopt;
    special->type = PointType::branch_point;
    special->tangent = to_std(sampled(system_, solution.tangent));
    return special;
}

}  // namespace tarry
