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
    void add_form(Point& point, const Vector& orbit);

    OrbitCurve& system_;
    BranchKind kind_;
    OrbitMonitor base_;
    /// The coefficient of the normal form when its error was last computed, and the orbits since then.
    Estimate<double> checked_;
    int unchecked_ = 0;
};

}  // namespace tarry
