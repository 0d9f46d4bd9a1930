// Lists torus points whose parameters cannot be told apart as one, with their multiplicity.
#pragma once

#include <tarry/continuation/branch.hpp>

namespace tarry {

/// `points` are in their order along a branch in one parameter, whose range is `range`.
void join_simultaneous(std::vector<Point>& points, double range);

}  // namespace tarry
