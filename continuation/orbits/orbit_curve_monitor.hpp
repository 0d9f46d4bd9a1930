// The points of codimension two along a curve of folds of cycles, period doublings or torus points.
#pragma once

#include <tarry/continuation/orbits/orbit_curve.hpp>
#include <tarry/continuation/orbits/orbit_monitor.hpp>

namespace tarry {

class OrbitCurveMonitor final : public Monitor {
public:
    explicit OrbitCurveMonitor(OrbitCurve& system);

    Solution analyse(const Vector& x, const Solution* nearby) override;
    std::optional<Special> classify(Solution& solution, const Crossing& crossing) override;
    std::optional<double> essential(const Vector& x) override {
        return base_.essential(system_.base().orbit_in(x));
    }

private:
    OrbitCurve& system_;
    BranchKind kind_;
    OrbitMonitor base_;
};

}  // namespace tarry
