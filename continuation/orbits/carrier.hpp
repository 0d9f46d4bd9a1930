// The steady state that an orbit is nearest to. In a moving frame it may rotate by whole turns in each
// period, as it does at the far end of a bridge between two rotating waves.
#pragma once

#include <tarry/collocation/mesh.hpp>
#include <tarry/core/model/frames/frame.hpp>

namespace tarry {

/// These take the variables (columns) at the nodes of the mesh. The frame may be null.
using NodeValues = Eigen::Ref<const Matrix>;

/// The turns of the harmonic that holds the most of what rotates.
int carrier_turns(const Frame* frame, const Mesh& mesh, const NodeValues& values);

/// That harmonic at the time 0, and the mean of the other variables.
Vector carrier_of(const Frame* frame, const Mesh& mesh, const NodeValues& values, int turns);

/// A state at the nodes, as it makes so many turns.
Matrix turning_state(const Frame* frame, const Mesh& mesh, const Vector& state, int turns);

}  // namespace tarry
