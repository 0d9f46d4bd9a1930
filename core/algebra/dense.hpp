// Eigen's dense solvers, compiled once.
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <vector>

namespace tarry {

/// If the real QR iteration does not converge, it is repeated with single complex shifts. Throws Failure if
/// that does not converge either, or if an entry is not finite.
std::vector<Complex> eigenvalues(const Matrix& matrix);
/// The same for a matrix that is well scaled already, such as a projection on an orthonormal basis.
std::vector<Complex> eigenvalues_without_balancing(const Matrix& matrix);

struct Basis {
    Matrix vectors;
    Matrix inverse;
};

/// A well-conditioned real basis in which `matrix` is diagonal, or else triangular, but for 2 by 2 blocks.
Basis modal_basis(const Matrix& matrix);

/// The shortest x that makes |matrix x - b| least, which for a regular matrix is the solution.
Vector least_squares(const Matrix& matrix, const Vector& b);

/// Orthonormal columns for the directions that `matrix` shrinks to `tolerance` or less; at least `least`.
Matrix null_space(const Matrix& matrix, double tolerance, int least = 0);

}  // namespace tarry
