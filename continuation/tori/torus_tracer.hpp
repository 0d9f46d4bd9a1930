// Continuation of tori.
//
// A family of tori has a gap at each resonance, and its tangent a pole. So unlike the driver of other
// branches this one predicts along secants, aims its steps between the resonances, and tries a longer step
// when a shorter one has failed too.
#pragma once

#include <tarry/continuation/tori/torus_events.hpp>

namespace tarry {

/// Follows the branch from `start` in the direction `heading`. It notes its tori at the `watched` values of
/// the first free parameter, and may close if it meets its start among those.
HalfBranch trace_tori(TorusCorrector& corrector, const TorusSolution& start, const TorusState& heading,
                      std::vector<double> watched);

}  // namespace tarry
