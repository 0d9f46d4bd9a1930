// Where the stability of tori changes, and what that is called.
#pragma once

#include <tarry/continuation/tori/torus_steps.hpp>

namespace tarry {

/// In order, between two tori whose unstable counts are certain. What is not located or not named gets a
/// warning.
std::vector<TorusSolution> bifurcations_between(TorusCorrector& corrector, const TorusMetric& metric,
                                                const TorusSolution& from, const TorusSolution& to,
                                                std::vector<std::string>& warnings);

}  // namespace tarry
