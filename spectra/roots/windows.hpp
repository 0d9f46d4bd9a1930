// All roots within a rectangle, for equations that have infinitely many to its right or above it.
//
// The characteristic matrix is in explicit form, and time is in units of the longest lag. `nearby` are
// guesses. These functions throw Failure.
#pragma once

#include <tarry/spectra/characteristic.hpp>

#include <vector>

namespace tarry {

/// A frequency beyond which only the chains of a neutral equation can be unstable, and only near `essential`
/// = 0 or above it.
double chain_frequency(const Characteristic& characteristic, double essential);

struct RootWindow {
    std::vector<Complex> roots;  ///< by falling real part
    double left = 0;
    /// Of a strip: the winding number of its right edge, which changes as if it counted the roots beyond.
    int beyond = 0;
};

/// From a little left of the imaginary axis, and up to about this frequency.
RootWindow roots_below(const Characteristic& characteristic, double frequency,
                       const std::vector<Complex>& nearby);

/// In a strip about the imaginary axis. Lags may be negative.
RootWindow roots_in_strip(const Characteristic& characteristic, const std::vector<Complex>& nearby);

}  // namespace tarry
