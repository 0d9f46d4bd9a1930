#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/core/model/errors.hpp>
#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/sparse_series.hpp>

namespace tarry {
namespace {

/// In a larger matrix a border is made this light. As an early pivot it would fill the factors in.
constexpr int max_full_border = 50;
constexpr double light_border = 1e-4;
constexpr double negligible_in_border = 1e-8;

/// Known units are preferred, since balancing would make an entry that is only rounding error as large as its
/// transposed partner.
Vector scales_for(const Sparse<Complex>& matrix, const Vector& units) {
    if (units.size() > 0) return units;
    Sparse<double> sizes{matrix.rows, matrix.columns};
    for (const auto& [row, column, value] : matrix.entries) {
        if (value != 0.0) sizes.add(row, column, std::abs(value));
    }
    return balancing_scales(sizes);
}

double largest_entry(const Sparse<Complex>& matrix) {
    double largest = 0;
    for (const auto& entry : matrix.entries) largest = std::max(largest, std::norm(entry.value));
    return std::sqrt(largest);
}

/// The real unit vector that is closest to a multiple of the null vector.
Vector real_null_direction(const Sparse<Complex>& matrix) {
    const ComplexVector vector = Factored(matrix, Vector::Ones(matrix.rows))
                                     .solve(generic_vector(matrix.rows))
                                     .col(0)
                                     .stableNormalized();
    const Vector real = (vector * std::polar(1.0, -std::arg(product_of(vector, vector)) / 2)).real();
    // In badly chosen units an entry that should be 0 would carry errors into a variable that has none.
    return (real.array().abs() < negligible_in_border).select(0, real).normalized();
}

Bordered::Solution solved_with(const Factored& factors, const ComplexVector& right, double length) {
    RowMatrix<Complex> whole(right.size() + 1, 1);
    whole << right, length;
    whole = factors.solve(std::move(whole));
    return {whole.topRows(right.size()), whole(right.size(), 0)};
}

}  // namespace

std::vector<Sparse<Complex>> delta_series(const Characteristic& characteristic, Complex lambda, int count) {
    auto series = characteristic.series(lambda, count);
    eliminate_accumulators(series, characteristic.variables);
    return series;
}

Factored::Factored(const Sparse<Complex>& matrix, const Vector& units)
    : Factored(matrix, scales_for(matrix, units), 1) {}

Factored::Factored(const Sparse<Complex>& matrix, Vector units, double weight_of_last)
    : units_(std::move(units)), row_units_(units_) {
    row_units_.tail(1) /= weight_of_last;
    const Sparse<Complex> balanced = matrix.in_units(row_units_, units_);
    const double size = largest_entry(balanced);
    if (!factors_.factor(balanced, size > 0 ? 1e-40 * size : 1e-40))
        throw Failure("the characteristic matrix is not finite");
}

RowMatrix<Complex> Factored::solve(RowMatrix<Complex> right) const {
    for (Eigen::Index i = 0; i < right.rows(); ++i) right.row(i) /= row_units_[i];
    factors_.solve(right.data(), right.cols());
    for (Eigen::Index i = 0; i < right.rows(); ++i) right.row(i) *= units_[i];
    return right;
}

ComplexVector standard_form(const ComplexVector& vector) {
    Eigen::Index largest = 0;
    vector.cwiseAbs().maxCoeff(&largest);
    return (vector / vector[largest]).normalized();
}

Bordered::Whole Bordered::with_borders(const Sparse<Complex>& matrix, const Vector& units) {
    const int size = matrix.rows;
    const Vector scales = scales_for(matrix, units);
    const Sparse<Complex> inner = matrix.in_units(scales, scales);
    const Vector column = real_null_direction(transposed(inner));
    const Vector row = real_null_direction(inner);
    Whole whole{{size + 1, size + 1, matrix.entries}, (Vector(size + 1) << scales, 1).finished()};
    for (int i = 0; i < size; ++i) {
        if (column[i] != 0) whole.matrix.add(i, size, column[i] * scales[i]);
        if (row[i] != 0) whole.matrix.add(size, i, row[i] / scales[i]);
    }
    const double largest = largest_entry(inner);
    if (size > max_full_border && largest > 0) whole.border_weight = light_border * std::min(1.0, largest);
    return whole;
}

Bordered::Bordered(const Sparse<Complex>& matrix, const Vector& units)
    : whole_(with_borders(matrix, units)),
      factors_(whole_.matrix, whole_.units, whole_.border_weight),
      transposed_(transposed(whole_.matrix), whole_.units.cwiseInverse(), whole_.border_weight) {}

Bordered::Solution Bordered::solve(const ComplexVector& right, double length) const {
    return solved_with(factors_, right, length);
}

Bordered::Solution Bordered::solve_left(const ComplexVector& right, double length) const {
    return solved_with(transposed_, right, length);
}

}  // namespace tarry
