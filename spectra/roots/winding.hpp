// Counting roots by the argument principle.
#pragma once

#include <tarry/spectra/characteristic.hpp>

#include <optional>
#include <vector>

namespace tarry {

/// No root with a real part of `line` or more has an imaginary part as large as this. For a matrix without
/// leading terms.
double root_height(const Characteristic& characteristic, double line);

/// No root has a real part as large as this, which is positive.
double root_width(const Characteristic& characteristic);

struct Winding {
    /// A point of the contour, with the derivative of log det there.
    struct Sample {
        Complex lambda;
        Complex log_slope;
    };

    int roots = 0;
    std::vector<Sample> samples;
};

/// The number of roots right of `line`, with multiplicity. Each step along the contour is short enough that
/// the determinant provably cannot pass round zero unseen. Gives nothing if a root lies on the line, or if
/// the contour needs more than `max_steps`. Time is in units of the longest lag.
std::optional<Winding> count_roots(const Characteristic& characteristic, double line, int max_steps);

/// The same for those below `height`, of a matrix in explicit form that may have leading terms.
std::optional<Winding> count_roots_below(const Characteristic& characteristic, double line, double height,
                                         int max_steps);

/// What would be that count, from a walk up the line alone, at whose top the diagonal must dominate. Lags may
/// be negative, and then only the difference between two lines is a number of roots.
std::optional<Winding> winding_along(const Characteristic& characteristic, double line, double height,
                                     int max_steps);

/// A few more samples, above and to the right of all roots below `height`, where the count itself needs none.
std::vector<Winding::Sample> samples_beyond(const Characteristic& characteristic, double line, double height);

}  // namespace tarry
