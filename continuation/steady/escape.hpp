// Recognises early that a branch of steady states grows without bound.
#pragma once

#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

namespace tarry {

/// Looks ahead from `last`, in long strides, until a variable has grown by `UnboundedGrowth::certain`. True
/// if the parameter nears a limit within its bounds all the way, with no mark on the way and no change of
/// stability.
bool escapes(const SteadySystem& system, const Solution& last);

}  // namespace tarry
