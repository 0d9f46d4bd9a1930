// Where a branch of orbits meets a steady state: at a Hopf point, or in a homoclinic orbit.
#pragma once

#include <tarry/continuation/problem.hpp>

#include <optional>
#include <utility>
#include <vector>

namespace tarry {

/// The Hopf point, within the bounds, that a small orbit is shrinking to.
std::optional<Point> hopf_point_near(const Problem& problem, const Point& orbit);

/// A Hopf point as an orbit of no amplitude.
Point orbit_at_rest(const Point& hopf);

/// Whether the parameter has stood still while the period grew, given each point's period and parameter.
bool has_settled(const Problem& problem, const std::vector<std::pair<double, double>>& passed);

/// Whether the orbit passes so close to a saddle, for so long, that it stands for a homoclinic orbit.
bool lingers_at_saddle(const Problem& problem, const Point& orbit);

}  // namespace tarry
