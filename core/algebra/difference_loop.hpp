// The growth rate of the difference equation z(t) = sum of B_k z(t - tau_k).
//
// It can jump when the delays change by any small amount, which turns the phases of the terms at will. The
// bound that survives is the r at which the greatest spectral radius of sum of B_k exp(-r tau_k + i theta_k)
// is 1 (Hale and Verduyn Lunel 2002; Michiels and Vyhlidal 2005).
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <functional>
#include <optional>
#include <vector>

namespace tarry {

struct DelayedMatrix {
    double lag;
    Matrix matrix;
};

/// The lags are positive, and the matrices balanced.
using DifferenceLoop = std::vector<DelayedMatrix>;

/// That bound. Nothing if every solution dies in a finite time.
std::optional<double> strong_abscissa(const DifferenceLoop& loop);

/// The zero of a convex function that has the value `level` at 0, and falls at a rate between two lags.
double falling_zero(const std::function<double(double)>& function, double level, double shortest,
                    double longest);

}  // namespace tarry
