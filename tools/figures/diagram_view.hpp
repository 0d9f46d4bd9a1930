// The part of the plane that a diagram shows when its request does not say.
#pragma once

#include <tarry/problems/results.hpp>
#include <tarry/tools/figures/branch_curves.hpp>
#include <tarry/tools/figures/drawing/axis.hpp>

#include <vector>

namespace tarry::drawing {

/// The axis ends where branches land on a bound, and leaves a margin elsewhere.
Extent fitted_parameters(const std::vector<const StepResult*>& steps, const Projection& projection);

/// For what lies `across` the parameter's axis. A branch that runs off to infinity leaves through the frame.
Extent fitted_heights(const std::vector<const StepResult*>& steps, const Projection& projection,
                      Extent across);

}  // namespace tarry::drawing
