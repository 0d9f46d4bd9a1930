// The starts of curves in two parameters.
#pragma once

#include <tarry/continuation/following/starts.hpp>

namespace tarry {

Launch along_curve(const Problem& problem, const Start& start);

Launch along_steady_curve(const Problem& problem, const Start& start);
/// In homoclinic_launch.cpp.
Launch along_homoclinic_orbits(const Problem& problem, const Start& start);

/// Computes the start again, and gives it the tangent on which the parameter that is held rises.
Station on_curve(const Problem& problem, System& system, Vector x, Vector tangent);

/// The start as a point of its curve; or, if the curve is born there, of the curve that it is born from.
Point curve_seed(const Start& start);

}  // namespace tarry
