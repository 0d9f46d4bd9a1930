// An Arnoldi factorisation that can be enlarged, and its Ritz pairs.
#pragma once

#include <tarry/core/algebra/eigenpair.hpp>
#include <tarry/core/algebra/gmres.hpp>

#include <vector>

namespace tarry {

/// A V = V H + f e', with orthonormal V and upper Hessenberg H. It is never restarted.
class KrylovSpace {
public:
    /// `apply` must outlive the space.
    KrylovSpace(const Operator& apply, Vector start);

    /// Where the space is invariant, it continues with a new direction. So it can reach the operator's size,
    /// and then has every eigenvalue. Throws Failure if a product is not finite.
    void enlarge(Eigen::Index dimension);

    /// The eigenvalues of H.
    [[nodiscard]] std::vector<Complex> ritz_values() const;
    /// The norm of the Ritz pair's residual in exact arithmetic.
    [[nodiscard]] double residual(Complex ritz_value) const;
    /// Equal values get independent vectors, if they have such, from different seeds.
    [[nodiscard]] Eigenpair ritz_pair(Complex ritz_value, unsigned seed) const;

private:
    /// Makes f orthogonal to the first `count` columns of V, and adds what it removes to `coefficients`.
    void orthogonalise(Eigen::Index count, VectorView coefficients);

    const Operator& apply_;
    Matrix basis_;       ///< V
    Matrix hessenberg_;  ///< H
    Vector remainder_;   ///< f
    double remainder_norm_;
};

}  // namespace tarry
