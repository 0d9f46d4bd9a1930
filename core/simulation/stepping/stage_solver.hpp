// The linear systems of Newton's method for the stages of an implicit step.
#pragma once

#include <tarry/core/simulation/past/dynamics.hpp>
#include <tarry/core/simulation/stepping/factors.hpp>
#include <tarry/core/simulation/stepping/radau_tableau.hpp>

namespace tarry::simulation {

/// Where no delay reaches into the step, or only weak ones, one Jacobian serves all stages, and the system
/// splits into one of the model's size for each mode of the tableau. Otherwise the stages are solved for
/// together, each with its own Jacobian and with the polynomial's weights at the times that it reads. Each
/// tangent vector is solved for with the same factors as the solution.
class StageSolver {
public:
    explicit StageSolver(const Program& program);

    /// On the step's polynomials. `sizes` gives each channel's, for the choice of pivots. False if a matrix
    /// is singular.
    bool factor(Jacobian& jacobian, double width, std::span<const double> sizes, bool overlaps);
    /// Whether delays read within the step so strongly that the split system would not converge fast.
    bool is_overlap_strong(Jacobian& jacobian, double width, std::span<const double> sizes) const;

    /// Turns the residuals of each channel into its corrections.
    void solve(std::span<Stages> residuals);
    /// Turns a defect of each channel's equation into the error that it causes within the step.
    void filter(std::span<double> defects) const;
    /// The same for rounding errors of the rates, whose signs are not known.
    void spread(std::span<double> roundings) const;
    /// Whether the channel's own equation answers a change of it within a small part of the step.
    [[nodiscard]] bool is_stiff(std::size_t channel) const {
        return std::abs(damping_[channel % size_]) * width_ > tableau_->modes[0].value.real();
    }

private:
    void assemble_filter(const Jacobian& jacobian);
    bool factor_split();
    void assemble_stage(const Jacobian& jacobian, int stage);
    void solve_split(std::span<Stages> residuals);
    void solve_coupled(std::span<Stages> residuals);

    const Program* program_;
    const RadauTableau* tableau_;
    int size_;  ///< the number of the solution's own channels
    double width_ = 1;
    bool is_coupled_ = false;
    std::vector<double> weights_;  ///< of the rows
    std::vector<double> damping_;  ///< how fast each channel's own equation answers a change of it

    /// Between the stages and the real and imaginary parts of each complex mode, with the real mode last.
    Eigen::Matrix<double, radau_stages, radau_stages> to_modes_, from_modes_;
    Sparse<double> matrix_, coupled_matrix_;
    Sparse<Complex> complex_matrix_;
    Factors<double> real_, coupled_;
    std::array<Factors<Complex>, radau_stages / 2> complex_;
    std::vector<double> real_side_;
    std::array<std::vector<Complex>, radau_stages / 2> complex_sides_;
};

}  // namespace tarry::simulation
