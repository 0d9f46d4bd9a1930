// The starts of curves of folds of cycles, period doublings and torus points.
#pragma once

#include <tarry/continuation/start.hpp>
#include <tarry/continuation/tracing/setup.hpp>

namespace tarry {

/// From an orbit on the curve, or from the steady state at which the curve is born.
Setup along_orbit_curve(const Problem& problem, const Start& start);

}  // namespace tarry
