// The multipliers of orbits, and the bifurcations along a branch of them.
#pragma once

#include <tarry/collocation/floquet.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

namespace tarry {

/// Those of the orbit x, without any of a conservation law. The rest is as for floquet_multipliers.
Multipliers multipliers_at(PeriodicSystem& system, const Vector& x, const Multipliers& last, double error,
                           std::span<const int> cuts = {});

Spectrum spectrum_of(const std::vector<Complex>& multipliers, const std::vector<double>& errors);

/// The bifurcation of codimension one that the crossing would be on its own, with a fold for any
/// multiplier 1. Nothing if the multiplier is too uncertain to say.
std::optional<Special> crossing_multiplier(const Crossing& crossing);

class OrbitMonitor final : public Monitor {
public:
    explicit OrbitMonitor(PeriodicSystem& system) : system_(system) {}

    Solution analyse(const Vector& x, const Solution* nearby) override;
    std::optional<Special> classify(Solution& solution, const Crossing& crossing) override;
    std::optional<double> essential(const Vector& x) override;

private:
    std::optional<Special> type_at(const Solution& solution, const Crossing& crossing);

    PeriodicSystem& system_;
    Multipliers multipliers_;  ///< of the last orbit analysed
};

}  // namespace tarry
