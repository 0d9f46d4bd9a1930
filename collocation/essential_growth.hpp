// The leading terms of an orbit's linearised equations, which are all that fast perturbations feel.
//
// They make a difference equation with periodic coefficients. Its growth rate gives the circle within which
// the monodromy operator has its essential spectrum.
#pragma once

#include <tarry/collocation/linearised.hpp>

#include <optional>

namespace tarry {

/// Whether the equations can be solved for the derivatives and the algebraic variables all along the orbit.
bool has_index_one(const LinearisedOrbit& orbit);

/// The growth rate in unscaled time, or nothing if no loop of leading terms has a lag. Where the coefficients
/// vary and several delays couple several variables, it is the bound that their absolute values give.
std::optional<double> essential_growth(const LinearisedOrbit& orbit);

}  // namespace tarry
