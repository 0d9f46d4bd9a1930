// A system and its monitor at the point from which a branch leaves, or at a single solution.
#pragma once

#include <tarry/continuation/problem.hpp>
#include <tarry/continuation/tracing/driver.hpp>
#include <tarry/continuation/tracing/step_size.hpp>

#include <memory>

namespace tarry {

/// What a start asks for does not exist, or not within the bounds.
struct NoSuchBranch : Failure {
    using Failure::Failure;
};

struct Setup {
    std::unique_ptr<System> system;
    std::unique_ptr<Monitor> monitor;
    Solution start;  ///< with a tangent if a parameter is free
    double first_step = StepSize::usual_first;
    /// A branch that is born here has this as its first end, and is followed in one direction alone.
    std::optional<End> birth;
    /// The very point of its birth, if the start lies a little beyond.
    std::optional<Point> before;
    /// What the start is beside an ordinary point of its curve.
    std::optional<Special> special;
    /// On the system's own unknowns.
    std::vector<Bound> bounds;
    std::vector<Level> marks;
};

/// Computes the start of a curve again, and gives it the tangent on which the parameter that is held rises.
Solution on_curve(const Problem& problem, System& system, Monitor& monitor, Vector x, Vector tangent);

}  // namespace tarry
