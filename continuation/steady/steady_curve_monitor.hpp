// The points of codimension two along a curve of folds, Hopf points or branch points.
#pragma once

#include <tarry/continuation/steady/steady_curve.hpp>
#include <tarry/continuation/steady/steady_monitor.hpp>

namespace tarry {

class SteadyCurveMonitor final : public Monitor {
public:
    explicit SteadyCurveMonitor(SteadyCurve& system);

    /// `special`, which has its type and frequencies, with its normal form at the solution.
    Special describe(Special special, const Solution& solution);

    Solution analyse(const Vector& x, const Solution* nearby) override;
    std::optional<Special> classify(Solution& solution, const Crossing& crossing) override;
    void accept(const Solution& solution) override;
    std::optional<double> essential(const Vector& x) override {
        return base_.essential(system_.without_frequency(x));
    }
    void allow_for(const Vector& shift, Solution& special) override;

private:
    /// False if the zero root is not that of a branch point.
    bool move_onto_crossing(Solution& solution);
    Vector oriented_left(const SteadyCurve::Critical& critical);
    Estimate<double> fold_test(const Vector& x);
    Estimate<double> pitchfork_test(const Vector& x);

    SteadyCurve& system_;
    SteadyMonitor base_;
    int multiplicity_;
    Vector left_;  ///< the last left null vector of a fold, to keep its sign
};

}  // namespace tarry
