#include "runs.hpp"

using namespace tarry;
using namespace tarry::testing;

namespace {

/// The steps are such that `point` lies at the same fraction of a step in both runs.
double measured_order(known::Problem problem, double point, int order, int coarse, int fine) {
    problem.options.method = "fcrk" + std::to_string(order);
    const auto error_with = [&](int steps) {
        problem.options.step = (point - problem.options.start) / (steps + 0.3);
        return known::error_of(problem);
    };
    return std::log(error_with(coarse) / error_with(fine)) / std::log((fine + 0.3) / (coarse + 0.3));
}

}  // namespace

TEST_CASE("each method has its order when breaking points are tracked") {
    const int order = GENERATE(1, 2, 3, 4);
    CAPTURE(order);
    CHECK_THAT(measured_order(known::feldstein_neves(), 2, order, 10, 40), WithinAbs(order, 0.3));
    CHECK_THAT(measured_order(known::history_with_jump(), known::omega, order, 10, 40),
               WithinAbs(order, 0.3));
}

TEST_CASE("without tracking, a breaking point of order k leaves order k + 1") {
    const int order = GENERATE(1, 2, 3, 4);
    CAPTURE(order);
    auto smoother = known::feldstein_neves();
    auto sharper = known::history_with_jump();
    smoother.options.breaking_points = sharper.options.breaking_points = false;
    CHECK_THAT(measured_order(smoother, 2, order, 200, 1600), WithinAbs(std::min(order, 2), 0.3));
    CHECK_THAT(measured_order(sharper, known::omega, order, 40, 320), WithinAbs(1, 0.3));
}

TEST_CASE("each method has its order when every stage overlaps") {
    const int order = GENERATE(1, 2, 3, 4, 5, 6, 7, 8);
    CAPTURE(order);
    CHECK_THAT(measured_order(known::tiny_delay(), 2, order, 8, 16), WithinAbs(order, 0.4));
}

TEST_CASE("thresholds and kernels keep the order") {
    CHECK_THAT(measured_order(known::threshold(), 2, 4, 20, 80), WithinAbs(4, 0.3));
    CHECK_THAT(measured_order(known::kernel(), 10, 4, 40, 160), WithinAbs(4, 0.3));
}

TEST_CASE("the methods of orders 1 to 4 have 1, 2, 4 and 7 stages") {
    const auto [method, stages] =
        GENERATE(table<std::string, int>({{"fcrk1", 1}, {"fcrk2", 2}, {"fcrk3", 4}, {"fcrk4", 7}}));
    auto options = from("1", 0, 100);
    options.method = method;
    options.step = 0.125;
    const auto statistics = finished(scalar("-u"), options).statistics;
    CHECK(statistics.steps == 800);
    CHECK(statistics.evaluations / statistics.steps == stages);
}

TEST_CASE("the error follows the tolerance") {
    for (known::Problem& problem : known::problems()) {
        for (const double tolerance : {1e-4, 1e-8, 1e-12}) {
            CAPTURE(problem.name, tolerance);
            problem.options.tolerance = tolerance;
            CHECK(known::error_of(problem) < 20 * tolerance);
        }
    }
}

TEST_CASE("every method controls its error") {
    auto problem = known::history_with_jump();
    problem.options.tolerance = 1e-7;
    for (const auto& method : simulation_methods()) {
        CAPTURE(method);
        problem.options.method = method;
        // Euler's method alone does not go on with a better value than the one that it judges.
        CHECK(known::error_of(problem) < (method == "fcrk1" ? 1e-3 : 1e-6));
    }
}

TEST_CASE("the units of a variable and of time make no difference") {
    const auto [size, unit] = GENERATE(table<double, double>({{1e9, 1e-9}, {1e-12, 1e6}}));
    const auto model =
        Model::parse({{"u", "(2*u(t - T)/(1 + (u(t - T)/K)^10) - u)/T"}}, {{"K", size}, {"T", unit}});
    const auto run = finished(model, from("K/2", 0, 20 * unit));
    CHECK_THAT(last(run) / size, WithinAbs(0.871719309987707, 1e-9));
    CHECK(run.statistics.steps < 600);
}

TEST_CASE("a population that falls by many orders recovers at the right time") {
    const auto run = finished(scalar("5*u*(1 - u(t - 1))"), from("0.5", 0, 45));
    const auto logarithm = finished(scalar("5*(1 - exp(u(t - 1)))"), from("log(0.5)", 0, 45));
    CHECK(std::ranges::min(run.values[0]) < 1e-20);
    CHECK_THAT(std::log(last(run)), WithinRel(last(logarithm), 1e-6));
}

TEST_CASE("a variable that settles into rounding error does not hold the steps back") {
    CHECK(finished(scalar("1 - exp(u(t - 1))"), from("1", 0, 1000)).statistics.steps < 5000);
    const auto spring = Model::parse({{"x", "v"}, {"v", "1 - 3*x(t - 0.1) - v"}});
    const auto run = finished(spring, {.history = Formulas{{"x", "0"}, {"v", "0"}}, .end = 1000});
    CHECK_THAT(last(run), WithinAbs(1.0 / 3, 1e-12));
    CHECK(run.statistics.steps < 20'000);
}

TEST_CASE("a history is accurate where it is small, narrow or noisy") {
    CHECK_THAT(last(finished(scalar("u(t - 1)*exp(50*(1 - t))"), from("exp(50*t)", 0, 1))),
               WithinRel(2, 1e-10));
    CHECK_THAT(last(finished(scalar("u(t - 1)"), from("exp(-((t + 0.37)/0.003)^2)", 0, 1))),
               WithinRel(0.003 * std::sqrt(std::numbers::pi), 1e-9));
    CHECK_THAT(last(finished(scalar("u(t - 1)"), from("(1e5 + t) - 1e5", 0, 1))), WithinAbs(-0.5, 1e-9));
}

TEST_CASE("a long chain can start from zero") {
    Formulas equations{{"x0", "-x0"}};
    Formulas history{{"x0", "1"}};
    for (int k = 1; k <= 20; ++k) {
        const auto name = "x" + std::to_string(k);
        equations.push_back({name, equations.back().name + " - " + name});
        history.push_back({name, "0"});
    }
    const auto run = finished(Model::parse(equations), {.history = history, .end = 20});
    CHECK_THAT(last(run, 20), WithinRel(std::pow(20, 20) * std::exp(-20) / std::tgamma(21), 1e-9));
    CHECK(run.statistics.steps < 2000);
}
