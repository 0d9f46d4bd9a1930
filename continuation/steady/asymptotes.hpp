// Branches and curves of steady states that come ever nearer to a bound, and never reach it.
//
// The state may grow as slowly as a logarithm there, so that it would never count as unbounded.
#pragma once

#include <tarry/continuation/options.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

namespace tarry {

/// They end, with a warning, once the distance is lost in rounding. Those of unstable states may end sooner.
std::unique_ptr<EndDetector> approach_to_bound(const Range& range, bool is_curve);

/// Whether the curve through this point may have ended so before it got there.
bool is_beyond_curves(const Point& point, const Range& range);

}  // namespace tarry
