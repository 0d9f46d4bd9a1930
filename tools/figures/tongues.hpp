// Resonance tongues, filled in between their edges.
#pragma once

#include <tarry/tools/figures/branch_groups.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

#include <functional>

namespace tarry::drawing {

/// Those whose two edges leave one tip, among the curves of folds of cycles in the groups.
void add_tongues(Chart& chart, const BranchGroups& groups, const Results& results,
                 const std::function<Xy(const Point&)>& place_of);

}  // namespace tarry::drawing
