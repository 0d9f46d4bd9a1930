// The defining system of periodic orbits. The unknowns are the values on the mesh, one for each phase
// condition, and the free parameters. The equations are those of collocation, and the phase conditions.
//
// Where the orbit has sharp features or switches, the mesh moves with them, and its widths stand after the
// values. Each linear solve chooses their change, and their equations, like the one for the phase, always
// hold.
//
// Each condition frees one unknown. A shift of time frees the period; a forced orbit has no such phase to
// choose, and holds its period to a multiple of the forcing's. A move of the frame frees its frequency.
// The values of an angle that goes round are its periodic part.
#pragma once

#include <tarry/collocation/collocation.hpp>
#include <tarry/collocation/motion.hpp>
#include <tarry/collocation/periodic_solver.hpp>
#include <tarry/collocation/scales.hpp>
#include <tarry/continuation/problem.hpp>
#include <tarry/continuation/tracing/system.hpp>

#include <memory>
#include <optional>

namespace tarry {

class PeriodicSystem final : public System {
public:
    /// Variations in variable i are judged against sizes[i] where it does not vary. Steps are measured as if
    /// it varied by at least spans[i].
    PeriodicSystem(Problem problem, Mesh mesh, Vector sizes, Vector spans);

    [[nodiscard]] const Mesh& mesh() const { return collocation_->mesh(); }
    [[nodiscard]] const Collocation& collocation() const { return *collocation_; }
    [[nodiscard]] const Problem& problem() const { return problem_; }
    [[nodiscard]] Slot period() const { return period_; }
    [[nodiscard]] int conditions() const { return layout_.scalars() - free_parameters(); }
    /// How many unknowns are values and widths, and how many equations there are.
    [[nodiscard]] Eigen::Index profile_size() const {
        return collocation_->size() + (moves_ ? mesh().intervals() : 0);
    }
    [[nodiscard]] Eigen::Index equations() const { return profile_size() + conditions(); }
    /// Throws StepFailure if an interval has collapsed.
    [[nodiscard]] Mesh mesh_of(const ConstVectorView& x) const;
    [[nodiscard]] bool mesh_moves() const { return moves_ || jumps_move_; }
    [[nodiscard]] bool is_forced() const { return collocation_->field().is_forced; }
    /// How many of the forcing's periods the orbits span.
    [[nodiscard]] int forcing_periods() const { return forcing_periods_; }
    /// A vector of the shape of the unknowns without its widths, as linear problems on the fixed mesh have
    /// it.
    [[nodiscard]] Vector without_widths(const ConstVectorView& vector) const;
    /// Such a change of the orbit x, as a change of the unknowns.
    Vector moving(const Vector& x, const Vector& change);
    /// The row of each condition (column), without widths.
    [[nodiscard]] auto phase_rows() const { return rows_.leftCols(conditions()); }
    /// How each channel (column) changes at the nodes as the frame moves the orbit x. Empty without a frame.
    [[nodiscard]] Matrix along_symmetry(const Vector& x) const;
    /// As in carrier.hpp, for the orbit to which the branch has advanced.
    [[nodiscard]] int carrier_turns() const { return carrier_turns_; }
    /// Whether angles gain whole turns along the orbit.
    [[nodiscard]] bool goes_round() const { return !problem_.lowering.turns.empty(); }

    /// For a system that extends this one, and cannot follow a change to logarithms.
    void keep_variables() { may_take_logarithms_ = false; }

    /// For a branch that leaves the orbit x, and its symmetry: the mesh keeps that.
    void keep_symmetry(const Vector& x);
    /// Whether the orbit x is near a symmetry that shifts time, which its mesh has.
    [[nodiscard]] bool has_symmetric_mesh(const Vector& x) const;

    /// The unknowns of an orbit.
    Vector unknowns(const Point& orbit);
    /// Those of one with these variables at the nodes, or their logarithms as the problem's lowering says.
    Vector unknowns(const Vector& variables, double period, const Model& model);
    /// The variables (columns) at the nodes.
    [[nodiscard]] Eigen::Map<const Matrix> variables(const ConstVectorView& x) const;
    /// These unknowns within those of a system that extends this one, and the reverse.
    [[nodiscard]] Vector orbit_in(const ConstVectorView& extended) const;
    [[nodiscard]] Vector with_orbit(Vector extended, const Vector& orbit) const;
    /// The orbit x without its multipliers.
    [[nodiscard]] Point point_at(const Vector& x) const;

    /// Of each variable: its typical size; its maximum less its minimum; the largest of those on the branch;
    /// and its unit in the metric.
    [[nodiscard]] const Vector& sizes() const { return sizes_; }
    [[nodiscard]] Vector swings_of(const Vector& x) const;
    [[nodiscard]] const Vector& widest_swings() const { return widest_; }
    [[nodiscard]] auto metric_units() const { return metric_.head(sizes_.size()); }
    [[nodiscard]] LocalScales local_scales_of(const Vector& x) const;
    /// By which factor the residual on each interval may be larger, since it acts only briefly.
    [[nodiscard]] Vector leniency() const;

    /// Linearises the equations about x. These throw StepFailure.
    const LinearisedOrbit& linearised(const Vector& x);
    const Inspection& inspection(const Vector& x);
    /// The error on each interval, relative to the scales.
    Vector interval_errors(const Vector& x);
    /// For the orbit last linearised. Null if the equations of an interval are singular.
    ForwardSolver* prepared_solver();
    /// Solves any bordered system about that orbit. False if it is singular.
    bool solve_bordered(const BorderedSystem& system, const ConstVectorView& right, const VectorView& out,
                        double tolerance);
    /// As solve(), with a border (column) for each free parameter.
    std::optional<StepFailure> solve_within(const ConstVectorView& x, const Matrix& borders,
                                            const ConstVectorView& right, VectorView out, double tolerance);
    /// Until the mesh changes, those solves give changes whose product with `row` is 0, though the equations
    /// are singular across it. The row has the values alone.
    void restrict_changes(Vector row) { restriction_ = std::move(row); }
    /// Changes to a mesh with a switch wherever the rates along the guess x jump.
    void place_switches(Vector& x);
    /// Fails if the orbit x has come to cross a switch that it did not.
    void require_no_new_switch(const Vector& x);

    void set_reference(const Vector& guess) override;
    void rescale(const Vector& x) override;
    std::optional<StepFailure> residual(const ConstVectorView& x, VectorView out) override;
    std::optional<StepFailure> solve(const ConstVectorView& x, const Vector& border,
                                     const ConstVectorView& right, VectorView out, double tolerance) override;
    bool remesh(Vector& x, const Carried& others, int round) override;
    void align(Vector& x) override;
    bool moves_alike(const Vector& x, const Vector& other) override;
    std::optional<Corner> corner_ahead(const Vector& x, const Vector& tangent) override;

private:
    [[nodiscard]] Eigen::Map<const Matrix> channels(const ConstVectorView& x) const;
    /// For each channel, the range that errors are relative to.
    [[nodiscard]] Vector ranges_of(const Vector& x) const;
    /// The scales of errors, raised so that `tolerance` times them is not below the rounding error at x.
    [[nodiscard]] Matrix above_rounding(const LocalScales& local, const Vector& x, double tolerance) const;
    void set_weights(const Vector& x);
    std::optional<StepFailure> evaluate(const ConstVectorView& x);
    /// Makes the mesh that of x. False if that is none.
    bool place_mesh(const ConstVectorView& x);
    void change_mesh(Mesh better, Vector& x, const Carried& others);
    std::vector<double> loose_switches(const Vector& x);
    /// By which part the period of a forced orbit is too long. Its derivative takes the phase condition's
    /// row.
    [[nodiscard]] double period_excess(const ConstVectorView& x) const;
    void set_period_row(const ConstVectorView& x);
    /// Sets the rows of the conditions, and gives the scales of their unknowns.
    Vector set_phase_rows(const Vector& x, const ConstVectorView& ranges);
    /// The mesh stays where time itself, or an angle, fixes the phase of each point.
    [[nodiscard]] bool may_move_mesh() const { return !is_forced() && !goes_round(); }
    void place_jumps(Vector& x);
    /// The mesh, stretched so that its switches lie on the jumps of the forcing at the parameters of x.
    [[nodiscard]] Mesh on_jumps_of(const Mesh& mesh, const ConstVectorView& x) const;
    /// The derivatives of the equations by the free parameters, with the jumps moving. Empty if they are
    /// undefined.
    Matrix columns_with_jumps(const ConstVectorView& x);
    /// How many times the mesh is to repeat.
    [[nodiscard]] int mesh_order(const Vector& x, double misfit) const;
    /// Nothing if `plain` can stay as it is.
    [[nodiscard]] std::optional<Mesh> symmetric_mesh(const Mesh& plain, const Vector& x) const;
    /// None if x has no mesh.
    [[nodiscard]] std::vector<Image> images(const Vector& x) const;
    /// How much further the images move than their points do, as the orbit x takes this change.
    [[nodiscard]] std::vector<double> image_lags(const Vector& x, const Vector& change,
                                                 const std::vector<Image>& before) const;
    const MeshMotion& motion(const Vector& x);
    /// With `rows_`, on the fixed mesh.
    bool solve_for_change(const Vector& right, Vector& change, double tolerance);
    bool holds_mesh(const ConstVectorView& residual);
    /// False if no variable has come to need its logarithm.
    bool take_logarithms(Vector& x, const Carried& others);

    Problem problem_;
    std::unique_ptr<Collocation> collocation_;
    bool moves_;
    bool may_take_logarithms_ = true;
    int kept_order_ = 1;
    int forcing_periods_ = 0;
    bool jumps_move_ = false;
    int carrier_turns_ = 0;
    Slot period_;
    ForwardSolver forward_;
    PeriodicSolver solver_;

    /// Of the last orbit evaluated.
    Vector evaluated_at_;
    std::optional<bool> forward_is_regular_;
    std::optional<Inspection> inspection_;
    std::optional<MeshMotion> motion_;

    Vector reference_;
    double last_residual_ = 0;  ///< of the Newton steps since then, or 0 once they have been slow

    Matrix rows_;  ///< the phase conditions, and then the borders
    Vector restriction_;
    Vector sizes_;
    Vector spans_;
    Vector first_means_;
    Vector widest_;
    Vector metric_;  ///< each variable's unit in the metric, and then the period's
};

}  // namespace tarry
