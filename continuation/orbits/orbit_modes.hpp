// Null vectors of an orbit's linearised equations, each by one solve with generic borders.
//
// The system's reference must be the orbit x. These functions throw Failure.
#pragma once

#include <tarry/continuation/orbits/periodic_system.hpp>

namespace tarry {

/// A change keeps the equations if it needs less than this of a forcing to do so.
inline constexpr double singular_gap = 3e-3;

/// A pseudo-random change of the unknowns, of about unit length in the metric.
Vector generic_direction(const PeriodicSystem& system, unsigned seed);

/// The values of the mode of a multiplier that is simple and about that of `twist`. At a fold the
/// period changes with it, and that change follows the values. `draw` picks the borders.
Vector floquet_mode(PeriodicSystem& system, const Vector& x, const Twist& twist, bool at_fold = false,
                    unsigned draw = 0);
/// The complex mode of the multiplier exp(i angle), as a function of the time in periods.
class TurningMode {
public:
    TurningMode(PeriodicSystem& system, const Vector& x, double angle);
    /// Of the variables, at any time from 0 on.
    ComplexVector operator()(double time) const;

private:
    double angle_;
    int variables_;
    PiecewisePolynomial parts_;
};

/// Whether a double multiplier 1 or -1 has two modes, as it does if they are of different symmetries.
bool has_two_modes(PeriodicSystem& system, const Vector& x, double multiplier);

/// At a branch point, changes (columns) that span the directions of both families of orbits: one more than
/// there are free parameters. Nothing at any other orbit.
std::optional<Matrix> singular_plane(PeriodicSystem& system, const Vector& x, double gap = singular_gap);

/// The same as a test, for the unknowns of any system that extends this one. It sets the reference itself.
bool is_branch_point(PeriodicSystem& system, const Vector& extended, double gap = singular_gap);

/// A change, with its variables at `tangent_phases` phases.
Vector sampled(const PeriodicSystem& system, const Vector& change);

}  // namespace tarry
