// The rightmost characteristic roots of a steady state.
#pragma once

#include <tarry/spectra/characteristic.hpp>

#include <limits>
#include <span>
#include <vector>

namespace tarry {

struct Roots {
    /// So many stable roots are sought beyond the unstable ones.
    static constexpr int stable_sought = 6;

    /// With conjugates and repeats, by falling real part and then falling imaginary part. Each is a root of
    /// the characteristic matrix itself. There are fewer than were sought only if no more can be found.
    std::vector<Complex> values;
    /// How many have a real part above their error. They are the first of `values`, and a winding number
    /// confirms that none is missing. To keep them first, an uncertain root that would precede one of them is
    /// moved onto the imaginary axis, and its error grows by that distance.
    int unstable = 0;
    /// For each value, an estimate of its distance from the exact root, from its residual and its condition.
    std::vector<double> errors;
    /// How many lie within their error of the imaginary axis. All of them are in `values`.
    int uncertain = 0;
};

/// At least `count` roots, though none is sought left of the negative real part `leftmost`. `nearby` are
/// those of a similar matrix, if known. Throws Failure if the unstable roots cannot all be found.
Roots find_roots(const Characteristic& characteristic, int count = 0, std::span<const Complex> nearby = {},
                 double leftmost = -std::numeric_limits<double>::infinity());

}  // namespace tarry
