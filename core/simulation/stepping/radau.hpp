// One step of the implicit method Radau IIA, for M u' = f with a diagonal M of ones and zeros.
#pragma once

#include <tarry/core/simulation/stepping/accuracy.hpp>
#include <tarry/core/simulation/stepping/stage_solver.hpp>

namespace tarry::simulation {

/// The unknowns are the changes of each channel from the step's start to the nodes. Their polynomial is what
/// a delay reads within the step, as in RADAR5 (Guglielmi and Hairer, 2001). Its error is estimated from its
/// defect between the nodes, so the estimate covers all of the step.
class Radau {
public:
    /// The power of the step's width with which the estimates of error fall.
    static constexpr int error_order = radau_stages + 1;

    Radau(const Program& program, Past& past, Dynamics& dynamics, const Accuracy& accuracy,
          const SimulationOptions& options);

    /// False if a rate is not finite or a matrix singular, or if a fixed step has no solution. Otherwise the
    /// errors include what Newton's method has left.
    bool attempt(Attempt& attempt);

    /// The most by which the next step should be wider than this one.
    [[nodiscard]] double growth_limit() const { return growth_limit_; }
    /// Whether the last attempt failed although all its rates were finite.
    [[nodiscard]] bool is_unsolved() const { return is_unsolved_; }
    [[nodiscard]] const StageSolver& solver() const { return solver_; }

private:
    /// One for each node, and one for the defect.
    using StageTape = LaneTape<radau_stages + 1>;

    void predict();
    void write_polynomials();
    /// False if the tape has no lanes, or if a rate is not finite in one.
    bool evaluate_lanes();
    bool evaluate_residuals();
    /// The largest correction, in units of the error allowed.
    double correct();
    bool solve_stages(Attempt& attempt);
    /// From the rates at that fraction, in `defects_`.
    void weigh_defect(double fraction, double weight, Attempt& attempt);
    bool add_usual_defects(Attempt& attempt);
    bool add_defect(double fraction, double weight, Attempt& attempt);
    bool add_defects_at_fine_past(Attempt& attempt);
    bool add_defect_where(const Reader::Place& place, double time, double resolution, Attempt& attempt);
    bool match_start_slopes();
    [[nodiscard]] double worst_ratio(const Attempt& attempt) const;
    [[nodiscard]] bool blurs_faint_motion(const Attempt& attempt) const;

    const Program* program_;
    const RadauTableau* tableau_;
    Past* past_;
    Dynamics* dynamics_;
    const Accuracy* accuracy_;
    double tolerance_;
    bool is_fixed_;
    StageSolver solver_;
    std::optional<StageTape> lanes_;
    bool has_early_part_ = false;  ///< for this attempt

    std::vector<Stages> changes_;
    std::vector<Stages> residuals_;  ///< and then the corrections
    std::vector<double> sizes_;
    std::vector<double> allowed_;
    std::vector<double> defects_;
    std::vector<std::array<double, 2>> read_times_;  ///< of each place, at both ends of the step
    Step solved_;                                    ///< the last that converged, if it has channels
    double growth_limit_ = infinity;
    bool is_unsolved_ = false;
};

}  // namespace tarry::simulation
