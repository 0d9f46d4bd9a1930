// A solved connecting orbit as a special point.
#pragma once

#include <tarry/continuation/connections/connection.hpp>

#include <optional>

namespace tarry {

/// With its saddles and their meaning, and the multipliers of the periodic orbit that takes as long. Throws
/// StepFailure.
Point connection_point(Connection& system, const Vector& x);

/// The connecting orbit that Newton's method reaches from an orbit with these passages, when the problem's
/// one parameter is free.
std::optional<Point> connection_near(const Problem& problem, const Point& orbit,
                                     const std::vector<Passage>& passages);

/// How many multipliers are unstable on the orbits beside a cycle through these saddles. Nothing if they wind
/// round it through ever more folds.
std::optional<int> unstable_beside(const std::vector<Saddle>& saddles);

}  // namespace tarry
