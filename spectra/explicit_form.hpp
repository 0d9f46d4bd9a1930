// A characteristic matrix solved for the present values of its derivatives and algebraic variables.
#pragma once

#include <tarry/spectra/characteristic.hpp>

namespace tarry {

/// The matrix times a constant one, and so with the same roots. No term reads a derivative or an algebraic
/// variable without a lag, but for a -1 on the diagonal of each algebraic row. Throws Failure if the index is
/// above one.
Characteristic explicit_form(const Characteristic& characteristic);

/// The sign of that constant's determinant, which changes where the index rises. 0 if it is above one.
int orientation_of(const Characteristic& characteristic);

/// Says that the index is above one.
constexpr const char* higher_index =
    "the equations cannot be solved for their derivatives and algebraic variables, so their index is above "
    "one";

}  // namespace tarry
