// Where simulations cross their Poincare sections.
#pragma once

#include <tarry/problems/results.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

#include <optional>

namespace tarry::drawing {

/// Nothing if no run that the request names has crossings at which it records both axes.
std::optional<Chart> section_chart(const Results& results, const PlotRequest& request);

}  // namespace tarry::drawing
