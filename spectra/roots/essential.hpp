// The real part that the chains of roots of a neutral or difference equation approach.
// At high frequencies only the leading terms are left, so it is the strong abscissa of those.
#pragma once

#include <tarry/spectra/characteristic.hpp>

#include <optional>

namespace tarry {

/// Nothing if no loop of leading terms has a lag. Throws Failure if the index is above one.
std::optional<double> essential_of(const Characteristic& characteristic);

}  // namespace tarry
