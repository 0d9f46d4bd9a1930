#include <tarry/spectra/normal_forms/inexact.hpp>

namespace tarry {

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
    InexactVector product = InexactVector::zero(matrix.value.rows());
    const Vector sizes = sizes_of(vector.value);
    const Vector errors = vector.error + one_rounding * sizes;
    for (Eigen::Index i = 0; i < matrix.value.rows(); ++i) {
        for (Eigen::Index j = 0; j < matrix.value.cols(); ++j) {
            product.value[i] += matrix.value(i, j) * vector.value[j];
            product.error[i] += matrix.error(i, j) * sizes[j] + size_of(matrix.value(i, j)) * errors[j];
        }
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
