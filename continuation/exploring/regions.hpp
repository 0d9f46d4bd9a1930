// What is stable where in a box of two parameters: from the lines that were scanned, and the curves between
// them.
#pragma once

#include <tarry/continuation/exploring/agenda.hpp>

namespace tarry {

struct StabilityMap {
    std::vector<StableRegion> regions;
    /// Through the places where the curves do not explain the samples, or where there are none. The most
    /// needed come first.
    std::vector<Line> further_lines;
};

/// Orbits are left out unless they were `followed`.
StabilityMap stability_map(const Agenda& agenda, const std::vector<Range>& vary, bool orbits_followed);

}  // namespace tarry
