// The edges of a resonance tongue, from its tip on a torus curve.
#pragma once

#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/tracing/setup.hpp>

namespace tarry {

/// Looking out from the tip, the first edge is on the left and the second on the right. Throws Failure if the
/// tongue does not become wider than the tolerance. A tip 1:4 may have no edges: the first is then a curve
/// that passes it at a distance, if one is found, and otherwise NoSuchBranch is thrown.
Setup from_tongue_tip(const Problem& problem, const Start& start);

}  // namespace tarry
