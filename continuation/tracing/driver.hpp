// Pseudo-arclength continuation of any system.
#pragma once

#include <tarry/continuation/tracing/bounds.hpp>
#include <tarry/continuation/tracing/levels.hpp>
#include <tarry/continuation/tracing/observed_levels.hpp>

#include <functional>
#include <string>
#include <vector>

namespace tarry {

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
    /// The test functions one step from the start the other way. They tell whether a zero lies right on it.
    std::vector<Estimate<double>> tests_behind;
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
    std::vector<Estimate<double>> first_tests;  ///< after one step
};

/// Follows the branch from `start` in the direction of its tangent, beginning with a step of `first_step`.
HalfBranch trace(System& system, Monitor& monitor, const Solution& start, double first_step,
                 const TraceOptions& options);

}  // namespace tarry
