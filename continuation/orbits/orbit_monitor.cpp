#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_monitor.hpp>

#include <fmt/format.h>

namespace tarry {

Spectrum spectrum_of(std::vector<Complex> multipliers, const Orbit& orbit) {
    Spectrum spectrum{.unstable = count_unstable(multipliers, orbit.trivial_multiplier)};
    for (const Complex value : multipliers) spectrum.margins.push_back(1 - 2 / (std::abs(value) + 1));
    spectrum.values = std::move(multipliers);
    return spectrum;
}

std::optional<Special> crossing_multiplier(const Solution& solution, const Crossing& crossing) {
    // The trivial multiplier shows how far the others can be trusted.
    constexpr double trusted = 1e-2;
    const double doubt = std::abs(solution.point.orbit()->trivial_multiplier - 1);
    if (doubt > trusted || std::abs(solution.spectrum.margin(crossing.rank)) > trusted) return std::nullopt;
    const Complex value = solution.spectrum.values[crossing.rank];
    const PointType if_real = value.real() < 0 ? PointType::period_doubling : PointType::fold_of_cycles;
    return Special{.type = value.imag() != 0 ? PointType::torus : if_real,
                   .angle = std::abs(std::arg(value))};
}

Solution OrbitMonitor::analyse(const Vector& x, const Solution* /*nearby*/) {
    const Inspection& found = system_.inspection(x);
    const auto& dummies = system_.problem().lowering.dummy_delays;
    if (dummies && found.longest_threshold > dummies->longest) {
        throw StepFailure(fmt::format("a threshold delay reaches {:.6g}, beyond max_delay = {:.6g}",
                                      found.longest_threshold, dummies->longest),
                          End::max_delay);
    }
    ForwardSolver* const forward = system_.prepared_solver();
    if (forward == nullptr) throw StepFailure("the collocation equations of one interval are singular");
    const Vector units = at_nodes(system_.local_scales_of(x).values, system_.mesh().degree());
    multipliers_ = floquet_multipliers(*forward, found.rates, units, multipliers_);

    Solution solution{.point = system_.point_at(x), .x = x, .error = system_.interval_errors(x).maxCoeff()};
    auto& orbit = std::get<Orbit>(solution.point.solution);
    orbit.multipliers = multipliers_.values;
    orbit.trivial_multiplier = multipliers_.trivial;
    orbit.error = solution.error;
    solution.spectrum = spectrum_of(multipliers_.values, orbit);
    solution.point.unstable = solution.spectrum.unstable;
    return solution;
}

std::optional<Special> OrbitMonitor::classify(Solution& solution, const Crossing& crossing) {
    auto special = crossing_multiplier(solution, crossing);
    if (!special || special->type != PointType::fold_of_cycles || (crossing.turns && crossing.crosses))
        return special;
    system_.set_reference(solution.x);
    if (!singular_plane(system_, solution.x)) return crossing.crosses ? special : std::nullopt;
    special->type = PointType::branch_point;
    special->tangent = to_std(sampled(system_, solution.tangent));
    return special;
}

}  // namespace tarry
