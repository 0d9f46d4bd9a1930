#include "runs.hpp"

#include <fmt/format.h>

#include <random>

using namespace tarry;
using namespace tarry::testing;

namespace {

/// The variables are x, unless its rate is empty, and then b.
Model constrained(const std::string& rate, const std::string& value) {
    return Model::parse(rate.empty() ? Formulas{} : Formulas{{"x", rate}}, {}, {.algebraic = {{"b", value}}});
}

SimulationOptions starting(const std::string& x, const std::string& b, double end) {
    Formulas history{{"b", b}};
    if (!x.empty()) history.push_back({"x", x});
    return {.history = history, .end = end};
}

void check_ending(const Simulation& run, double time, const std::string& cause) {
    INFO(run.message);
    CHECK(run.end == SimulationEnd::terminated);
    CHECK_THAT(run.reached, WithinAbs(time, 1e-6));
    CHECK_THAT(run.message, ContainsSubstring(cause));
}

}  // namespace

TEST_CASE("a neutral equation's rate jumps for ever") {
    auto options = from("1", 0, 50.5);
    options.method = GENERATE("auto", "dop853", "fcrk6");
    options.at = {1.5, 50.5};
    const auto run = finished(scalar("-u - u'(t - 1)"), options, 1e-9);
    CHECK_THAT(run.values[0][0], WithinAbs(std::exp(-1.5) + 0.5 * std::exp(-0.5), 1e-8));
    CHECK_THAT(last(run), WithinAbs(-0.0304239500966, 1e-7));
    CHECK(run.breaking_points.size() == 50);
    CHECK(order_at(run, 50) == 0);
}

TEST_CASE("jumps that have faded are no longer followed") {
    const auto run = finished(scalar("-u + 0.5*u'(t - 0.001)"), from("1", 0, 10), 1e-8);
    CHECK(run.breaking_points.size() < 100);
    CHECK(run.statistics.steps < 500);
}

TEST_CASE("neutral terms with every kind of delay follow a closed form") {
    const std::string term =
        GENERATE("0.5*(u'(t - 1 - u/4) - cos(t - 1 - u/4))", "0.5*(u'(t/2) - cos(t/2))",
                 "0.5*(u'(t - 1e-9) - cos(t - 1e-9))", "0.3*u*(u'(t*u^2) - cos(t*u^2))*(t < 1.4)",
                 "0.2*(integral(u'(s)^2, s, t - pi, t) - pi/2)",
                 "0.2*(integral(cos(t - s)*u'(s), s, t - pi, t) - pi/2*cos(t))",
                 "0.5*(u'(t - 1) - cos(t - 1)) - 1e7*(u - sin(t))");
    CAPTURE(term);
    const known::Problem problem{"sine", scalar("cos(t) + " + term), from("sin(t)", 0, 6),
                                 [](double t) { return std::sin(t); }};
    CHECK(known::error_of(problem) < 2e-7);
}

TEST_CASE("Kuang and Feldstein's population has its published value") {
    const auto model = scalar("(pi/sqrt(3) + 1/20)*u*(1 - u(t - 1) - (sqrt(3)/(2*pi) - 1/25)*u'(t - 1))");
    CHECK_THAT(last(finished(model, from("2 + t", 0, 40))), WithinAbs(0.804413836197, 1e-8));
}

TEST_CASE("a neutral solution can cease to exist") {
    check_ending(simulate(scalar("-u'(u - 2)"), from("1 - t", 0, 2)), 1, "ceases");
}

TEST_CASE("random equations give one solution as neutral and as algebraic ones") {
    std::mt19937 numbers(20);
    const auto between = [&](double low, double high) {
        return std::lerp(low, high, numbers() / 4294967296.0);
    };
    for (int trial = 0; trial < 12; ++trial) {
        const std::string form = fmt::format(
            "sin(t) - x - {}*x(t - 1)^3 + {}*{{0}}(t - {}) + {}*{{0}}(t - {} - {}*sin(x))", between(0, 1),
            between(-0.4, 0.4), between(0.3, 2), between(-0.4, 0.4), between(0.8, 2), trial % 2 * 0.1);
        CAPTURE(form);
        const auto with = [&](const char* slope) { return fmt::format(fmt::runtime(form), slope); };
        const auto neutral = finished(Model::parse({{"x", with("x'")}}),
                                      {.history = Formulas{{"x", "cos(t)/2"}}, .end = 12}, 1e-9);
        const auto algebraic =
            finished(constrained("b", with("b")), starting("cos(t)/2", "-sin(t)/2", 12), 1e-9);
        CHECK_THAT(last(neutral), WithinAbs(last(algebraic), 1e-7));
    }
}

TEST_CASE("a difference equation jumps, and a history that does not fit it is reported") {
    auto options = starting("", "0.3 + t/10", 8.5);
    options.at = {0.5, 3, 8.5};
    const auto run = finished(constrained("", "3.2*b(t - 1)*(1 - b(t - 1))"), options);
    const auto mapped = [](double b, int times) {
        for (; times > 0; --times) b = 3.2 * b * (1 - b);
        return b;
    };
    CHECK_THAT(run.values[0][1], WithinAbs(mapped(0.2, 4), 1e-9));
    CHECK_THAT(last(run), WithinAbs(mapped(0.25, 9), 1e-9));
    CHECK(order_at(run, 8) == -1);
    CHECK_THAT(run.warnings.at(0), ContainsSubstring("b jumps from 0.3 to 0.512"));
}

TEST_CASE("a constraint is solved implicitly, also from far away") {
    const auto run = finished(constrained("-0.5*b(t - 1)", "4*x - b^3"), starting("0.5", "1", 20.5));
    CHECK(run.warnings.empty());
    CHECK_THAT(last(run, 1), WithinAbs(0.546061283195, 1e-9));
    CHECK_THAT(last(finished(constrained("-x", "b + x - atan(b)"), starting("1", "50", 1)), 1),
               WithinAbs(std::tan(std::exp(-1)), 1e-9));
}

TEST_CASE("renewal equations follow closed forms") {
    const std::string orbit = "1/2 + pi/16 + sqrt(1/4 - pi/32*(1 + pi/4))*sin(pi*t/2)";
    const auto logistic = constrained("", "2*integral(b(s)*(1 - b(s)), s, t - 3, t - 1)");
    const auto run = finished(logistic, starting("", orbit, 30.5));
    CHECK(run.warnings.empty());
    CHECK_THAT(last(run), WithinAbs(0.503063554301, 1e-9));
    const std::string births =
        GENERATE("integral(b(s), s, t - 1, t)/(1 - exp(-1))", "integral(exp(t - s)*b(s), s, t - 1, t)",
                 "integral(2*exp(s - t)*b(s), s, -inf, t)");
    CHECK_THAT(last(finished(constrained("", births), starting("", "exp(t)", 3), 1e-9)),
               WithinRel(std::exp(3), 1e-7));
}

TEST_CASE("a threshold delay and its renewal form give one run") {
    const auto model = constrained("x(t - b) + 0.5", "b + 0.5 - integral(x(s), s, t - b, t)");
    const auto run = finished(model, starting("exp(t)", "log(2)", 3));
    CHECK_THAT(last(run), WithinRel(std::exp(3), 1e-9));
    CHECK_THAT(last(run, 1), WithinRel(-std::log(1 - std::exp(-3) / 2), 1e-8));
}

TEST_CASE("a run stops where its constraint has no solution") {
    check_ending(simulate(constrained("-1", "b + x - b^2"), starting("1", "1", 3)), 1, "singular");
    check_ending(simulate(constrained("-1", "2*b + x - b^3"), starting("0", "1", 3)), 2 / std::sqrt(27),
                 "singular");
    check_ending(simulate(constrained("-1", "b + x - b^2"), starting("-1", "1", 3)), 0, "does not fit");
    check_ending(simulate(constrained("b", "-sign(x)"), starting("1", "-1", 3)), 1, "ceases");
    check_ending(simulate(constrained("-1", "x - if(b > 0, 1, -1)"), starting("2", "1", 3)), 1, "ceases");
}

TEST_CASE("algebraic variables follow jumps and switches, and serve in sections") {
    auto options = starting("1", "2", 2);
    options.jumps = {{.set = {{"x", "1"}}, .when = "b - 1", .direction = -1}};
    options.section = Section{.when = "b - 1.5"};
    const auto run = finished(constrained("-x", "2*x"), options);
    REQUIRE(run.section.times.size() == 3);
    CHECK_THAT(run.section.times[2], WithinAbs(2 * std::log(2) - std::log(0.75), 1e-9));

    // The relay's orbit is a triangle wave of period 4.
    const auto relay = finished(constrained("b", "-sign(x(t - 1))"), starting("1", "-1", 20.5));
    CHECK_THAT(last(relay), WithinAbs(0.5, 1e-9));
    CHECK(order_at(relay, 18) == -1);
}

TEST_CASE("a run goes on from one with jumps as if it had not stopped") {
    const auto model = GENERATE(constrained("b(t - 1) + x/2 - x^3", "x - 0.8*b(t - 1)"),
                                constrained("b - x - 0.9*x'(t - 1)", "sin(x)"));
    const auto first = finished(model, starting("1", "0", 3.3));
    const auto second = finished(model, {.history = first.last_stretch, .end = 5.2});
    CHECK(second.warnings.empty());
    CHECK_THAT(last(second), WithinAbs(last(finished(model, starting("1", "0", 8.5))), 1e-8));
}

TEST_CASE("what cannot be done with these equations is refused by name") {
    const auto refusal = [](const Model& model, const SimulationOptions& options) {
        try {
            check_simulation(model, options);
        } catch (const ModelError& error) {
            return error.mistakes().front().message;
        }
        return std::string();
    };
    const auto model = constrained("-b", "x/2");
    const History history = Formulas{{"x", "2"}, {"b", "1"}};
    CHECK_THAT(refusal(model, {.history = history, .end = 1, .method = "dop853"}),
               ContainsSubstring("algebraic"));
    CHECK_THAT(refusal(model, {.history = history, .end = 1, .breaking_points = false}),
               ContainsSubstring("algebraic"));
    CHECK_THAT(refusal(model, {.history = history, .end = 1, .jumps = {{0.5, {{"b", "0"}}}}}),
               ContainsSubstring("b is algebraic"));
    auto options = from("1", 0, 1);
    CHECK_THAT(refusal(scalar("u(t + 1)", {.advances = true}), options), ContainsSubstring("advances"));
    options.lyapunov = 1;
    CHECK_THAT(refusal(scalar("u'(t - 1)/2"), options), ContainsSubstring("neutral"));
}
