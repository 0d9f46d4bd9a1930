// The branches of steady states that leave a multiple branch point.
#pragma once

#include <tarry/continuation/tracing/setup.hpp>

namespace tarry {

/// A steady state near the point on each such branch. Of those that a symmetry maps onto each other, one is
/// given.
std::vector<Point> patterns_beside(const Problem& problem, const Point& branch_point);

Setup towards_steady_state(const Problem& problem, const Point& branch_point, const Point& beside);

}  // namespace tarry
