// Steady states that fill a whole curve at one value of the parameter, as those of evenly matched competitors
// do.
#pragma once

#include <tarry/continuation/start.hpp>

namespace tarry {

/// Whether the start is that of a crossing branch which is such a curve. A root is 0 all along it, so its
/// turns and its stability would be those of rounding errors.
bool begins_continuum(const Start& start, const std::vector<Range>& vary);

}  // namespace tarry
