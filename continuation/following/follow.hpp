// A branch that remembers enough to tell whether another start would give it again.
#pragma once

#include <tarry/continuation/analysis.hpp>

#include <span>
#include <vector>

namespace tarry {

struct Traced {
    Branch branch;
    /// Solutions that it has at the parameters of other starts, and the bifurcations at its ends.
    std::vector<Point> visits;

    [[nodiscard]] bool passes(const Start& start) const;
};

/// Of the branch that leaves the start.
BranchKind kind_from(const Start& start);

/// As follow(), keeping watch for the `others`.
Traced trace_both_ways(const Start& start, const Options& options, std::span<const Start> others);

}  // namespace tarry
