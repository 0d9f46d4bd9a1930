// The rightmost characteristic roots of a steady state.
#pragma once

#include <tarry/core/numbers/estimate.hpp>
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

    // These are for matrices with leading terms.
    std::optional<double> essential;
    /// Left of this real part some roots may be missing between those in `values`.
    double complete_from = -std::numeric_limits<double>::infinity();
    /// Above this frequency only the chains are unstable, as they near the axis.
    double chain_frequency = std::numeric_limits<double>::infinity();
    /// If the chains lie too near the axis or beyond it, roots of higher frequencies are left out.
    std::optional<double> counted_up_to;
};

/// With advances there are infinitely many roots on both sides. These are all in a strip about the axis.
struct AxisRoots {
    std::vector<Estimate<Complex>> roots;  ///< in the order of Roots::values
    /// A winding number that rises by one for each root that leaves the strip to the right. It may be
    /// negative.
    int beyond = 0;
};

/// At least `count` roots, though none is sought left of the negative real part `leftmost`. `nearby` are
/// those of a similar matrix, if known. Throws Failure if the unstable roots cannot all be found.
Roots find_roots(const Characteristic& characteristic, int count = 0, std::span<const Complex> nearby = {},
                 double leftmost = -std::numeric_limits<double>::infinity());

/// Throws Failure.
AxisRoots find_axis_roots(const Characteristic& characteristic, std::span<const Complex> nearby = {});

}  // namespace tarry
