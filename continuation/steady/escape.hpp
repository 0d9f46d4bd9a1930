// Recognises early that a branch of steady states grows without bound.
#pragma once

#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

namespace tarry {

/// Looks ahead from `last`, in long strides, until a variable has grown by `UnboundedGrowth::certain`. The
/// branch ends if the parameter nears a limit within its bounds all the way, with no mark on the way, and
/// either no change of stability or ever more of them.
std::optional<Ending> escape_from(const SteadySystem& system, const Solution& last);

}  // namespace tarry
