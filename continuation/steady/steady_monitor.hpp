// The roots of steady states, and the bifurcations along a branch of them.
#pragma once

#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

namespace tarry {

class SteadyMonitor final : public Monitor {
public:
    explicit SteadyMonitor(SteadySystem& system);

    Solution analyse(const Vector& x, const Solution* nearby) override;
    std::optional<Special> classify(Solution& solution, const Crossing& crossing) override;
    std::optional<Singularity> singularity_ahead(const Solution& last, double step) override;
    std::optional<double> essential(const Vector& x) override;
    void allow_for(const Vector& shift, Solution& special) override;

    /// With the tangent of its branch. One that lies right on a branch point of several roots becomes that
    /// point.
    Solution as_start(Solution start);

private:
    Solution at_branch_point(const FoundBranchPoint& found, const Vector& tangent, const Solution* nearby);
    void add_roots(Solution& solution, const Characteristic& characteristic,
                   const std::vector<Complex>& nearby);
    void add_axis_roots(Solution& solution, const Characteristic& characteristic,
                        std::vector<Complex> nearby);
    /// By which factor the errors of the roots exceed those of rounding.
    [[nodiscard]] double inexactness(const Vector& x) const;
    [[nodiscard]] std::optional<Special> at_zero_root(Solution& solution, const Crossing& crossing);
    [[nodiscard]] std::optional<Special> at_double_root(Solution& solution, const Crossing& crossing);
    [[nodiscard]] Special hopf(const Solution& solution, const Crossing& crossing) const;

    [[nodiscard]] bool is_held() const {
        return system_.field().moves && system_.problem().lowering.held_frequency;
    }
    const SteadyField& field_of_roots(const Vector& x);

    SteadySystem& system_;
    Eigen::Index variables_;
    /// Gives the roots if they are not the system's own: with frozen delays, or with a held frequency.
    std::optional<SteadyField> other_;
    double slow_rate_ = std::numeric_limits<double>::min();  ///< the unit of the margins
    int orientation_ = 0;                                    ///< of the first solution's algebraic equations
    std::string pile_up_;               ///< what is said once crossings of the chains are no longer listed
    std::optional<int> first_winding_;  ///< with advances
};

/// The ends of a branch or a curve of steady states.
void add_steady_ends(Monitor& monitor, const SteadySystem& system);

}  // namespace tarry
