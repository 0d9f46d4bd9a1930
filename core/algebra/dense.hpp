// Eigen's dense solvers, compiled once.
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <vector>

namespace tarry {

/// Throws Failure if the iteration does not converge.
std::vector<Complex> eigenvalues(const Matrix& matrix);

/// The shortest x that makes |matrix x - b| least, which for a regular matrix is the solution.
Vector least_squares(const Matrix& matrix, const Vector& b);

/// Orthonormal columns for the directions that `matrix` shrinks to `tolerance` or less; at least `least`.
Matrix null_space(const Matrix& matrix, double tolerance, int least = 0);

}  // namespace tarry
