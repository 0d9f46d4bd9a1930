// Locates what the detector proposes within a step, tests it, and says how exact its place is.
#pragma once

#include <tarry/continuation/tracing/tracks.hpp>

#include <optional>
#include <vector>

namespace tarry {

/// A solution at which some function along the step is zero.
struct Zero {
    Solution solution;
    double spread = 0;    ///< the error of its position
    bool is_true = true;  ///< false if the function only jumps over zero there, or has a pole
};

/// `turn` tells whether the branch may be crossing another there.
Zero locate_crossing(const Segment& step, const Track& track, Turn turn);

/// Where the branch turns back in its parameter.
Zero locate_turn(const Segment& step);

/// The special points at the zeros of one of the monitor's test functions. That may have a pole at each of
/// the `crossings`, so its zeros are sought between them. `last_clear` carries its last value with a sure
/// sign from step to step, and is 0 at first.
std::vector<Solution> locate_zeros(const Segment& step, std::size_t test,
                                   const std::vector<Solution>& crossings, double& last_clear);

/// Gives a special point the errors that follow from that of its position, and from those of the equations.
void add_errors(const Segment& step, Solution& special, double spread);
/// The same for one at which an unknown is held.
void add_errors(const Segment& step, Solution& special, Slot held);

}  // namespace tarry
