// Null vectors of an orbit's linearised equations, each by one solve with generic borders.
//
// The system's reference must be the orbit x. These functions throw Failure.
#pragma once

#include <tarry/continuation/orbits/periodic_system.hpp>

namespace tarry {

/// A pseudo-random change of the unknowns, of about unit length in the metric.
Vector generic_direction(const PeriodicSystem& system, unsigned seed);

/// The values of the mode of a multiplier that is simple and about that of `twist`. At a fold the
/// period changes with it, and that change follows the values.
Vector floquet_mode(PeriodicSystem& system, const Vector& x, const Twist& twist, bool at_fold = false);

/// Two changes (columns) that span the directions of both branches at a branch point. Nothing at any other.
std::optional<Matrix> singular_plane(PeriodicSystem& system, const Vector& x);

/// A change, with its variables at `tangent_phases` phases.
Vector sampled(const PeriodicSystem& system, const Vector& change);

}  // namespace tarry
