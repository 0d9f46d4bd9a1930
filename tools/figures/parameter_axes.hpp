// Logarithmic axes for the parameters that were stepped logarithmically.
#pragma once

#include <tarry/tools/figures/branch_groups.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

namespace tarry::drawing {

/// The part of the parameter's ranges to show on a logarithmic axis. Nothing unless one of the groups' steps
/// has a positive range of many decades, and more than two of them are to be shown. An exploration shows its
/// whole box. `requested` may be empty.
std::optional<Extent> logarithmic_extent(const BranchGroups& groups, const std::string& parameter,
                                         const Spec& spec, const std::vector<double>& requested = {});

/// Makes the axis logarithmic where there is such an extent.
void fit_to_decades(Axis& axis, const std::optional<Extent>& extent);

}  // namespace tarry::drawing
