// Numbers, vectors and matrices whose entries each carry a first-order bound on their error.
#pragma once

#include <tarry/core/algebra/sparse.hpp>
#include <tarry/core/numbers/estimate.hpp>

#include <limits>

namespace tarry {

constexpr double one_rounding = std::numeric_limits<double>::epsilon();

/// At least the modulus, and at most sqrt(2) times it. It is fast and cannot underflow.
inline double size_of(Complex z) {
    return std::abs(z.real()) + std::abs(z.imag());
}

template <class Dense>
auto sizes_of(const Dense& dense) {
    return dense.unaryExpr([](Complex z) { return size_of(z); });
}

inline Estimate<Complex> operator+(const Estimate<Complex>& a, const Estimate<Complex>& b) {
    return {a.value + b.value, a.error + b.error + one_rounding * size_of(a.value + b.value)};
}

inline Estimate<Complex> operator*(const Estimate<Complex>& a, const Estimate<Complex>& b) {
    return {a.value * b.value,
            a.error * size_of(b.value) + size_of(a.value) * (b.error + one_rounding * size_of(b.value))};
}

inline Estimate<Complex> inverse_of(const Estimate<Complex>& a) {
    const double size = std::abs(a.value);
    return {1.0 / a.value, (a.error / size + one_rounding) / size};
}

struct InexactVector {
    ComplexVector value;
    Vector error;

    static InexactVector zero(Eigen::Index size) { return {ComplexVector::Zero(size), Vector::Zero(size)}; }
};

using InexactMatrix = Sparse<Estimate<Complex>>;

Sparse<Complex> values_of(const InexactMatrix& matrix);

InexactVector operator+(const InexactVector& a, const InexactVector& b);
InexactVector operator-(const InexactVector& a, const InexactVector& b);
InexactVector operator*(const Estimate<Complex>& factor, const InexactVector& vector);
InexactVector operator*(const InexactMatrix& matrix, const InexactVector& vector);
/// The sum of the products, with no conjugation.
Estimate<Complex> product_of(const InexactVector& row, const InexactVector& column);

}  // namespace tarry
