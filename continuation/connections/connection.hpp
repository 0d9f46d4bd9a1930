// The defining system of a cycle of connecting orbits, each of which is a leg from one saddle to the next. A
// homoclinic orbit is a cycle of one leg.
//
// Each leg has a phase condition, and an unknown forcing that opens a gap in it (after Lin 1990). One sum of
// the gaps is zero, which fixes one parameter. A symmetry or an invariant subspace must close the other gaps.
// The unknowns are the values of each leg, the gaps, and the free parameters.
#pragma once

#include <tarry/collocation/collocation.hpp>
#include <tarry/collocation/forward_solver.hpp>
#include <tarry/continuation/connections/passages.hpp>
#include <tarry/continuation/connections/timeline.hpp>
#include <tarry/continuation/tracing/system.hpp>

#include <deque>

namespace tarry {

class Connection final : public System {
public:
    /// Cuts an orbit into legs at its passages, of which there must be some.
    Connection(Problem problem, const Point& orbit, const std::vector<Passage>& passages);

    [[nodiscard]] const Problem& problem() const { return problem_; }
    /// The unknowns of that orbit, until the first change of mesh.
    [[nodiscard]] const Vector& first_guess() const { return first_guess_; }

    /// Where each leg starts. This and the next three throw StepFailure.
    const std::vector<Saddle>& saddles_at(const Vector& x);
    /// The legs joined into a closed orbit, with no multipliers. Fails if one of them has a gap.
    Point point_at(const Vector& x);
    /// The greatest distance of an end from its saddle.
    double end_distance(const Vector& x);
    /// What the mesh and the finite time leave in the first parameter, with any second one held.
    /// `orbit_error` is that of its point.
    double parameter_error(const Vector& x, double orbit_error);
    /// How the variables differ from the saddles that they leave.
    Vector excursion(const Vector& x);

    void set_reference(const Vector& guess) override;
    void rescale(const Vector& x) override;
    std::optional<StepFailure> residual(const ConstVectorView& x, VectorView out) override;
    std::optional<StepFailure> solve(const ConstVectorView& x, const Vector& border,
                                     const ConstVectorView& right, VectorView out, double tolerance) override;
    bool remesh(Vector& x, const Carried& others, int round) override;

private:
    struct Leg {
        Leg(const Problem& problem, Timeline its_timeline);
        void set_timeline(Timeline other);
        /// Its part of the unknowns, or of any vector of their shape.
        template <class Unknowns>
        [[nodiscard]] auto of(Unknowns& x) const {
            return x.segment(offset, collocation.size());
        }

        Timeline timeline;
        Collocation collocation;
        ForwardSolver forward;
        Eigen::Index offset = 0;
        Projection projection;  ///< at the unknowns last evaluated
        /// These are taken from the reference.
        Vector units;
        Vector phase_row;
        Vector forcing;
    };

    [[nodiscard]] Eigen::Index values() const {
        return legs_.back().offset + legs_.back().collocation.size();
    }
    [[nodiscard]] int count() const { return static_cast<int>(legs_.size()); }
    [[nodiscard]] int variables() const { return static_cast<int>(sizes_.size()); }
    /// The variables (columns) at the nodes of a leg.
    [[nodiscard]] Eigen::Map<const Matrix> variables_of(const Leg& leg, const ConstVectorView& x) const;
    [[nodiscard]] Vector ranges_at(const Vector& x) const;
    [[nodiscard]] const Saddle& end_of(int leg) const {
        return leg + 1 < count() ? saddles_[leg + 1] : last_saddle_;
    }
    [[nodiscard]] Tail tail(int leg, Tail::Side side, const Vector& x) const;

    void evaluate(const ConstVectorView& x);
    [[nodiscard]] Vector boundary_residual(int leg, const ConstVectorView& x, const Vector& from,
                                           const Vector& to) const;
    /// The derivatives of a leg's equations by its gap and by the parameters, in units of those.
    Matrix columns_of(int leg, const ConstVectorView& x);
    Vector solved(const ConstVectorView& x, const Vector& border, const ConstVectorView& right);
    /// How far neglected spirals make the first parameter swing.
    double winding(const Vector& x, const Vector& border);
    /// On each interval from the opening on, relative to the ranges.
    Vector errors_of(Leg& leg, const Vector& x);
    std::optional<std::vector<double>> better_times(int leg, const Vector& x, int round);
    void set_weights(const Vector& x);

    Problem problem_;
    std::vector<int> turns_;
    Vector gains_;
    Vector sizes_;
    SaddleFinder finder_;
    std::deque<Leg> legs_;
    Vector first_guess_;
    Vector reference_;
    Vector widest_;  ///< each variable's range so far
    Vector metric_;

    Vector evaluated_at_;
    std::vector<Saddle> saddles_;
    Saddle last_saddle_;  ///< the first again, after the whole turns of the angles
};

}  // namespace tarry
