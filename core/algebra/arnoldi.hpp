// The largest eigenvalues of an operator, by Arnoldi's iteration.
#pragma once

#include <tarry/core/algebra/eigenpair.hpp>
#include <tarry/core/algebra/gmres.hpp>

#include <limits>
#include <vector>

namespace tarry {

struct ArnoldiRequest {
    int count = 6;
    /// Bounds each residual, relative to the larger of the eigenvalue and `unit`.
    double tolerance = 1e-10;
    double unit = 0;
    /// A Krylov space holds one copy of a multiple eigenvalue. Those above this modulus are sought again.
    double repeats_above = std::numeric_limits<double>::infinity();
    /// If not null, holds the Krylov dimension that a similar operator needed, and receives this one's.
    Eigen::Index* space = nullptr;
    /// The start is passed through the operator so many times first. That damps the small eigenvalues at far
    /// less cost than as many more Krylov vectors would.
    int warm_up = 0;
    /// Eigenvalues below this modulus are left out, and need not converge. The space then needs a least
    /// dimension, in which any above it outgrow them.
    double ignored_below = 0;
    Eigen::Index least_space = 0;
};

/// By falling modulus, with the upper one of a pair first.
void sort_by_modulus(std::vector<Complex>& values);

/// At least `count` eigenvalues, if the operator has so many, by falling modulus and with whole conjugate
/// pairs. Throws Failure if they do not converge.
std::vector<Complex> dominant_eigenvalues(const Operator& apply, Eigen::Index size,
                                          const ArnoldiRequest& request);

/// The same eigenvalues, each with its vector and with what decides its error. The vector of a further copy
/// of a multiple eigenvalue is an eigenvector only up to a combination of the vectors found before it.
std::vector<Eigenpair> dominant_eigenpairs(const Operator& apply, Eigen::Index size,
                                           const ArnoldiRequest& request);

/// The same from a power of the operator, which needs far fewer vectors if many eigenvalues are of nearly one
/// modulus. None if that does not tell them apart.
std::vector<Eigenpair> dominant_eigenpairs_of_power(const Operator& apply, int power, Eigen::Index size,
                                                    ArnoldiRequest request);

}  // namespace tarry
