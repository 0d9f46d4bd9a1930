// The bifurcations of steady states, with their normal forms.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/continuation/steady/steady_system.hpp>

namespace tarry {

/// A parameter does not force the mode of a zero root if it does so by this part of its terms.
constexpr double lost_forcing = 1e-7;

/// Whether the steady state persists on all sides of its zero root, so that branches cross there and do not
/// fold.
bool persists_at_zero_root(const SteadyField& field, double within = lost_forcing);

/// Gives `special`, which has its type and frequencies, the normal form at the point that `field` last
/// evaluated, unless that is not finite. `unstable` roots lie beside the critical ones.
Special with_normal_form(Special special, const SteadyField& field, int unstable);

/// The unknowns x of the special point may be off by `shift`. Adds what that changes to the errors of its
/// coefficients, and takes back what it no longer supports.
void widen_errors(Point& point, SteadySystem& system, const Vector& x, const Vector& shift);

}  // namespace tarry
