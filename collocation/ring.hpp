// The multipliers of a ring of like units that move in step.
//
// A perturbation is then a sum of waves round the ring, and each wave number has linear equations of the size
// of one unit. Together their multipliers crowd, and would need a Krylov space that grows with the ring.
#pragma once

#include <tarry/collocation/floquet.hpp>

namespace tarry {

/// As `floquet_multipliers`. Nothing unless the variables are listed unit by unit or kind by kind, a shift by
/// one unit leaves the linearised equations as they are, and there are enough units to gain by that.
std::optional<Multipliers> ring_multipliers(const LinearisedOrbit& orbit, const Matrix& rates,
                                            const Vector& scales, double discretisation_error,
                                            const Matrix& along_symmetry = {});

}  // namespace tarry
