// The matrix Delta(lambda) itself, with the accumulators' rates eliminated, and solves with it.
#pragma once

#include <tarry/spectra/characteristic.hpp>

#include <vector>

namespace tarry {

/// The first `count` coefficients of Delta's Taylor series about lambda.
std::vector<Sparse<Complex>> delta_series(const Characteristic& characteristic, Complex lambda, int count);

/// The factors of a matrix, with pivots that do not depend on the units. Here and below, `units` are those of
/// the characteristic matrix.
class Factored {
public:
    /// Throws Failure if the matrix is not finite.
    Factored(const Sparse<Complex>& matrix, const Vector& units);
    /// With the last equation weighted too.
    Factored(const Sparse<Complex>& matrix, Vector units, double weight_of_last);

    /// For a right side in each column. A singular matrix gives a huge null vector.
    [[nodiscard]] RowMatrix<Complex> solve(RowMatrix<Complex> right) const;

private:
    Vector units_;
    Vector row_units_;
    SparseLu<Complex> factors_;
};

/// Of length 1, with its largest entry real and positive.
ComplexVector standard_form(const ComplexVector& vector);

/// The sum of the products, with no conjugation.
inline Complex product_of(const ComplexVector& row, const ComplexVector& column) {
    return row.cwiseProduct(column).sum();
}

/// A matrix with one null direction, or nearly one, made regular by a real column b and a real row c.
class Bordered {
public:
    Bordered(const Sparse<Complex>& matrix, const Vector& units);

    /// The matrix with its borders, and the factors of that and of its transpose.
    [[nodiscard]] const Sparse<Complex>& whole() const { return whole_.matrix; }
    [[nodiscard]] const Factored& factors() const { return factors_; }
    [[nodiscard]] const Factored& transposed_factors() const { return transposed_; }

    /// matrix * vector + b * gap = right, and c * vector = `length`.
    struct Solution {
        ComplexVector vector;
        Complex gap;
    };
    [[nodiscard]] Solution solve(const ComplexVector& right, double length = 0) const;
    /// The same with the whole transposed.
    [[nodiscard]] Solution solve_left(const ComplexVector& right, double length = 0) const;

    /// The null vectors if `gap` is zero, which it is just where the matrix is singular.
    [[nodiscard]] Solution right() const { return solve(ComplexVector::Zero(whole().rows - 1), 1); }
    [[nodiscard]] Solution left() const { return solve_left(ComplexVector::Zero(whole().rows - 1), 1); }

private:
    struct Whole {
        Sparse<Complex> matrix;
        Vector units;
        double border_weight = 1;
    };
    static Whole with_borders(const Sparse<Complex>& matrix, const Vector& units);

    Whole whole_;
    Factored factors_;
    Factored transposed_;
};

}  // namespace tarry
