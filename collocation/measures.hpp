// Numbers that describe one component of an orbit, taken from the polynomial and not from its nodes.
#pragma once

#include <tarry/core/polynomial/piecewise.hpp>

namespace tarry {

struct Measures {
    double min = 0;
    double max = 0;
    double mean = 0;
    double l2 = 0;  ///< the root of the mean square
};

/// The mesh runs from 0 to 1.
Measures measure(const PiecewisePolynomial& profile, int component);

}  // namespace tarry
