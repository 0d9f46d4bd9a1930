#include <tarry/spectra/normal_forms/inexact.hpp>

namespace tarry {

Sparse<Complex> values_of(const InexactMatrix& matrix) {
    Sparse<Complex> values{matrix.rows, matrix.columns};
    for (const auto& [row, column, entry] : matrix.entries) values.add(row, column, entry.value);
    return values;
}

InexactVector operator+(const InexactVector& a, const InexactVector& b) {
    return {a.value + b.value, a.error + b.error + one_rounding * sizes_of(a.value + b.value)};
}

InexactVector operator-(const InexactVector& a, const InexactVector& b) {
    return {a.value - b.value, a.error + b.error + one_rounding * sizes_of(a.value - b.value)};
}

InexactVector operator*(const Estimate<Complex>& factor, const InexactVector& vector) {
    const double size = size_of(factor.value);
    return {factor.value * vector.value,
            size * vector.error + (factor.error + one_rounding * size) * sizes_of(vector.value)};
}

InexactVector operator*(const InexactMatrix& matrix, const InexactVector& vector) {
    InexactVector product = InexactVector::zero(matrix.rows);
    const Vector sizes = sizes_of(vector.value);
    const Vector errors = vector.error + one_rounding * sizes;
    for (const auto& [i, j, entry] : matrix.entries) {
        product.value[i] += entry.value * vector.value[j];
        product.error[i] += entry.error * sizes[j] + size_of(entry.value) * errors[j];
    }
    return product;
}

Estimate<Complex> product_of(const InexactVector& row, const InexactVector& column) {
    Estimate<Complex> sum;
    for (Eigen::Index i = 0; i < row.value.size(); ++i) {
        const auto term = Estimate<Complex>{row.value[i], row.error[i]} *
                          Estimate<Complex>{column.value[i], column.error[i]};
        sum = {sum.value + term.value, sum.error + term.error};
    }
    return sum;
}

}  // namespace tarry
