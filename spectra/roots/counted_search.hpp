// Finds roots until they are as many as a winding number counts. Time is in units of the longest lag.
#pragma once

#include <tarry/spectra/roots/envelope.hpp>

#include <optional>
#include <vector>

namespace tarry {

/// A chain has a pair of roots for each 2 pi of it.
inline constexpr double max_root_height = 5e4;
/// Further left, exp(-lambda tau) leaves the range of doubles.
inline constexpr double leftmost_line = -300;
/// The height of the contour grows as 1 / |essential|, and beyond this only a part of it is walked.
inline constexpr double tallest_certain_count = 1e4;

/// At least `count` roots from the right, but none that lies left of `leftmost` is sought. `unstable_height`
/// is the root_height of the imaginary axis. Throws Failure.
std::vector<Complex> counted_roots(const Characteristic& characteristic, double unstable_height, int count,
                                   double leftmost, const std::vector<Complex>& guesses);

struct BoundedRoots {
    std::vector<Complex> values;
    /// If they are fewer than were sought, the line right of which none is missing.
    std::optional<double> complete_from;
};
/// The same for a matrix with leading terms, whose chains lie at `essential`.
BoundedRoots counted_roots(const Characteristic& characteristic, const Envelope& envelope, double essential,
                           int count, double leftmost, const std::vector<Complex>& guesses);

}  // namespace tarry
