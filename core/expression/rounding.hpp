// A running error analysis of a tape that was run on a constant trajectory.
#pragma once

#include <tarry/core/expression/tape.hpp>

#include <span>
#include <vector>

namespace tarry {

/// The error of each slot to first order, if every input and every operation is off by one rounding.
std::vector<double> rounding_errors(const Tape& tape, std::span<const double> slots);

}  // namespace tarry
