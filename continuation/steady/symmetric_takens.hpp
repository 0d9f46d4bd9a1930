// The end of a Hopf curve that runs along the side branch of a pitchfork into its Bogdanov-Takens point.
#pragma once

#include <tarry/continuation/steady/steady_curve_monitor.hpp>

namespace tarry {

/// The curve's equations are singular there, and Newton's method may fail to land. The point is then
/// extrapolated from nearby.
std::unique_ptr<EndDetector> symmetric_takens_end(SteadyCurve& system, SteadyCurveMonitor& monitor);

}  // namespace tarry
