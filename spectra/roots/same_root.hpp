// The one test of whether two characteristic roots are the same.
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <algorithm>

namespace tarry {

/// The root finder may give roots that are closer than this, relative to their size, as one multiple root.
constexpr double root_resolution = 1e-9;

/// `error` is the sum of the two roots' errors.
inline bool same_root(Complex a, Complex b, double error) {
    const double distance = std::norm(a - b);
    return distance <= error * error ||
           distance <= root_resolution * root_resolution * std::max(std::norm(a), std::norm(b));
}

}  // namespace tarry
