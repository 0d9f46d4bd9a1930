#include "testing.hpp"
#include <tarry/core/model/model.hpp>

#include <cmath>
#include <numbers>

using namespace tarry;

namespace {

std::vector<Mistake> mistakes_in(const std::vector<Formula>& equations, const Definitions& definitions = {}) {
    try {
        (void)Model::parse(equations, {{"gamma", 1}, {"tau", 1}}, definitions);
    } catch (const ModelError& error) {
        return error.mistakes();
    }
    return {};
}

Model scalar(const std::string& rate, const Definitions& definitions = {}) {
    return Model::parse({{"u", rate}}, {{"a", 2}}, definitions);
}

}  // namespace

TEST_CASE("operators bind as on paper") {
    const auto [text, value] = GENERATE(table<const char*, double>({
        {"-2^2", -4},
        {"2^3^2", 512},
        {"2**-1", 0.5},
        {"8/4/2", 1},
        {"1 - 2 - 3", -4},
        {"1 + 2*3 < 8", 1},
        {"(2 <= 2) + (2 >= 3) + (2 == 2) + (2 != 2) + (3 > 2)", 3},
        {"if(1 > 2, log(-1), 5)", 5},
        {"abs(-2) + sign(-3) + heaviside(0) + min(1, 2) + max(1, 2)", 5},
        {"atan2(1, -1)", 0.75 * std::numbers::pi},
        {"1 < 2 or 1 < 2 and 2 < 1", 1},
        {"not 1 < 2 and 2 < 1", 0},
        {"(2 and 3) + (0 or 4) + (not not 5) + (not 6) + (0 and log(-1))", 3},
        {"pow(2, 3) + cbrt(-8) + log2(8) + expm1(log1p(2))", 11},
        {"cot(1)*sec(1)/csc(1) + coth(1)*sech(1)*sinh(1)", 2},
        {"asinh(sinh(1)) + acosh(cosh(2)) + atanh(tanh(0.5))", 3.5},
        {"erf(1) - erfc(1)", 0.6854015858994297},
        {"ln(exp(2)) + log10(1e3)", 5},
        {"\u22122\u00B73\u00B2 + 1e\u22121", -17.9},
        {"integral(s^2, s, 0, 3)", 9},
    }));
    CAPTURE(text);
    CHECK_THAT(evaluate_constant(text), WithinRel(value, 1e-13));
}

TEST_CASE("Gamma agrees with the standard library's") {
    const double x = GENERATE(-20.3, -2.5, -0.01, 1e-300, 0.5, 1.0, 2.5, 7.0, 40.2, 170.5);
    CHECK_THAT(scalar("u").with({{"a", x}}).constant("Gamma(a)"), WithinRel(std::tgamma(x), 1e-12));
}

TEST_CASE("the words of logic can still be names") {
    const Model model = Model::parse({{"u", "-u"}}, {{"and", 2}, {"or", 3}}, {{{"not(x)", "10*x"}}});
    CHECK(model.constant("not(and) + or") == 23);
    CHECK(model.constant("and and or") == 1);
}

TEST_CASE("a key may be written as a derivative") {
    const Model model = Model::parse({{"x'", "v"}, {"dv/dt", "d"}, {"dd / dt", "dx"}, {"dx", "x"}}, {});
    CHECK(model.variables() == std::vector<std::string>{"x", "v", "d", "dx"});
    CHECK_THAT(mistakes_in({{"x", "1"}, {"x'", "1"}}).at(0).message, ContainsSubstring("given twice"));
    CHECK(mistakes_in({{"dx/ds", "1"}}).size() == 1);
}

TEST_CASE("a value that is not a number is named, and min cannot hide it") {
    CHECK_THROWS_WITH(evaluate_constant("min(1, sqrt(-1))"), ContainsSubstring("sqrt(-1) is not a number"));
    CHECK_THROWS_WITH(scalar("u").constant("log(1 - a)"), ContainsSubstring("where 1 - a = -1"));
}

TEST_CASE("the user's names win, in any order") {
    const Model model =
        Model::parse({{"E", "-E"}}, {{"pi", 3}, {"\u03B3", 2}},
                     {{{"twice(x)", "2*sin(x)"}, {"sin(y)", "y + pi"}, {"A(t)", "t*\u03B3"}}});
    CHECK(model.constant("twice(\u03B3)") == 10);
    CHECK(model.function_of_time("A(t - 1)")(4) == 6);
    CHECK(model.with({{"pi", 0}}).constant("twice(1)") == 2);
    CHECK_THROWS_AS(model.constant("E"), ModelError);
    CHECK_THROWS_WITH(model.with({{"pj", 0}}), ContainsSubstring("\"pi\""));
}

TEST_CASE("a mistake has its place and its way out") {
    const auto [text, offset, says] = GENERATE(table<const char*, std::size_t, const char*>({
        {"-gama*u", 1, "Did you mean \"gamma\"?"},
        {"2gamma", 1, "write *"},
        {"gamma(1 - u)", 0, "gamma*(...)"},
        {"u(t - tau", 9, "\")\" is missing"},
        {"u''(t - 1)", 2, "own order"},
        {"0,5*u", 1, "decimal comma"},
        {"1 < u < 2", 6, "chained"},
        {"exp(u, 2)", 0, "takes 1 argument"},
        {"integral(u(s), t - 1, t)", 0, "integral(BODY, s, LOW, HIGH)"},
        {"u +", 3, "stops"},
    }));
    CAPTURE(text);
    const auto mistakes = mistakes_in({{"u", text}});
    REQUIRE(mistakes.size() == 1);
    CHECK(mistakes[0].offset == offset);
    CHECK_THAT(mistakes[0].message, ContainsSubstring(says));
}

TEST_CASE("all mistakes are found at once, in unused definitions too") {
    const auto mistakes = mistakes_in({{"u", "p + q"}, {"tau", "1"}}, {{{"A", "B"}, {"B", "2*A"}}});
    REQUIRE(mistakes.size() == 4);
    CHECK_THAT(mistakes.front().message, ContainsSubstring("given twice"));
    CHECK_THAT(mistakes.back().message, ContainsSubstring("A -> B -> A"));
}

TEST_CASE("deep nesting is refused and a long sum is not") {
    CHECK_THROWS_WITH(evaluate_constant(std::string(5000, '(') + "1"), ContainsSubstring("nested"));
    std::string sum = "a";
    for (int i = 1; i < 20000; ++i) sum += "+a";
    CHECK(scalar("u").constant(sum) == 40000);
}

TEST_CASE("each delay is listed with its kind") {
    const Definitions definitions{
        {{"A", "u(t - 1)"}}, {{"tau", "1 + u^2", "a"}}, {{"sigma", "u(t - sigma) - sigma"}}};
    const auto delays =
        scalar("A(t - a) + u(t - 1 - u) + u(t - tau) + u(t - sigma) + integral(u(s), s, t - a, t)",
               definitions)
            .delays();
    std::vector<std::string> listed;
    for (const Delay& delay : delays) listed.push_back(delay.kind + " " + delay.text);
    CHECK(listed == std::vector<std::string>{"threshold tau", "implicit sigma", "constant a + 1",
                                             "state-dependent 1 + u", "distributed from t - a to t"});
    CHECK(delays[2].value == 3);
    CHECK(scalar("u(t + a)").delays()[0].value == -2);
}

TEST_CASE("dependence on time itself is told from dependence on the past") {
    for (const char* rate : {"u(t - u(t - 1))", "integral(exp(s - t)*u(s), s, t - 1, t)",
                             "integral(u(t - s), s, 0, a)", "u(min(t, t - u))", "u((2*t - 1)/2)"}) {
        CAPTURE(rate);
        CHECK_FALSE(scalar(rate).time_dependence());
    }
    for (const char* rate :
         {"sin(t)", "u(t/2)", "u(u)", "integral(u(s), s, 0, t)", "integral(s*u(s), s, t - 1, t)"}) {
        CAPTURE(rate);
        CHECK(scalar(rate).time_dependence());
    }
}
