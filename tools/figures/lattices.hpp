// The whole state of indexed variables.
#pragma once

#include <tarry/problems/results.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

#include <optional>

namespace tarry::drawing {

/// Steady states, or the end of a run, over the index. With two indices it is a map of the first of them.
std::optional<Chart> pattern_chart(const Results& results, const PlotRequest& request);

/// One period of an orbit, or a run, as colours over time and the index.
std::optional<Chart> space_time_chart(const Results& results, const PlotRequest& request);

}  // namespace tarry::drawing
