// A torus as lines in an embedding, and as its trace in a section.
#pragma once

#include <tarry/tools/figures/orbit_values.hpp>
#include <tarry/tools/figures/path.hpp>

namespace tarry::drawing {

/// The variables now, and then the first one's past: at the model's constant delays, or parts of a turn ago.
std::vector<std::string> coordinates_of_torus(const Point& torus);

/// Circles along each angle. None against a named delay, which a torus does not keep.
Path wireframe_of(const Point& torus, const std::vector<std::string>& coordinates);

/// Points that are close enough together to show as lines. With `at_next`, y is that of the next crossing.
/// Without a cut, the section is where the forcing begins a period.
std::vector<Xy> trace_of(const Point& torus, const std::optional<Cut>& cut, Coordinate x, Coordinate y,
                         bool at_next);

}  // namespace tarry::drawing
