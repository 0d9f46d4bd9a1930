// Orbits that a mirror or a rotation maps onto themselves at a later time, and meshes that do the same.
//
// A mesh without the symmetry splits a pitchfork by the root of its error, into a branch that bends and a
// fold. Only a shift by a half, a quarter or an eighth of the period can be lost at a pitchfork. A symmetry
// that shifts no time is kept by any mesh.
#pragma once

#include <tarry/collocation/mesh.hpp>

#include <optional>

namespace tarry {

constexpr int highest_shift_order = 8;

/// The greatest of 1, 2, 4 and 8 such that each variable, that part of the period later, is a linear function
/// of some variable to within `misfit` of its swing. That needs no knowledge of the variables' units, or of
/// the mirror's centre.
int shift_order(const PiecewisePolynomial& profile, double misfit);

bool repeats(const Mesh& mesh, int order);
/// A mesh that repeats `order` times, and is as fine as each of those parts of this one. It has `intervals`
/// of them if that is given.
Mesh repeating(const Mesh& mesh, int order, std::optional<int> intervals = {});

}  // namespace tarry
