#include "runs.hpp"

using namespace tarry;
using namespace tarry::testing;

TEST_CASE("uptake with a tiny constant ends at zero") {
    const std::string rate = GENERATE("-u/(1e-9 + u)", "-u*(1e-9 + u)^(-1)", "-u/(1e-11 + u)");
    auto options = from("1", 0, 3);
    options.method = GENERATE("auto", "radau");
    const double tolerance = GENERATE(1e-4, 1e-8);
    CAPTURE(rate, options.method, tolerance);
    const auto run = finished(scalar(rate), options, tolerance);
    CHECK(std::ranges::min(run.values[0]) > -1e-290);
    CHECK(last(run) < 1e-290);
    CHECK_THAT(run.last_stretch(0, 0.75), WithinAbs(0.25, 1e-8));
}

TEST_CASE("a layer without a pole holds the solution too, whatever the method") {
    // In the layer each rate is -(u/K)^2, so that u tends to K^2/(t - 1).
    const std::string rate = GENERATE("-u^2/(1e-18 + u^2)", "-tanh(u/1e-9)^2", "expm1(-(u/1e-9)^2)");
    auto options = from("1", 0, 3);
    options.method = GENERATE("auto", "dop853", "radau", "fcrk3", "fcrk8");
    CAPTURE(rate, options.method);
    CHECK_THAT(last(finished(scalar(rate), options, 1e-6)), WithinRel(5e-19, 1e-4));
}

TEST_CASE("a layer away from zero holds, though it is thinner than the tolerance") {
    const double tolerance = GENERATE(1e-3, 1e-5, 1e-8, 1e-12);
    CAPTURE(tolerance);
    const auto run =
        finished(scalar("(1 - u)/(1e-9 + 1 - u) - 0.5*u/(1e-9 + u)"), from("0", 0, 5), tolerance);
    CHECK_THAT(1 - last(run), WithinRel(1e-9, 0.01));
    CHECK(run.statistics.steps < 1000);
}

TEST_CASE("an oscillator that degrades to nearly nothing agrees with its logarithm") {
    const auto plain = Model::parse({{"x", "0.9 - 1.4*y*x/(x + 1e-9)"}, {"y", "1.2*x(t - 0.9) - 0.8*y"}});
    const auto logarithm =
        Model::parse({{"x", "0.9*exp(-x) - 1.4*y/(exp(x) + 1e-9)"}, {"y", "1.2*exp(x(t - 0.9)) - 0.8*y"}});
    const auto run = finished(plain, {.history = Formulas{{"x", "0.4"}, {"y", "0.6"}}, .end = 50}, 1e-8);
    const auto exact =
        finished(logarithm, {.history = Formulas{{"x", "log(0.4)"}, {"y", "0.6"}}, .end = 50}, 1e-10);
    CHECK(std::ranges::min(run.values[0]) > 0);
    CHECK(std::ranges::min(run.values[0]) < 1e-8);
    CHECK_THAT(last(run, 1), WithinRel(last(exact, 1), 1e-6));
}

TEST_CASE("a layer that t cannot resolve stops the run, and so does a faint pole") {
    const std::string rate = GENERATE("-u/(1e-30 + u)", "-1 - 1e-12/u", "-1 + 1e-9*tan(u + pi/2)");
    auto options = from("1", 0, 3);
    options.tolerance = GENERATE(1e-4, 1e-8);
    const auto run = simulate(scalar(rate), options);
    CAPTURE(rate, run.message);
    CHECK(run.end != SimulationEnd::finished);
    CHECK_THAT(run.reached, WithinAbs(1, 1e-6));
    CHECK(std::ranges::min(run.values[0]) > -1e-12);
}

TEST_CASE("a narrow pulse is found, in time or in what a delay reads") {
    const double area = std::sqrt(std::numbers::pi);
    CHECK_THAT(last(finished(scalar("1e6*exp(-((t - 5.1)/1e-6)^2)"), from("0", 0, 10), 1e-8)),
               WithinRel(area, 1e-7));
    const auto model = Model::parse({{"u", "1e6*exp(-(1e6*v(t - 1))^2)"}, {"v", "1"}});
    CHECK_THAT(last(finished(model, {.history = Formulas{{"u", "0"}, {"v", "-3"}}, .end = 10}, 1e-8)),
               WithinRel(area, 1e-7));
}

TEST_CASE("a zero that cancels is passed at no cost in steps") {
    // The integral of (exp(u) - 1)/u from -1 to 1 is 2 Shi(1).
    const auto run = finished(scalar("-u/(exp(u) - 1)"), from("1", 0, 2.1145017507514570), 1e-10);
    CHECK_THAT(last(run), WithinAbs(-1, 1e-9));
    CHECK(run.statistics.steps < 40);
    // The integral of (1 - cos(t))/t^2 from -1 to 1 is 2 (Si(1) + cos(1) - 1).
    CHECK_THAT(last(finished(scalar("(1 - cos(t))/t^2"), from("0", -1, 1.0), 1e-6)),
               WithinAbs(0.9727707524706455, 1e-5));
}

TEST_CASE("a dip that does not move the rates is passed") {
    auto options = from("1", 0, 20);
    options.method = GENERATE("auto", "dop853", "radau");
    const double exact = last(finished(scalar("cos(t) - u*abs(u)"), options));
    CHECK_THAT(last(finished(scalar("cos(t) - u^3/sqrt(u^2 + 1e-30)"), options)), WithinAbs(exact, 1e-9));
}

TEST_CASE("a rounded sign is passed as a jump is") {
    const std::string sign = GENERATE("u/sqrt(u^2 + 1e-30)", "u/(abs(u) + 1e-30)", "tanh(1e20*u)");
    CAPTURE(sign);
    CHECK_THAT(last(finished(scalar("-2 - " + sign), from("3", 0, 2), 1e-8)), WithinAbs(-1, 1e-6));
}

TEST_CASE("a pole just beyond a switch or a breaking point does no harm") {
    const double constant = GENERATE(1e-9, 1e-15, 1e-20, 1e-30);
    CAPTURE(constant);
    const auto model =
        Model::parse({{"u", "-max(u, 0)/(K + max(u, 0))"}, {"v", "max(u(t - 1), 0)/(K + max(u(t - 1), 0))"}},
                     {{"K", constant}});
    const auto run = finished(model, {.history = Formulas{{"u", "0.7"}, {"v", "0"}}, .end = 3}, 1e-8);
    CHECK_THAT(last(run), WithinAbs(0, 1e-13));
    CHECK_THAT(last(run, 1), WithinAbs(1.7, 1e-7));
}

TEST_CASE("the rounding within a layer is no excuse for the step that starts there") {
    const double constant = GENERATE(1e-6, 1e-10, 1e-12, 1e-14, 1e-16, 1e-30);
    CAPTURE(constant);
    // In the limit it is a triangular wave of period 4.
    const auto model = Model::parse({{"u", "-u(t - 1)/(abs(u(t - 1)) + K)"}}, {{"K", constant}});
    CHECK_THAT(last(finished(model, from("0.5", 0, 12), 1e-8)), WithinAbs(0.5, 1e3 * constant + 1e-6));
}

TEST_CASE("a pole of no weight is passed if it cannot hold up what carries the run through it") {
    const auto model = Model::parse({{"u", "sin(v)/(v + 1e-15)"}, {"v", "1"}});
    const auto run = finished(model, {.history = Formulas{{"u", "0"}, {"v", "-1"}}, .end = 2}, 1e-8);
    CHECK_THAT(last(run), WithinAbs(2 * 0.9460830703671830, 1e-7));
}

TEST_CASE("a denominator in a branch that is not taken does no harm") {
    CHECK_THAT(last(finished(scalar("if(u > 2, 1/u, -1)"), from("1", 0, 3))), WithinAbs(-2, 1e-10));
    CHECK_THAT(last(finished(scalar("if(t > 1, 1/(1 + u(2 - t)), 1)"), from("0", 0, 2))),
               WithinAbs(1 + std::log(2), 1e-9));
}

TEST_CASE("an implicit delay is solved within a thin layer of the past") {
    // With s = t - tau, t = 1 + s + u(s)/10, so that v gains the integral of u(s) (1 + u'(s)/10).
    const double width = GENERATE(1e-6, 1e-7, 1e-9);
    const std::string guess = GENERATE("1", "1.07");
    CAPTURE(width, guess);
    const auto model = Model::parse({{"u", "(1 - u)/width"}, {"v", "u(t - tau)"}}, {{"width", width}},
                                    {.implicit = {{"tau", "1 + u(t - tau)/10 - tau", guess}}});
    const auto run = finished(model, {.history = Formulas{{"u", "0"}, {"v", "0"}}, .end = 1.5}, 1e-8);
    CHECK_THAT(last(run, 1), WithinAbs(0.45 - width, 1e-7));
    CHECK(run.breaking_points.size() == 1);
    CHECK(run.statistics.steps < 500);
}

TEST_CASE("the crossings with which a solution ends are listed once") {
    const auto model =
        scalar("1e3*(1 - u + u(t - tau)/2)", {.implicit = {{"tau", "1 - u(t - tau)/10 - tau", "1"}}});
    const auto run = simulate(model, from("0", 0, 2));
    CHECK(run.end == SimulationEnd::terminated);
    REQUIRE(run.breaking_points.size() == 1);
    CHECK_THAT(run.breaking_points[0].time, WithinAbs(1, 1e-9));
}
