// The bifurcation diagram in one parameter.
#pragma once

#include <tarry/problems/results.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

#include <optional>

namespace tarry::drawing {

/// Nothing if none of the request's steps has a branch to show in its parameter.
std::optional<Chart> diagram_chart(const Results& results, const PlotRequest& request);

/// The same for orbits alone, each shown by a value at each of its crossings of a level.
std::optional<Chart> crossings_chart(const Results& results, const PlotRequest& request);

/// The rotation number along branches of tori, with the simplest ratios as guides.
std::optional<Chart> rotation_number_chart(const Results& results, const PlotRequest& request);

}  // namespace tarry::drawing
