// Gives the past its history, in whichever form the options have it.
#pragma once

#include <tarry/core/simulation/past/program.hpp>

namespace tarry::simulation {

/// Sets the history of the variables and the accumulators, the state at the start, and the breaking point
/// there. All the arguments must outlive the past's use.
/// Gives a warning if an integral over it has no limit.
std::optional<std::string> install_history(const Model& model, const SimulationOptions& options,
                                           const Program& program, Past& past);

}  // namespace tarry::simulation
