#include <tarry/core/quadrature/gauss.hpp>

#include <cmath>
#include <numbers>
#include <utility>

namespace tarry {
namespace {

/// From the cosine guesses below, Newton's method has long converged after so many steps.
constexpr int newton_steps = 10;

/// The Legendre polynomials P_n(x) and P_(n-1)(x).
std::pair<double, double> legendre(int n, double x) {
    double previous = 0;
    double value = 1;
    for (int k = 1; k <= n; ++k) {
        previous = std::exchange(value, ((2 * k - 1) * x * value - (k - 1) * previous) / k);
    }
    return {value, previous};
}

}  // namespace

QuadratureRule gauss_legendre(int points) {
    QuadratureRule rule;
    for (int j = 0; j < points; ++j) {
        double x = -std::cos(std::numbers::pi * (j + 0.75) / (points + 0.5));
        double slope = 0;
        for (int step = 0; step < newton_steps; ++step) {
            const auto [value, previous] = legendre(points, x);
            slope = points * (x * value - previous) / (x * x - 1);
            x -= value / slope;
        }
        rule.nodes.push_back((x + 1) / 2);
        rule.weights.push_back(1 / ((1 - x * x) * slope * slope));
    }
    return rule;
}

QuadratureRule gauss_lobatto(int points) {
    const int n = points - 1;
    QuadratureRule rule;
    for (int j = 0; j <= n; ++j) {
        // The nodes are the zeros of x P_n - P_(n-1), whose derivative is (n + 1) P_n.
        double x = -std::cos(std::numbers::pi * j / n);
        for (int step = 0; step < newton_steps; ++step) {
            const auto [value, previous] = legendre(n, x);
            x -= (x * value - previous) / (points * value);
        }
        const double value = legendre(n, x).first;
        rule.nodes.push_back((x + 1) / 2);
        rule.weights.push_back(1 / (n * points * value * value));
    }
    return rule;
}

}  // namespace tarry
