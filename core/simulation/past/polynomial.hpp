// One step's polynomial, in powers of the fraction of the step that has passed.
#pragma once

#include <array>
#include <limits>

namespace tarry::simulation {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// Errors below this do not count, since numbers soon after it lose their digits.
constexpr double underflow = 1e-300;

constexpr int degree = 8;
using Polynomial = std::array<double, degree + 1>;

/// By Estrin's scheme, whose products do not wait for each other.
inline double value_at(const Polynomial& p, double x) {
    const double x2 = x * x;
    const double x4 = x2 * x2;
    return p[0] +
           x * ((p[1] + x * p[2] + x2 * (p[3] + x * p[4])) + x4 * (p[5] + x * p[6] + x2 * (p[7] + x * p[8])));
}

inline double slope_at(const Polynomial& p, double x) {
    return value_at({p[1], 2 * p[2], 3 * p[3], 4 * p[4], 5 * p[5], 6 * p[6], 7 * p[7], 8 * p[8]}, x);
}

double derivative_at(const Polynomial& p, double x, int order);
/// p(1) - p(0).
double rise(const Polynomial& p);
/// The part over [0, fraction], stretched to [0, 1].
Polynomial truncated(Polynomial p, double fraction);
/// `factor` times the integral from 0. The highest coefficient of `p` is left out.
Polynomial antiderivative(const Polynomial& p, double factor);

using Samples = std::array<double, degree + 1>;

/// The Chebyshev points of [0, 1], both ends among them.
const Samples& fitting_nodes();

struct Fit {
    Polynomial polynomial{};  ///< of a degree less than the highest, so that it can be integrated
    double error = 0;
};

/// Terms that are only rounding error are left out, as they would grow beyond [0, 1].
Fit fit(const Samples& values);

}  // namespace tarry::simulation
