// Solutions of a model with a symmetry: how points, as results hold them, become unknowns and back.
#pragma once

#include <tarry/continuation/problem.hpp>
#include <tarry/core/model/frames/frame.hpp>

namespace tarry {

/// Whether the model has a symmetry that leaves this solution as it is, as a rotation leaves a dark laser.
/// Such a solution is analysed in no frame.
bool is_fixed_by_symmetry(const Point& point);

/// The variables of a steady state as its system has them. In a frame they lie on the slice, and the
/// frequency follows them, or the torque if the frequency is held.
Vector unknowns_of(const Problem& problem, const Point& steady);
/// The same from the variables alone.
Vector unknowns_of(const Problem& problem, std::vector<double> state, double frequency);

/// For each of those, the size that the point suggests.
Vector sizes_of_unknowns(const Problem& problem, const Point& steady);
/// The same from a size for each variable.
Vector sizes_of_unknowns(const Problem& problem, std::vector<double> sizes, double frequency);

/// The variables among such unknowns, at the phase in which results give them.
std::vector<double> state_in(const Problem& problem, const ConstVectorView& unknowns);
/// Their scales, among those of the unknowns.
std::vector<double> scales_in(const Problem& problem, const ConstVectorView& scales);

}  // namespace tarry
