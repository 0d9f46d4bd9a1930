// Scales for variables that are exactly zero, and so have none of their own.
#pragma once

#include <tarry/spectra/steady_field.hpp>

namespace tarry {

/// `sizes` with each zero replaced: by the change of that variable which alters some coefficient or delay of
/// the linearised equations by half, or failing that by what its couplings to the others suggest.
Vector with_natural_sizes(Vector sizes, SteadyField field, const Vector& state);

}  // namespace tarry
