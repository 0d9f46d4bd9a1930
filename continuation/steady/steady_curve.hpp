// The defining systems of folds, Hopf points and branch points: a steady state at which Delta(i omega) is
// singular.
//
// The unknowns are the variables, omega at a Hopf point, and the free parameters. With one of those the
// solution is a point, and with two a curve. The test function g is the gap of the bordered Delta. A Hopf
// point asks for Re g = 0 and Im g / omega = 0, which stay regular down to omega = 0, the Bogdanov-Takens
// point.
//
// At a branch point the equations f = 0 lose one of their number. Its place is taken by the condition that a
// change of the parameters across the curve does not force the critical mode. At a multiple branch point the
// state has a symmetry that all critical modes break, and Newton's method does not move it along them.
#pragma once

#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/spectra/delta.hpp>

namespace tarry {

class SteadyCurve final : public System {
public:
    /// `kind` is fold, hopf or branch_point. A symmetry may make so many equal roots, or pairs of them,
    /// critical all along the curve.
    SteadyCurve(Problem problem, BranchKind kind, int multiplicity = 1);

    /// The unknowns of this steady state, from which the scales are taken too.
    Vector start_at(const Point& point, double omega);
    /// The Jacobian at x, in units of the scales.
    Sparse<double> scaled_jacobian(const Vector& x);

    /// The rate against which frequencies are judged.
    [[nodiscard]] double frequency_scale() const { return frequency_scale_; }

    [[nodiscard]] BranchKind kind() const { return kind_; }
    [[nodiscard]] int multiplicity() const { return multiplicity_; }
    [[nodiscard]] bool oscillates() const { return kind_ == BranchKind::hopf; }
    /// The unknown omega of a Hopf point.
    [[nodiscard]] Slot frequency() const { return frequency_.value(); }
    [[nodiscard]] double omega(const ConstVectorView& x) const { return frequency_ ? frequency_->of(x) : 0; }
    [[nodiscard]] SteadySystem& base() { return base_; }
    [[nodiscard]] Vector without_frequency(const ConstVectorView& x) const;
    [[nodiscard]] Vector with_frequency(const Vector& base, double entry) const;
    const SteadyField& field_at(const ConstVectorView& x) { return base_.field_at(without_frequency(x)); }

    void set_reference(const Vector& guess) override;
    void rescale(const Vector& x) override;
    std::optional<StepFailure> residual(const ConstVectorView& x, VectorView out) override;
    std::optional<StepFailure> solve(const ConstVectorView& x, const Vector& border,
                                     const ConstVectorView& right, VectorView out, double tolerance) override;

    /// Delta at the critical root, its slope, and what its bordering gives.
    struct Critical {
        Complex root;
        Sparse<Complex> slope;
        Bordered::Solution right;
        ComplexVector left;
        /// At a branch point: the change of the state that goes with that of the parameters, and the forcing
        /// that is left.
        Bordered::Solution response;
    };

    Critical critical_at(const ConstVectorView& x);

private:
    void aim_across(const Vector& x);
    void hold_critical_modes(const Vector& x);

    SteadySystem base_;
    BranchKind kind_;
    int multiplicity_;
    Eigen::Index variables_;
    std::optional<Slot> frequency_;
    double frequency_scale_ = 1;
    double least_frequency_scale_ = 0;
    /// At a branch point: that change of the parameters, and how the forcing is added to the equations.
    Vector across_;
    Vector unfolding_;
    /// At a multiple one: what is added to the scaled Jacobian of the state, to make it regular.
    Matrix held_modes_;
};

}  // namespace tarry
