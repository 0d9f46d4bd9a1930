// The special points of a diagram: their markers, labels and entries in the legend.
#pragma once

#include <tarry/problems/results.hpp>
#include <tarry/tools/figures/branch_curves.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

#include <vector>

namespace tarry::drawing {

/// "rest.hopf.2" is labelled "H2", or "rest H2" if another of the steps has Hopf points too. A point that
/// several steps found is shown once. The chart's axes are set, and the projection shows every step.
void add_special_points(Chart& chart, const std::vector<const StepResult*>& steps,
                        const Projection& projection);

}  // namespace tarry::drawing
