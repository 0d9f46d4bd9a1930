// What a forced model must be like for its orbits to be computed.
#pragma once

#include <tarry/continuation/problem.hpp>

namespace tarry {

/// Throws Failure unless the forcing is periodic, and jumps at the same phases, throughout the ranges.
void require_fit_forcing(const Problem& problem);

}  // namespace tarry
