// Orbits on which angles gain whole turns in each period.
#pragma once

#include <tarry/core/polynomial/piecewise.hpp>

#include <numbers>

namespace tarry {

constexpr double one_turn = 2 * std::numbers::pi;

/// The profile, with each variable rising evenly by its number of turns more. `turns` may be empty.
PiecewisePolynomial with_turns(const PiecewisePolynomial& periodic, std::span<const int> turns);
/// The reverse, which leaves the periodic part.
PiecewisePolynomial without_turns(const PiecewisePolynomial& profile, std::span<const int> turns);

/// The whole turns that the `angles` make as the variables gain so much. Empty if they make none.
std::vector<int> turns_in(std::span<const double> gains, std::span<const int> angles);

}  // namespace tarry
