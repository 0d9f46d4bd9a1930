// The defining systems of folds of cycles, period doublings and torus points: an orbit with a critical mode.
//
// The unknowns are the orbit's values, the mode's, one more that is not needed at a period doubling, the
// period and the free parameters. At a fold that one is the mode's change of the period, with that of any
// frequency after it, and at a torus point the cosine of the angle. With one free parameter the solution is a
// point, and with two a curve.
//
// Branch points have the system of folds. The orbits are kept to the symmetry, or the subspace, that the mode
// breaks, and there they are regular.
#pragma once

#include <tarry/collocation/invariance.hpp>
#include <tarry/collocation/mode_operator.hpp>
#include <tarry/continuation/orbits/half_turn.hpp>
#include <tarry/continuation/orbits/mirror_pass.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/continuation/orbits/steering.hpp>

#include <memory>

namespace tarry {

class OrbitCurve final : public System {
public:
    /// Where the critical pair nears the trivial multiplier, the system is too nearly singular below this
    /// angle.
    static constexpr double least_angle = 0.02;

    OrbitCurve(std::unique_ptr<PeriodicSystem> base, BranchKind kind);

    /// The unknowns, from those of an orbit whose critical multiplier has about this angle. Throws Failure.
    Vector start_at(const Vector& orbit, double angle);
    /// A change of the orbit's unknowns as one of these.
    [[nodiscard]] Vector change_of(const Vector& orbit) const;

    /// Says in which directions the orbits without a condition lie, where a guess would not show it.
    void set_plane(std::vector<Vector> directions) { plane_ = std::move(directions); }

    [[nodiscard]] PeriodicSystem& base() const { return *base_; }
    [[nodiscard]] BranchKind kind() const { return kind_; }
    /// The unknown cos(angle) of a torus point.
    [[nodiscard]] Slot cosine() const { return cosine_.value(); }

    /// The critical mode among the unknowns x. Empty while the curve is steered without it.
    [[nodiscard]] ComplexVector critical_mode(const Vector& x) const;

    /// What that mode breaks, if anything.
    [[nodiscard]] std::optional<Invariance> broken_invariance(const Vector& x) const;

    void set_reference(const Vector& guess) override;
    void rescale(const Vector& x) override;
    std::optional<StepFailure> residual(const ConstVectorView& x, VectorView out) override;
    std::optional<StepFailure> solve(const ConstVectorView& x, const Vector& border,
                                     const ConstVectorView& right, VectorView out, double tolerance) override;
    bool remesh(Vector& x, const Carried& others, int round) override;
    void note_stall() override;
    void align(Vector& x) override;
    bool moves_alike(const Vector& x, const Vector& other) override;
    std::optional<Corner> corner_ahead(const Vector& x, const Vector& tangent) override;
    std::optional<Corner> way_on_from(const Vector& x) override;
    [[nodiscard]] double step_limit() const override { return mirror_.step_limit(); }

private:
    [[nodiscard]] Eigen::Index values() const { return base_->collocation().size(); }
    [[nodiscard]] Eigen::Index mode_values() const { return (kind_ == BranchKind::torus ? 2 : 1) * values(); }
    [[nodiscard]] Eigen::Index extras() const { return layout_.scalars() - base_->layout().scalars(); }
    [[nodiscard]] Vector orbit_part(const ConstVectorView& x) const { return base_->orbit_in(x); }
    /// The mode's values, and the one more.
    [[nodiscard]] Vector mode_part(const ConstVectorView& x) const;
    [[nodiscard]] Vector joined(const Vector& orbit, const Vector& mode) const;

    [[nodiscard]] Twist twist_of(const Vector& mode) const;
    void set_weights();

    const LinearisedOrbit& linearise(ModeOperator& about, const Vector& orbit) const;
    const LinearisedOrbit& linearised_for_mode(const Vector& orbit);
    [[nodiscard]] Vector mode_residual(const LinearisedOrbit& orbit, const Vector& mode) const;
    Vector mode_residual_change(const ConstVectorView& x, const Vector& direction);
    [[nodiscard]] bool is_steered() const { return steering_ && steering_->is_on(); }
    Vector steered_change(const ConstVectorView& x, const Vector& border, const ConstVectorView& right,
                          double tolerance);
    [[nodiscard]] Vector with_mode(const Vector& orbit, double angle);
    void update_plane(const ConstVectorView& x, double tolerance);
    Vector solve_orbit(const Vector& orbit, const ConstVectorView& right, double tolerance);

    std::unique_ptr<PeriodicSystem> base_;
    BranchKind kind_;
    ModeOperator operator_;
    ModeOperator probe_;  ///< about orbits beside the present one
    PeriodicSolver solver_;
    std::optional<Steering> steering_;  ///< while it is on, the mode stands idle among the unknowns
    std::optional<Slot> cosine_;
    std::optional<Invariance> invariance_;
    MirrorPass mirror_;
    HalfTurn half_turn_;
    Vector reference_;
    Matrix normals_;  ///< the rows that fix the mode's size, and its phase or the orbit's

    Vector mode_residual_;  ///< at the point of the last solve
    /// The orthonormal directions in which the orbit stays one, what they do to the mode's residual, and
    /// where.
    std::vector<Vector> plane_;
    Matrix plane_changes_;
    Vector plane_at_;
};

}  // namespace tarry
