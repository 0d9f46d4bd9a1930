// The points of codimension two along a curve of folds of cycles, period doublings or torus points.
#pragma once

#include <tarry/continuation/orbits/form_schedule.hpp>
#include <tarry/continuation/orbits/orbit_curve.hpp>
#include <tarry/continuation/orbits/orbit_monitor.hpp>

namespace tarry {

class OrbitCurveMonitor final : public Monitor {
public:
    explicit OrbitCurveMonitor(OrbitCurve& system);

    Solution analyse(const Vector& x, const Solution* nearby) override;
    Solution analyse_next(const Vector& x, const Solution& last) override;
    void accept(const Solution& solution) override;
    std::optional<Special> classify(Solution& solution, const Crossing& crossing) override;
    std::optional<double> essential(const Vector& x) override {
        return base_.essential(system_.base().orbit_in(x));
    }

private:
    /// The last step that was analysed.
    struct Step {
        Vector end;  ///< its parameters
        double length = 0;
        std::optional<double> foreseen;  ///< the coefficient there, if it was not computed
    };

    Solution without_form(const Vector& x);
    void add_form(Solution& solution);
    /// Whether its coefficient was foreseen, and with the wrong sign.
    bool was_misjudged(const Solution& solution);
    /// Not a number if the solution has none, computed or foreseen.
    [[nodiscard]] Estimate<double> coefficient_at(const Solution& solution) const;

    OrbitCurve& system_;
    BranchKind kind_;
    OrbitMonitor base_;
    /// The coefficient of the normal form when its error was last computed, and the orbits since then.
    Estimate<double> checked_;
    int unchecked_ = 0;
    FormSchedule schedule_;
    Step step_;
    Vector accepted_;  ///< the parameters to which the schedule has advanced
};

}  // namespace tarry
