// The error estimate of one Floquet multiplier.
#pragma once

#include <tarry/collocation/forward_solver.hpp>
#include <tarry/core/algebra/eigenpair.hpp>

namespace tarry {

/// What a multiplier's eigenfunction shows when it is followed round the period.
struct ModeQuality {
    int pieces = 1;  ///< into which the period is cut
    /// The sum of `resolution_error` over the pieces.
    double resolution = 0;
    /// The part along the flow that it gains in each piece, relative to the rest of it, summed over the
    /// pieces.
    double shear = 0;
};

/// The relative error that the solution in `forward` gathers from interval `begin` to before `end`. A
/// perturbation can vary much faster than the orbit, for which the mesh was chosen. `scales` has the size of
/// each value on the mesh.
double resolution_error(ForwardSolver& forward, const Vector& scales, int begin, int end);

/// The relative error on each interval of a perturbation that has settled towards the leading modes. A forced
/// orbit may be flat, and so say nothing of the mesh that its multipliers need.
Vector perturbation_errors(ForwardSolver& forward, const Vector& scales);

/// `pair` belongs to the monodromy operator with the flow projected out, and `orbit_error` is relative.
double multiplier_error(const Eigenpair& pair, const ModeQuality& mode, double orbit_error);

}  // namespace tarry
