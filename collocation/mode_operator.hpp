// The linearised equations, as part of a larger system whose unknowns include the orbit.
#pragma once

#include <tarry/collocation/collocation.hpp>
#include <tarry/collocation/forward_solver.hpp>

namespace tarry {

/// The exact linearisation jumps, by the error of the orbit's slope, when a delayed time passes a mesh point,
/// and Newton's method cannot cross such a jump. This one reads continuous slopes.
class ModeOperator {
public:
    ModeOperator(const Model& model, const Lowering& how, Mesh mesh);

    [[nodiscard]] const Collocation& collocation() const { return collocation_; }
    void set_mesh(Mesh mesh);
    /// If no coefficient reads one, its terms are those of the exact linearisation.
    [[nodiscard]] bool reads_slopes() const { return reads_slopes_; }

    /// About the orbit with these values. Throws Failure if it is undefined.
    const LinearisedOrbit& linearise(const ConstVectorView& values, double period,
                                     const std::vector<double>& parameters);
    /// For that orbit, or null if an interval's equations are singular.
    ForwardSolver* prepared_solver();

private:
    Collocation collocation_;
    bool reads_slopes_;
    ForwardSolver forward_;
    Vector linearised_at_;
};

}  // namespace tarry
