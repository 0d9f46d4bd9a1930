// Where rotating solutions are born from a steady state that the rotation fixes, and where they end on one.
#pragma once

#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/continuation/tracing/setup.hpp>

namespace tarry {

/// Small rotating solutions beside a Hopf point or a branch point of such a state. None if the critical modes
/// do not rotate. Throws Failure if they do, and none is found.
std::vector<Point> rotations_beside(const Problem& problem, const Point& fixed);

/// The branch that grows from `fixed` through one of those.
Setup towards_rotation(const Problem& problem, const Point& fixed, const Point& beside);

/// Ends a branch or a curve of rotating solutions where their amplitude vanishes. Its unknowns begin with
/// the system's variables.
std::unique_ptr<EndDetector> vanishing_rotation_of(const SteadySystem& system);

}  // namespace tarry
