#include "testing.hpp"
#include <tarry/core/expression/evaluator.hpp>
#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/equations.hpp>

#include <fmt/format.h>

#include <random>

using namespace tarry;

namespace {

/// Smooth and bounded for all a and b, and using every operation.
std::string random_expression(std::mt19937& random, int depth) {
    static const std::vector<std::string> leaves{"a", "b", "a", "b", "0.7", "1.3"};
    static const std::vector<std::string> shapes{"({0} + {1})",
                                                 "({0} - {1})",
                                                 "({0}*{1})",
                                                 "({0}/(2 + sin({1})))",
                                                 "(2 + cos({0}))^sin({1})",
                                                 "sin({0})^3",
                                                 "exp(-{0}^2)",
                                                 "log(1 + {0}^2)",
                                                 "log10(2 + tanh({0}))",
                                                 "sqrt(1 + {0}^2)",
                                                 "tan(sin({0}))",
                                                 "asin(sin({0})/2)",
                                                 "acos(cos({0})/2)",
                                                 "atan({0})",
                                                 "sinh(sin({0}))",
                                                 "cosh(cos({0}))",
                                                 "asinh({0})",
                                                 "acosh(2 + sin({0}))",
                                                 "atanh(sin({0})/2)",
                                                 "cbrt(sin({0}) - 2)",
                                                 "expm1(sin({0}))",
                                                 "log1p({0}^2)",
                                                 "log2(2 + cos({0}))",
                                                 "(erf({0}) - erfc({1}))",
                                                 "sech({0})",
                                                 "Gamma(2 + sin({0}))",
                                                 "Gamma(sin({0})/4 - 1.5)",
                                                 "atan2({0}, 2 + sin({1}))",
                                                 "abs(-2 + sin({0}))",
                                                 "max(sin({0}), 2 + cos({1}))",
                                                 "if(a < 9, {0}, {1})"};
    if (depth == 0) return leaves[random() % leaves.size()];
    const auto first = random_expression(random, depth - 1);
    const auto second = random_expression(random, depth - 1);
    return fmt::format(fmt::runtime(shapes[random() % shapes.size()]), first, second);
}

/// An expression in a and b, with its derivatives in a and in a then b.
Tape compiled(const std::string& text, const Definitions& definitions = {}) {
    Equations equations = parse_equations({{"u", text}}, {{"a"}, {"b"}}, definitions);
    Graph& graph = equations.graph;
    const Expr by_a = derivative(graph.expr(equations.rates[0]), graph.parameter(0));
    return {graph, std::vector{equations.rates[0], by_a.id, derivative(by_a, graph.parameter(1)).id}};
}

double output(const Tape& tape, int which, double a, double b) {
    Evaluator<double> evaluator(tape);
    evaluator.bind(std::vector{a, b});
    evaluator.run(0);
    return evaluator[which];
}

/// Of fourth order.
template <class Function>
double difference(Function f, double x) {
    constexpr double h = 2e-4;
    return (8 * (f(x + h) - f(x - h)) - (f(x + 2 * h) - f(x - 2 * h))) / (12 * h);
}

auto close_to(double value, double tolerance) {
    return WithinAbs(value, tolerance * (1 + std::abs(value)));
}

void check_derivatives(const Tape& tape, double a, double b) {
    CHECK_THAT(output(tape, 1, a, b),
               close_to(difference([&](double x) { return output(tape, 0, x, b); }, a), 1e-7));
    CHECK_THAT(output(tape, 2, a, b),
               close_to(difference([&](double y) { return output(tape, 1, a, y); }, b), 1e-7));

    // The infinitesimals 1 and 4 move a, and 2 moves b.
    Evaluator<Taylor<3>> series(tape);
    series.bind([&](int index) { return index == 0 ? Taylor<3>{{a, 1, 0, 0, 1}} : Taylor<3>{{b, 0, 1}}; });
    series.run({});
    const auto& coefficients = series[0].coefficients;
    CHECK_THAT(coefficients[1].real(), close_to(output(tape, 1, a, b), 1e-11));
    CHECK_THAT(coefficients[3].real(), close_to(output(tape, 2, a, b), 1e-11));
    CHECK_THAT(coefficients[7].real(),
               close_to(difference([&](double x) { return output(tape, 2, x, b); }, a), 1e-6));

    const Batch many = Batch::LinSpaced(a, a + 0.5);
    Evaluator<Batch> batch(tape);
    batch.bind([&](int index) { return index == 0 ? many : Batch(Batch::Constant(b)); });
    batch.run(Batch::Zero());
    for (const int lane : {0, 7, batch_width - 1})
        CHECK_THAT(batch[2][lane], close_to(output(tape, 2, many[lane], b), 1e-11));
}

}  // namespace

TEST_CASE("random expressions have exact derivatives, in every kind of number") {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> value(-1.5, 1.5);
    for (int trial = 0; trial < 300; ++trial) {
        const auto text = random_expression(random, 1 + trial % 3);
        const double a = value(random);
        const double b = value(random);
        CAPTURE(text, a, b);
        check_derivatives(compiled(text), a, b);
    }
}

TEST_CASE("roots have exact derivatives, one within another too") {
    const Definitions definitions{.implicit = {{"r", "r*exp(r) - a*b", "0"}, {"q", "q^3 + q - r - a", "5"}}};
    const Tape tape = compiled("r + sin(q)", definitions);
    check_derivatives(tape, 0.8, 1.7);
    CHECK_THAT(output(compiled("r", definitions), 0, 1, 1), WithinRel(0.5671432904097838, 1e-15));
}

TEST_CASE("a Hill function has its derivatives at zero") {
    const Tape tape = compiled("a^b/(1 + a^b)");
    CHECK(output(tape, 1, 0, 1) == 1);
    CHECK(output(tape, 1, 0, 2.5) == 0);
    CHECK(output(tape, 2, 0, 2.5) == 0);
}

TEST_CASE("equal subexpressions are one node") {
    Equations equations =
        parse_equations({{"u", "exp(u(t - 1))"}, {"v", "A(t - 1)"}}, {}, {{{"A", "exp(u)"}}});
    CHECK(equations.rates[0] == equations.rates[1]);
}
