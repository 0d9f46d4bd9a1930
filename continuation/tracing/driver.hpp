// Pseudo-arclength continuation of any system.
#pragma once

#include <tarry/continuation/tracing/levels.hpp>
#include <tarry/continuation/tracing/observed_levels.hpp>

#include <functional>
#include <limits>
#include <string>
#include <vector>

namespace tarry {

/// Limits on one unknown.
struct Bound {
    std::string name;
    Slot unknown;
    double low = 0;
    double high = 0;
    End end = End::bound;
    double max_step = std::numeric_limits<double>::infinity();
    double max_relative_step = std::numeric_limits<double>::infinity();

    [[nodiscard]] double max_step_from(const Vector& x) const {
        return std::isinf(max_relative_step)
                   ? max_step
                   : std::min(max_step, max_relative_step * std::abs(unknown.of(x)));
    }
};

/// Gets the points of one direction so far. False ends that direction, as `max_points` would.
using GoesOn = std::function<bool(const std::vector<Point>&)>;

struct TraceOptions {
    std::vector<Bound> bounds;
    std::vector<Level> marks;
    std::vector<ObservedLevel> observed_marks;
    /// Values of the free parameters at which the branch may meet its own start, or that of another branch.
    std::vector<Vector> watched;
    bool may_close = false;
    int max_points = 0;
    std::function<bool(const Point&)> progress;
    GoesOn goes_on;
};

/// One direction of a branch, without the start.
struct HalfBranch {
    std::vector<Point> points;
    std::vector<Point> special;
    std::vector<Point> visits;  ///< at the watched values, and the bifurcation at its end
    End end = End::bound;
    std::vector<std::string> warnings;
    std::optional<Point> start;  ///< if that proves to be a special point
    BranchStatistics statistics;
};

/// Follows the branch from `start` in the direction of its tangent, beginning with a step of `first_step`.
HalfBranch trace(System& system, Monitor& monitor, const Solution& start, double first_step,
                 const TraceOptions& options);

}  // namespace tarry
