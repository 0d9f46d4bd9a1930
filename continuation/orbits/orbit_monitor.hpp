// The multipliers of orbits, and the bifurcations along a branch of them.
#pragma once

#include <tarry/collocation/floquet.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

namespace tarry {

/// These multipliers, of which `orbit` has the trivial one.
Spectrum spectrum_of(std::vector<Complex> multipliers, const Orbit& orbit);
/// The bifurcation of codimension one that the crossing would be on its own, with a fold for any
/// multiplier 1. Nothing if the multipliers cannot be trusted.
std::optional<Special> crossing_multiplier(const Solution& solution, const Crossing& crossing);

class OrbitMonitor final : public Monitor {
public:
    explicit OrbitMonitor(PeriodicSystem& system) : system_(system) {}

    Solution analyse(const Vector& x, const Solution* nearby) override;
    std::optional<Special> classify(Solution& solution, const Crossing& crossing) override;

private:
    PeriodicSystem& system_;
    Multipliers multipliers_;  ///< of the last orbit analysed
};

}  // namespace tarry
