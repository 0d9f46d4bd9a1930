// Brings approximate roots to the accuracy that rounding allows, and estimates the error of each.
#pragma once

#include <tarry/core/numbers/estimate.hpp>
#include <tarry/spectra/characteristic.hpp>

#include <vector>

namespace tarry {

/// The first `count` of `roots`, which hold conjugates and repeats and are sorted by falling real part. The
/// others serve as neighbours. The errors bound the distance in the complex plane.
std::vector<Estimate<Complex>> refined_roots(const Characteristic& characteristic, std::vector<Complex> roots,
                                             std::size_t count);

}  // namespace tarry
