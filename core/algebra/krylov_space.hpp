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
    /// The eigenvector of H, of length 1. Equal values get independent ones, if they have such, from
    /// different seeds.
    struct RitzVector {
        Complex value;
        ComplexVector weights;
        double residual;   ///< its norm in exact arithmetic
        double condition;  ///< as in Eigenpair
    };
    [[nodiscard]] RitzVector ritz_vector(Complex ritz_value, unsigned seed) const;
    /// About the least dimension in which its residual would have been within `tolerance`.
    [[nodiscard]] Eigen::Index dimension_for(const RitzVector& ritz, double tolerance) const;
    [[nodiscard]] Eigenpair eigenpair(const RitzVector& ritz) const;

private:
    /// Makes f orthogonal to the first `count` columns of V, and adds what it removes to `coefficients`.
    void orthogonalise(Eigen::Index count, VectorView coefficients);

    const Operator& apply_;
    Matrix basis_;       ///< V
    Matrix hessenberg_;  ///< H
    Vector remainder_;   ///< f
    double remainder_norm_;
    double size_of_entries_ = 0;  ///< the Frobenius norm of H
};

}  // namespace tarry
