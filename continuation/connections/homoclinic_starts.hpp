// The starts of homoclinic curves.
#pragma once

#include <tarry/continuation/start.hpp>
#include <tarry/continuation/tracing/setup.hpp>

namespace tarry {

/// From the homoclinic end of a branch, or from a Bogdanov-Takens point.
Setup along_homoclinic_orbits(const Problem& problem, const Start& start);

}  // namespace tarry
