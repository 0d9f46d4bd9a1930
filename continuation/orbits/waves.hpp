// The branches of orbits that leave a multiple Hopf point, such as the rotating and standing waves of a ring.
#pragma once

#include <tarry/continuation/tracing/setup.hpp>

namespace tarry {

/// A small orbit on each such branch. Of those that a symmetry maps onto each other, one is given.
std::vector<Point> waves_beside(const Problem& problem, const Point& hopf);

Setup towards_orbit(const Problem& problem, const Point& hopf, const Point& beside);

}  // namespace tarry
