// What an exploration says of its own work.
#pragma once

#include <tarry/continuation/exploring/attractors.hpp>

namespace tarry {

/// The parts of `range` in which no branch along it through `place` has anything stable, if they are not
/// tiny.
std::vector<Range> ranges_without_stable(const Agenda& agenda, const Range& range, const Model& place);

/// A warning for each such range; or with two parameters for the part of the box, which needs the regions.
std::vector<std::string> warnings_of_nothing_stable(const Exploration& found, const Agenda& agenda,
                                                    const std::vector<Range>& vary, const Model& start);

/// What was searched, and what could be missing.
std::string account_of(const Agenda& agenda, const AttractorSearch& search, const ExploreLimits& limits);

}  // namespace tarry
