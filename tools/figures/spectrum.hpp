// Characteristic roots and Floquet multipliers in the complex plane.
#pragma once

#include <tarry/problems/results.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

#include <optional>

namespace tarry::drawing {

/// Nothing if the request names no steady state that has roots.
std::optional<Chart> roots_chart(const Results& results, const PlotRequest& request);
/// Nothing if the request names no orbit.
std::optional<Chart> multipliers_chart(const Results& results, const PlotRequest& request);

}  // namespace tarry::drawing
