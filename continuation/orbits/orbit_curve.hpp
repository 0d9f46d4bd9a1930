// The defining systems of folds of cycles, period doublings and torus points: an orbit with a critical mode.
//
// The unknowns are the orbit's values, the mode's, one more that is not needed at a period doubling, the
// period and the free parameters. At a fold that one is the mode's change of the period, and at a torus point
// the cosine of the angle. With one free parameter the solution is a point, and with two a curve.
#pragma once

#include <tarry/collocation/mode_operator.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>

#include <memory>

namespace tarry {

class OrbitCurve final : public System {
public:
    /// The places before the last unknown at which a curve has its cosine.
    static constexpr int cosine_from_end = 3;
    /// Where the critical pair nears the trivial multiplier, the system is too nearly singular below this
    /// angle.
    static constexpr double least_angle = 0.02;

    OrbitCurve(std::unique_ptr<PeriodicSystem> base, BranchKind kind);

    /// The unknowns, from those of an orbit whose critical multiplier has about this angle. Throws Failure.
    Vector start_at(const Vector& orbit, double angle);
    /// A change of the orbit's unknowns as one of these.
    [[nodiscard]] Vector change_of(const Vector& orbit) const;
    /// The unknowns x with those of another orbit.
    [[nodiscard]] Vector with_orbit(const Vector& x, const Vector& orbit) const {
        return joined(orbit, mode_part(x));
    }
    /// Says in which directions the orbits without a condition lie, where a guess would not show it.
    void set_plane(std::vector<Vector> directions) { plane_ = std::move(directions); }

    [[nodiscard]] int free_parameters() const override { return base_->free_parameters(); }
    [[nodiscard]] double longest_threshold() const override { return base_->longest_threshold(); }
    void anchor(const Vector& guess) override;
    [[nodiscard]] const Scales& scales() const override { return scales_; }
    [[nodiscard]] NewtonOptions newton_options() const override { return base_->newton_options(); }
    [[nodiscard]] double resolution() const override { return 10 * base_->resolution(); }

    std::optional<Setback> residual(const ConstVectorView& x, VectorView out) override;
    std::optional<Setback> solve(const ConstVectorView& x, const Vector& border, const ConstVectorView& right,
                                 VectorView out, double tolerance) override;

    bool remesh(Vector& x, std::span<Vector* const> others, int round) override;
    Station analyse(const Vector& x, const Station* nearby) override;
    std::optional<Special> classify(Station& station, const Crossing& crossing) override;

    void accept(const Station& station) override;
    [[nodiscard]] double step_limit(const Station& last) const override;
    std::optional<Ending> ending(const Station& last) override;
    [[nodiscard]] std::optional<Setback> obstacle(const Station& last) const override;

private:
    [[nodiscard]] Eigen::Index values() const { return base_->collocation().size(); }
    [[nodiscard]] Eigen::Index mode_values() const { return (kind_ == BranchKind::torus ? 2 : 1) * values(); }
    [[nodiscard]] Eigen::Index extras() const { return kind_ == BranchKind::period_doubling ? 0 : 1; }
    [[nodiscard]] Eigen::Index extra_index() const { return values() + mode_values(); }
    [[nodiscard]] Vector orbit_part(const ConstVectorView& x) const;
    /// The mode's values, and the one more.
    [[nodiscard]] Vector mode_part(const ConstVectorView& x) const;
    [[nodiscard]] Vector joined(const Vector& orbit, const Vector& mode) const;
    [[nodiscard]] Station orbit_station(const Station& station) const;
    [[nodiscard]] Twist twist_of(const Vector& mode) const;
    void set_weights();

    const LinearisedOrbit& linearise(ModeOperator& about, const Vector& orbit) const;
    [[nodiscard]] Vector mode_residual(const LinearisedOrbit& orbit, const Vector& mode) const;
    Vector mode_residual_change(const ConstVectorView& x, const Vector& direction);
    void update_plane(const ConstVectorView& x, double tolerance);
    Vector solve_orbit(const Vector& orbit, const ConstVectorView& right, double tolerance);
    std::optional<Ending> at_unit_multiplier(const Station& last);

    std::unique_ptr<PeriodicSystem> base_;
    BranchKind kind_;
    ModeOperator operator_;
    ModeOperator probe_;  ///< about orbits beside the present one
    PeriodicSolver solver_;
    Scales scales_;
    Vector anchor_;
    Matrix normals_;  ///< the rows that fix the mode's size, and its phase or the orbit's

    Vector mode_residual_;  ///< at the point of the last solve
    /// The orthonormal directions in which the orbit stays one, what they do to the mode's residual, and
    /// where.
    std::vector<Vector> plane_;
    Matrix plane_changes_;
    Vector plane_at_;
};

}  // namespace tarry
