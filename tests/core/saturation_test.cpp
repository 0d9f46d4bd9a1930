#include "testing.hpp"
#include <tarry/core/expression/evaluator.hpp>
#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/equations.hpp>

#include <bit>

using namespace tarry;

namespace {

using Series = std::array<double, 6>;

/// The derivatives 1 to 5 of `text` along `x`, from Taylor numbers, and the first also from the graph.
void check(const std::string& text, const Taylor<5>& x, double unit, double n, const Series& exact) {
    CAPTURE(text, x.base(), unit, n);
    Equations equations = parse_equations({{"u", text}}, {{"x"}, {"K"}, {"n"}}, {});
    Graph& graph = equations.graph;
    const Tape value(graph, std::vector{equations.rates[0]});
    Evaluator<Taylor<5>> series(value);
    series.bind([&](int index) { return index == 0 ? x : Taylor<5>::constant(index == 1 ? unit : n); });
    series.run({});
    for (unsigned k = 1; k <= 5; ++k)
        CHECK_THAT(series[0].coefficients[(1U << k) - 1].real(), WithinRel(exact[k], 1e-10));

    const Tape slope(graph, std::vector{derivative(graph.expr(equations.rates[0]), graph.parameter(0)).id});
    Evaluator<double> plain(slope);
    plain.bind(std::vector{x.base(), unit, n});
    plain.run(0);
    CHECK_THAT(plain[0] * x.coefficients[1].real(), WithinRel(exact[1], 1e-10));
}

/// x exp(s / n), whose n-th power is a multiple of exp(s).
Taylor<5> growing(double x, double n) {
    Taylor<5> path;
    for (unsigned set = 0; set < path.size; ++set)
        path.coefficients[set] = x / std::pow(n, std::popcount(set));
    return path;
}

Taylor<5> straight(double x, double step) {
    Taylor<5> path = Taylor<5>::constant(x);
    for (unsigned set = 1; set < path.size; set *= 2) path.coefficients[set] = step;
    return path;
}

/// The derivatives of 1 / (1 + exp(-s)) at z, times `factor` and `rate`^k.
Series logistic(double z, double factor = 1, double rate = 1) {
    const double slope = std::exp(-std::abs(z)) / std::pow(1 + std::exp(-std::abs(z)), 2);
    const double odd = -std::tanh(z / 2);
    Series all{0, 1, odd, 1 - 6 * slope, odd * (1 - 12 * slope), 1 - 30 * slope + 120 * slope * slope};
    for (int k = 1; k <= 5; ++k) all[k] *= factor * slope * std::pow(rate, k);
    return all;
}

}  // namespace

TEST_CASE("Hill functions have their derivatives in all units, and far into saturation") {
    for (const auto& [unit, n] :
         {std::pair{1e12, 7.0}, {1e12, 24}, {1e-12, 24}, {42, 100}, {1e-2, 100}, {1e-12, 2.5}}) {
        for (const double ratio : {0.3, 0.97, 1.02, 3.0}) {
            const Taylor<5> x = growing(ratio * unit, n);
            const double z = n * std::log(ratio);
            check("x^n/(K^n + x^n)", x, unit, n, logistic(z));
            check("-3*x^n/(2*x^n + 2*K^n)", x, unit, n, logistic(z, -1.5));
            check("K^n/(K^n + x^n)", x, unit, n, logistic(z, -1));
            check("(K^n + 3*x^n)/(K^n + x^n)", x, unit, n, logistic(z, 2));
            check("1/(1 + (x/K)^n)", x, unit, n, logistic(z, -1));
            check("(x/K)^n/(1 + (x/K)^n)", x, unit, n, logistic(z));
        }
    }
    check("x/(K + x)", growing(1e12, 1), 1e-12, 1, logistic(std::log(1e24)));
    check("1/(1 + (x/K)^n)", growing(1e-9, 100), 1e-12, 100, logistic(std::log(1e300), -1));
}

TEST_CASE("sigmoids have their derivatives far into saturation") {
    for (const double unit : {1e-12, 1.0, 1e12}) {
        for (const double z : {-600.0, -40.0, 0.3, 40.0, 600.0}) {
            const Taylor<5> x = straight(z * unit, unit);
            check("1/(1 + exp(-x/K))", x, unit, 1, logistic(z));
            check("exp(x/K)/(1 + exp(x/K))", x, unit, 1, logistic(z));
            check("tanh(x/K/2)", x, unit, 1, logistic(z, 2));
        }
        check("1/(1 + exp(x/K))", straight(2000 * unit, unit), unit, 1, {});
        check("tanh(x/K)", straight(2000 * unit, unit), unit, 1, {});
    }
}

TEST_CASE("logarithms and roots have their derivatives at any size") {
    for (const double x : {1e-280, 1e-12, 1e12, 1e280}) {
        const double r = std::sqrt(x);
        const Series of_root{r, r / 2, -r / 4, 3 * r / 8, -15 * r / 16, 105 * r / 32};
        check("log(x)", straight(x, x), 1, 1, {0, 1, -1, 2, -6, 24});
        check("sqrt(x)", straight(x, x), 1, 1, of_root);
        check("x^n", straight(x, x), 1, 0.5, of_root);
    }
    check("x^2", straight(1e-200, 1), 1, 1, {0, 2e-200, 2, 0, 0, 0});
}
