// The bifurcations of steady states, with their normal forms.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/spectra/steady_field.hpp>

namespace tarry {

/// Whether the steady state persists on all sides of a zero root, so that branches cross and do not fold.
bool is_on_branch_point(const SteadyField& field);

/// Gives `special`, which has its type and frequencies, the normal form at the point that `field` last
/// evaluated, unless that is not finite. `unstable` roots lie beside the critical ones.
Special with_normal_form(Special special, const SteadyField& field, int unstable);

/// Adds to the error of each coefficient how much it differs at the point that `beside` last evaluated.
void widen_errors(Special& special, const SteadyField& beside, int unstable);

}  // namespace tarry
