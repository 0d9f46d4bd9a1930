#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/core/model/errors.hpp>
#include <tarry/spectra/delta.hpp>

namespace tarry {
namespace {

/// Scales that make the choice of pivots independent of the units. Known units are preferred, since balancing
/// would make an entry that is only rounding error as large as its transposed partner.
Vector scales_for(const RowMatrix<Complex>& matrix, const Vector& units) {
    return units.size() > 0 ? units : balancing_scales(Sparse<double>::of(matrix.cwiseAbs()));
}

RowMatrix<Complex> balanced(const RowMatrix<Complex>& matrix, const Vector& scales) {
    return scales.cwiseInverse().asDiagonal() * matrix * scales.asDiagonal();
}

SparseLu<Complex> factored(const RowMatrix<Complex>& matrix) {
    const double size = std::sqrt(matrix.cwiseAbs2().maxCoeff());
    SparseLu<Complex> factors;
    if (!factors.factor(Sparse<Complex>::of(matrix), size > 0 ? 1e-40 * size : 1e-40))
        throw Failure("the characteristic matrix is not finite");
    return factors;
}

ComplexVector solved_with(const SparseLu<Complex>& factors, ComplexVector right) {
    factors.solve(right.data());
    return right;
}

/// The real unit vector that is closest to a multiple of the null vector.
Vector real_null_direction(const RowMatrix<Complex>& matrix) {
    const ComplexVector vector =
        solved_with(factored(matrix), generic_vector(matrix.rows())).stableNormalized();
    return (vector * std::polar(1.0, -std::arg(product_of(vector, vector)) / 2)).real().normalized();
}

RowMatrix<Complex> with_borders(const RowMatrix<Complex>& inner) {
    const Eigen::Index size = inner.rows();
    RowMatrix<Complex> whole = RowMatrix<Complex>::Zero(size + 1, size + 1);
    whole.topLeftCorner(size, size) = inner;
    whole.col(size).head(size) = real_null_direction(inner.transpose());
    whole.row(size).head(size) = real_null_direction(inner);
    return whole;
}

RowMatrix<Complex> inverse_of(const RowMatrix<Complex>& matrix) {
    RowMatrix<Complex> inverse = RowMatrix<Complex>::Identity(matrix.rows(), matrix.rows());
    factored(matrix).solve(inverse.data(), matrix.rows());
    return inverse;
}

Bordered::Solution solved_in(const Vector& scales, const SparseLu<Complex>& factors,
                             const ComplexVector& right, double length) {
    ComplexVector whole(right.size() + 1);
    whole << right.cwiseQuotient(scales), length;
    factors.solve(whole.data());
    return {whole.head(right.size()).cwiseProduct(scales), whole[right.size()]};
}

}  // namespace

std::vector<RowMatrix<Complex>> delta_series(const Characteristic& characteristic, Complex lambda,
                                             int count) {
    auto series = characteristic.series(lambda, count);
    // An accumulator reads only earlier ones, so its pivot is the constant 1.
    for (int k = characteristic.size - 1; k >= characteristic.variables; --k) {
        for (int i = 0; i < count; ++i) {
            for (int j = 0; i + j < count; ++j)
                series[i + j].topLeftCorner(k, k) -=
                    series[i].col(k).head(k).lazyProduct(series[j].row(k).head(k));
        }
    }
    for (auto& term : series)
        term = term.topLeftCorner(characteristic.variables, characteristic.variables).eval();
    return series;
}

ComplexVector solved(const RowMatrix<Complex>& matrix, const Vector& units, const ComplexVector& right) {
    const Vector scales = scales_for(matrix, units);
    return solved_with(factored(balanced(matrix, scales)), right.cwiseQuotient(scales)).cwiseProduct(scales);
}

RowMatrix<Complex> inverted(const RowMatrix<Complex>& matrix, const Vector& units) {
    const Vector scales = scales_for(matrix, units);
    return balanced(inverse_of(balanced(matrix, scales)), scales.cwiseInverse());
}

std::pair<RowMatrix<Complex>, RowMatrix<Complex>> bordered_and_inverted(const RowMatrix<Complex>& matrix,
                                                                        const Vector& units) {
    const Vector scales = scales_for(matrix, units);
    const RowMatrix<Complex> whole = with_borders(balanced(matrix, scales));
    Vector back = Vector::Ones(whole.rows());
    back.head(scales.size()) = scales.cwiseInverse();
    return {balanced(whole, back), balanced(inverse_of(whole), back)};
}

ComplexVector standard_form(const ComplexVector& vector) {
    Eigen::Index largest = 0;
    vector.cwiseAbs().maxCoeff(&largest);
    return (vector / vector[largest]).normalized();
}

Bordered::Bordered(const RowMatrix<Complex>& matrix, const Vector& units)
    : scales_(scales_for(matrix, units)) {
    const RowMatrix<Complex> whole = with_borders(balanced(matrix, scales_));
    factors_ = factored(whole);
    transposed_ = factored(whole.transpose());
}

Bordered::Solution Bordered::solve(const ComplexVector& right, double length) const {
    return solved_in(scales_, factors_, right, length);
}

Bordered::Solution Bordered::solve_left(const ComplexVector& right, double length) const {
    return solved_in(scales_.cwiseInverse(), transposed_, right, length);
}

}  // namespace tarry
