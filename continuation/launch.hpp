// Sets up a system at the point from which a branch leaves, or at a single solution.
#pragma once

#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/periodic_system.hpp>
#include <tarry/continuation/step_size.hpp>

#include <memory>

namespace tarry {

struct Launch {
    std::unique_ptr<System> system;
    Station station;  ///< with a tangent if a parameter is free
    double first_step = StepSize::usual_first;
};

/// The start is taken as a guess at the problem's parameter values. Throws Failure.
Launch launch(const Problem& problem, const Start& start);

/// A guess for an orbit, as a point to launch from.
Point guessed_orbit(const Model& model, const std::function<std::vector<double>(double)>& guess,
                    double period);

}  // namespace tarry
