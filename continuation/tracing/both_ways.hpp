// A whole branch: both directions from its start.
#pragma once

#include <tarry/continuation/tracing/setup.hpp>

#include <functional>
#include <vector>

namespace tarry {

struct Traced {
    Branch branch;
    /// Solutions that it has at the watched parameters, and the bifurcations at its ends.
    std::vector<Point> visits;
    /// The point at which it began, if another curve of its kind passes there.
    std::optional<Point> left_sideways;
    /// If it began at the tip of a tongue: whether it is the second edge.
    std::optional<bool> is_second_edge;
};

/// Joins one direction to the start, or to the other direction.
void append_half(Traced& traced, HalfBranch half, bool backward);

/// `make_setup` is called for each direction. The branch notes its solutions at the `watched` values of the
/// free parameters. Its kind is left to the caller.
Traced trace_both_ways(const std::function<Setup()>& make_setup, const Options& options,
                       std::vector<Vector> watched = {}, bool may_close = true, const GoesOn& goes_on = {});

}  // namespace tarry
