// Gauss rules on [0, 1].
#pragma once

#include <vector>

namespace tarry {

struct QuadratureRule {
    std::vector<double> nodes;  ///< rising
    std::vector<double> weights;
};

/// Exact up to degree 2 * points - 1.
QuadratureRule gauss_legendre(int points);

/// Includes both ends, and is exact up to degree 2 * points - 3.
QuadratureRule gauss_lobatto(int points);

}  // namespace tarry
