// Lets an inner loop know the degree at compile time, so that it is unrolled.
#pragma once

#include <tarry/core/polynomial/piecewise.hpp>

#include <type_traits>

namespace tarry {

/// Calls `work` with the degree as a std::integral_constant.
template <int Degree = 2, class Work>
decltype(auto) with_degree(int degree, const Work& work) {
    if constexpr (Degree < PiecewisePolynomial::max_degree) {
        if (degree > Degree) return with_degree<Degree + 1>(degree, work);
    }
    return work(std::integral_constant<int, Degree>{});
}

template <int Size>
double dot(const double* a, const double* b) {
    double sum = a[0] * b[0];
    for (int j = 1; j < Size; ++j) sum += a[j] * b[j];
    return sum;
}

}  // namespace tarry
