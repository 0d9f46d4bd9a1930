// What an exploration found to be stable, beside its branches: the regions of a plane, and tori, chaos and
// escape.
#pragma once

#include <tarry/tools/figures/branch_groups.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

namespace tarry::drawing {

struct Shade {
    const StableRegion* region;
    Colour colour;
    std::string name;
};

/// The first of the groups' steps that has regions, or null.
const StepResult* step_with_regions(const BranchGroups& groups);
/// Blue where only steady states are stable, warm where only orbits are, green for both and grey for neither.
std::vector<Shade> shades_of(const StepResult& step);

/// The range of one of its parameters that the regions cover.
Extent box_of(const StepResult& step, const std::string& parameter);

/// Shades a chart of the step's two parameters, in either order, and marks its attractors.
void add_regions(Chart& chart, const StepResult& step, const std::string& across);

/// Adds to a diagram the range of a variable on each attractor along its line. The chart's axes are set, and
/// may be widened.
void add_attractor_ranges(Chart& chart, const BranchGroups& groups, int variable, bool may_widen);

}  // namespace tarry::drawing
