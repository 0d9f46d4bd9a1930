// The steady state of a run in which variables die away to 0.
#pragma once

#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/exploring/settling.hpp>

namespace tarry {

/// The stable state with exact zeros that the run has reached, if there is one. What is left of those
/// variables may be rounding error, which serves neither as a guess nor as a scale.
std::optional<Point> state_after_dying_away(const std::vector<double>& last, const Model& model,
                                            const RunEnding& ending, const Options& options);

}  // namespace tarry
