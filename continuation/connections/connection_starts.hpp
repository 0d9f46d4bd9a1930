// The starts of curves of homoclinic orbits and heteroclinic cycles.
#pragma once

#include <tarry/continuation/start.hpp>
#include <tarry/continuation/tracing/setup.hpp>

namespace tarry {

/// From such an end of a branch, or from a Bogdanov-Takens point.
Setup along_connections(const Problem& problem, const Start& start);

}  // namespace tarry
