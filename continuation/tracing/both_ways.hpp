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
};

/// `make_setup` is called for each direction. The branch notes its solutions at the `watched` values of the
/// free parameters. Its kind is left to the caller.
Traced trace_both_ways(const std::function<Setup()>& make_setup, const Options& options,
                       std::vector<Vector> watched = {}, bool may_close = true, const GoesOn& goes_on = {});

}  // namespace tarry
