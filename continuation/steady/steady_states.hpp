// Single steady states, and the directions in which branches leave them.
#pragma once

#include <tarry/continuation/steady/steady_monitor.hpp>

#include <vector>

namespace tarry {

/// The unknowns of the steady state that Newton's method reaches from `guess`, with any free parameter held.
/// Leaves the system scaled for it. Throws Failure.
Vector converge_to_steady_state(SteadySystem& system, const Vector& guess, const Vector& hints);

/// The same with its roots. Throws Failure also if other steady states lie arbitrarily close.
Solution isolated_steady_state(SteadySystem& system, SteadyMonitor& monitor, const Vector& guess,
                               const Vector& hints);

/// The steady state near `guess` at the parameters of `orbit`, with its roots. Throws Failure.
Point steady_state_near(const Problem& problem, const Point& orbit, const Vector& guess);

enum class SearchEffort { thorough, quick };

/// The steady states between the corners `low` and `high`, by rising first variable.
std::vector<Point> steady_states_within(const Problem& problem, const Vector& low, const Vector& high,
                                        SearchEffort effort = SearchEffort::thorough);

/// The tangent at x on which the parameter rises, if it does on any.
Vector first_tangent(SteadySystem& system, const Vector& x);

/// The steady state with the unknowns x, and all else as it was. Its roots are not computed.
Point moved_to(const Vector& x, Point point, const Problem& problem);

}  // namespace tarry
