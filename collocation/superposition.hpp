// Solutions of the linearised equations on an open stretch of time, as a basis that stays well conditioned.
//
// Forward in time all solutions turn towards the one that grows fastest. So they are made orthogonal again,
// over all the time that has passed, whenever they have grown (after Godunov and Conte).
#pragma once

#include <tarry/collocation/forward_solver.hpp>

namespace tarry {

/// A right side has the layout of the values. Its entries at the nodes before the first interval that is
/// solved for give the history.
struct Superposition {
    /// The last has the last right side, and multiples of the others. The rest span all that do without it.
    Matrix solutions;
    /// For each solution (column), its multiple of each right side.
    Matrix weights;
};

/// Solves from the interval `opening` on. Any multiples of the `free_histories` may be added to a history.
/// `units` has the size of each value, and each right side but the last should be of about that effect.
Superposition superpose(ForwardSolver& forward, int opening, const Matrix& free_histories,
                        const Matrix& rights, const Vector& units);

}  // namespace tarry
