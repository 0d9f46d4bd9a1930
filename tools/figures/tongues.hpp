// Resonance tongues, filled in between their edges.
#pragma once

#include <tarry/tools/figures/branch_groups.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

#include <functional>

namespace tarry::drawing {

struct Tongues {
    std::vector<const Branch*> edges;
    std::vector<Polyline> triangles;  ///< that fill them
};

/// Those whose two edges leave one tip, among the curves of folds of cycles in the groups.
Tongues tongues_among(const BranchGroups& groups, const Results& results,
                      const std::function<Xy(const Point&)>& place_of);

void add_tongues(Chart& chart, Tongues tongues);

}  // namespace tarry::drawing
