// A rough measure of stiffness that needs no Jacobian.
#pragma once

#include <tarry/core/simulation/past/dynamics.hpp>

namespace tarry::simulation {

/// The fastest rate at which the equations answer a change of the variables over a step of this width, or 0
/// if that cannot be told. The past's step must hold the present state as constants, whose rates are given.
double fastest_response(const Program& program, Past& past, Dynamics& dynamics, std::span<const double> rates,
                        double width);

}  // namespace tarry::simulation
