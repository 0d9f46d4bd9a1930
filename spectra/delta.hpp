// The matrix Delta(lambda) itself, with the accumulators' rates eliminated, and solves with it.
#pragma once

#include <tarry/spectra/characteristic.hpp>

#include <utility>
#include <vector>

namespace tarry {

/// The first `count` coefficients of Delta's Taylor series about lambda.
std::vector<RowMatrix<Complex>> delta_series(const Characteristic& characteristic, Complex lambda, int count);

/// A singular matrix gives a huge null vector. Here and below, `units` are those of the characteristic
/// matrix.
ComplexVector solved(const RowMatrix<Complex>& matrix, const Vector& units, const ComplexVector& right);

RowMatrix<Complex> inverted(const RowMatrix<Complex>& matrix, const Vector& units);

/// The matrix with the borders that `Bordered` gives it, and the inverse of that.
std::pair<RowMatrix<Complex>, RowMatrix<Complex>> bordered_and_inverted(const RowMatrix<Complex>& matrix,
                                                                        const Vector& units);

/// Of length 1, with its largest entry real and positive.
ComplexVector standard_form(const ComplexVector& vector);

/// The sum of the products, with no conjugation.
inline Complex product_of(const ComplexVector& row, const ComplexVector& column) {
    return row.cwiseProduct(column).sum();
}

/// A matrix with one null direction, or nearly one, made regular by a real column b and a real row c.
class Bordered {
public:
    Bordered(const RowMatrix<Complex>& matrix, const Vector& units);

    /// matrix * vector + b * gap = right, and c * vector = `length`.
    struct Solution {
        ComplexVector vector;
        Complex gap;
    };
    [[nodiscard]] Solution solve(const ComplexVector& right, double length = 0) const;
    /// The same with the whole transposed.
    [[nodiscard]] Solution solve_left(const ComplexVector& right, double length = 0) const;

    /// The null vectors if `gap` is zero, which it is just where the matrix is singular.
    [[nodiscard]] Solution right() const { return solve(ComplexVector::Zero(scales_.size()), 1); }
    [[nodiscard]] Solution left() const { return solve_left(ComplexVector::Zero(scales_.size()), 1); }

private:
    Vector scales_;
    SparseLu<Complex> factors_;
    SparseLu<Complex> transposed_;
};

}  // namespace tarry
