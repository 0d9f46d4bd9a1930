// Roots or multipliers, as the detectors see them.
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <vector>

namespace tarry {

/// From the least stable.
struct Spectrum {
    std::vector<Complex> values;
    /// For each but those set aside, a number in (-1, 1) that is positive if it is unstable, and continuous
    /// along a branch.
    std::vector<double> margins;
    int unstable = 0;

    [[nodiscard]] double margin(int rank) const { return rank < std::ssize(margins) ? margins[rank] : -1; }
    /// Moves the value nearest to `critical` to the end, where no detector looks, and out of the count.
    void set_aside(Complex critical);
};

}  // namespace tarry
