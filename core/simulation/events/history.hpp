// Gives the past its history, in whichever form the options have it.
#pragma once

#include <tarry/core/simulation/past/program.hpp>

namespace tarry::simulation {

/// Sets the history of the variables and the accumulators, the state at the start, and the breaking point
/// there. All the arguments must outlive the past's use.
void install_history(const Model& model, const SimulationOptions& options, const Program& program,
                     Past& past);

}  // namespace tarry::simulation
