// The starts of branches of steady states, and of curves of their bifurcations.
#pragma once

#include <tarry/continuation/start.hpp>
#include <tarry/continuation/tracing/setup.hpp>

namespace tarry {

Setup along_steady_states(const Problem& problem, const Point& point);
Setup across_branch_point(const Problem& problem, const Point& point);
/// Its system is a SteadyCurve.
Setup along_steady_curve(const Problem& problem, const Start& start);

}  // namespace tarry
