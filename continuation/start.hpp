// What a start leads to, as far as that is known before anything is computed.
#pragma once

#include <tarry/continuation/analysis.hpp>

namespace tarry {

/// A branch point of orbits records the tangent of its branch at so many phases.
constexpr int tangent_phases = 16;

/// The kind of the branch that leaves the start.
BranchKind kind_from(const Start& start);

/// Whether the start is that of a further curve of its kind, which leaves a point where steady states cross.
bool leaves_sideways(const Start& start);

/// Whether the start is that of an edge of a resonance tongue, at its tip.
bool is_tongue_edge(const Start& start);

/// The q of such a tongue, and 0 for any other start. One of lower q is wider near its tip, and is best
/// followed first: its edges may be those of another tip.
int turns_of_tongue(const Start& start);

/// The start as it would appear on a branch that passed through it or ended at it. If a curve is born there,
/// it appears as a point of the curve from which that is born.
Point seed_of(const Start& start);

/// Whether the branch is one of rotating solutions, born from a state that the rotation fixes.
bool begins_rotation(const Start& start);

}  // namespace tarry
