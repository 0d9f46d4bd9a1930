// The special points of a diagram: their markers, labels and entries in the legend.
#pragma once

#include <tarry/tools/figures/branch_groups.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

#include <functional>
#include <vector>

namespace tarry::drawing {

/// Where a diagram puts a point.
using Placing = std::function<std::vector<Xy>(const Point&)>;

/// "rest.hopf.2" is labelled "H2", or "rest H2" if another of the steps has Hopf points too. A point that
/// several steps found is shown once, and a heap of folds of cycles has one label, such as "FC3–9". The
/// chart's axes are set. The points of the `lesser` branches are small and have no labels, unless few are in
/// view.
void add_special_points(Chart& chart, const BranchGroups& groups, const Placing& places_of,
                        const std::vector<const Branch*>& lesser = {});

}  // namespace tarry::drawing
