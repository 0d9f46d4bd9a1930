// The rightmost characteristic roots of a steady state.
#pragma once

#include <tarry/spectra/characteristic.hpp>

#include <span>
#include <vector>

namespace tarry {

struct Roots {
    /// So many stable roots are sought beyond the unstable ones.
    static constexpr int stable_sought = 6;

    /// With conjugates and repeats, by falling real part and then falling imaginary part. Each is a root of
    /// the characteristic matrix itself. There are fewer than were sought only if no more can be found.
    std::vector<Complex> values;
    /// Proved by a winding number. A root within rounding error of the imaginary axis does not count.
    int unstable = 0;
};

/// At least `count` roots. `nearby` are those of a similar matrix, if known. Throws Failure if the unstable
/// roots cannot all be found.
Roots find_roots(const Characteristic& characteristic, int count = 0, std::span<const Complex> nearby = {});

}  // namespace tarry
