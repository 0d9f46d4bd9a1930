// Short names for Eigen's types.
#pragma once

#include <Eigen/Core>

#include <complex>
#include <span>
#include <vector>

namespace tarry {

using Complex = std::complex<double>;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using ComplexVector = Eigen::VectorXcd;
using VectorView = Eigen::Ref<Vector>;
using ConstVectorView = Eigen::Ref<const Vector>;

inline Vector to_eigen(std::span<const double> values) {
    return Eigen::Map<const Vector>(values.data(), std::ssize(values));
}

inline std::vector<double> to_std(const ConstVectorView& values) {
    return {values.begin(), values.end()};
}

/// Entries in (-1, 1) that follow no pattern and are the same in every run.
Vector generic_vector(Eigen::Index size, unsigned seed = 1);

}  // namespace tarry
