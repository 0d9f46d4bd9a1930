// Orbits on which a population all but dies out are solved for in its logarithm.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/continuation/problem.hpp>
#include <tarry/core/algebra/types.hpp>

#include <vector>

namespace tarry {

/// The variables that need their logarithms and can have them, given their values (columns) on an orbit.
std::vector<int> deep_variables(const Model& model, const Eigen::Ref<const Matrix>& values);
std::vector<int> deep_variables(const Model& model, const PiecewisePolynomial& profile);

/// With the logarithms of those variables. A value that has underflowed becomes the least there is.
PiecewisePolynomial with_logarithms(const PiecewisePolynomial& profile, const std::vector<int>& variables);
/// The reverse, on a mesh that is fine enough for the exponentials.
PiecewisePolynomial without_logarithms(const PiecewisePolynomial& profile, const std::vector<int>& variables);

}  // namespace tarry
