// The last stretch of a run, within limits on its size.
#pragma once

#include <tarry/core/simulation/past/program.hpp>

namespace tarry::simulation {

/// Sets the result's last stretch, which should reach back to `earliest`. The result has its end and its
/// longest delay.
void keep_last_stretch(const Program& program, Past& past, double earliest, double tolerance,
                       Simulation& result);

}  // namespace tarry::simulation
