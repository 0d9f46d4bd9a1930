// Sets up a system at the point from which a branch leaves, or at a single solution.
#pragma once

#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/problem.hpp>
#include <tarry/continuation/tracing/driver.hpp>
#include <tarry/continuation/tracing/step_size.hpp>

#include <memory>

namespace tarry {

struct Launch {
    std::unique_ptr<System> system;
    Station station;  ///< with a tangent if a parameter is free
    double first_step = StepSize::usual_first;
    /// A branch that is born here has this as its first end, and is followed in one direction alone.
    std::optional<End> birth;
    /// The very point of its birth, if the station lies a little beyond.
    std::optional<Point> before;
    /// What the station is beside an ordinary point of its curve.
    std::optional<Special> special;
    /// On the system's own unknowns.
    std::vector<Bound> bounds;
    std::vector<Level> marks;
};

/// The start is taken as a guess at the problem's parameter values. Throws Failure.
Launch launch(const Problem& problem, const Start& start);

/// The start as a branch would have it that passed through it or ended at it.
Point seed_of(const Start& start);

}  // namespace tarry
