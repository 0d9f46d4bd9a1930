// The normal forms of folds of cycles, period doublings and torus points, after Kuznetsov, Govaerts, Doedel
// and Dhooge (2005). With a critical mode whose mean square is 1, and in the model's own time, the amplitude
// obeys
//
//   x' = b x^2 at a fold,   x' = c x^3 at a period doubling,   |z|' = d |z|^3 at a torus point.
#pragma once

#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/core/numbers/estimate.hpp>

namespace tarry {

/// The coefficient of such a bifurcation at the orbit x. Nothing where the form does not apply. The critical
/// `mode` of a doubling or a torus point may be given, if it is known.
std::optional<double> orbit_coefficient(PeriodicSystem& system, const Vector& x, const Special& special,
                                        const ComplexVector& mode = {});
/// Its error, from the same orbit in polynomials of a lower degree.
double orbit_coefficient_error(const PeriodicSystem& system, const Point& point, const Special& special,
                               double value);

/// "b", "c" or "d".
std::string orbit_coefficient_name(PointType type);
/// Records the coefficient and the criticality.
void set_orbit_form(Special& special, Estimate<double> coefficient);
/// All of that and the meaning, for a point of a branch of orbits.
void add_orbit_form(PeriodicSystem& system, const Vector& x, const Point& point, Special& special);

/// The q of a resonance 1:q with q up to 4, if the angle of a torus point is within `distance` of that.
std::optional<int> strong_resonance_near(double angle, double distance);

}  // namespace tarry
