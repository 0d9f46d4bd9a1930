// The orbits of one forcing period, which take the place of steady states in a forced model.
#pragma once

#include <tarry/continuation/options.hpp>

namespace tarry {

/// Whether a solution is a steady state, or such an orbit.
bool is_primary(const Point& point);

/// Those that Newton's method reaches from constants in the box, which names every variable, and whose
/// ranges meet it. A variable whose bounds are equal has only a guess.
std::vector<Point> responses_within(const Model& model, const std::vector<Range>& box,
                                    const Options& options);

}  // namespace tarry
