#include <tarry/core/simulation/past/polynomial.hpp>

#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace tarry::simulation {
namespace {

/// The Chebyshev polynomials of [0, 1], each with the value 1 at 0.
constexpr auto chebyshev = [] {
    std::array<Polynomial, degree + 1> all{Polynomial{1}, Polynomial{1, -2}};
    for (int k = 2; k <= degree; ++k) {
        for (int power = 0; power <= k; ++power) {
            all[k][power] = 2 * all[k - 1][power] - all[k - 2][power];
            if (power > 0) all[k][power] -= 4 * all[k - 1][power - 1];
        }
    }
    return all;
}();

/// cos(multiple * pi / degree)
double cosine(int multiple) {
    const int within = multiple % (2 * degree);
    return 1 - 2 * fitting_nodes()[within <= degree ? within : 2 * degree - within];
}

double halved_at_ends(int index) {
    return index == 0 || index == degree ? 0.5 : 1;
}

}  // namespace

double derivative_at(const Polynomial& p, double x, int order) {
    if (order == 1) return slope_at(p, x);
    double sum = 0;
    for (int power = degree; power >= order; --power) {
        double coefficient = p[power];
        for (int k = 0; k < order; ++k) coefficient *= power - k;
        sum = sum * x + coefficient;
    }
    return sum;
}

double rise(const Polynomial& p) {
    return std::accumulate(p.rbegin(), p.rend() - 1, 0.0);
}

Polynomial truncated(Polynomial p, double fraction) {
    double factor = 1;
    for (double& coefficient : p) coefficient *= std::exchange(factor, factor * fraction);
    return p;
}

Polynomial antiderivative(const Polynomial& p, double factor) {
    Polynomial integral{};
    for (int power = 1; power <= degree; ++power) integral[power] = factor * p[power - 1] / power;
    return integral;
}

const Samples& fitting_nodes() {
    static const Samples nodes = [] {
        Samples all{};
        for (int j = 0; j <= degree; ++j) all[j] = (1 - std::cos(j * std::numbers::pi / degree)) / 2;
        return all;
    }();
    return nodes;
}

Fit fit(const Samples& values) {
    const double rounding = 2 * epsilon * (std::abs(values.front()) + std::abs(values.back()));
    Fit result{{values[0]}};
    for (int k = 0; k <= degree; ++k) {
        double term = 0;
        for (int j = 1; j <= degree; ++j) term += halved_at_ends(j) * (values[j] - values[0]) * cosine(j * k);
        term *= 2 * halved_at_ends(k) / degree;
        if (k >= degree - 1) result.error += std::abs(term);
        if (k == degree || std::abs(term) <= rounding) continue;
        for (int power = 0; power <= k; ++power) result.polynomial[power] += term * chebyshev[k][power];
    }
    return result;
}

}  // namespace tarry::simulation
