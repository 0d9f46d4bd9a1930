#include "runs.hpp"

using namespace tarry;
using namespace tarry::testing;

TEST_CASE("a breaking point gains an order with each delay") {
    const auto run = finished(scalar("-u(t - 1)"), from("1", 0, 10));
    for (const int k : {1, 2, 3, 4, 5}) CHECK(order_at(run, k) == k);
    auto options = from("1", 0, 10);
    options.initial = {{"u", 2}};
    CHECK(order_at(finished(scalar("-u(t - 1)"), options), 1) == 0);
}

TEST_CASE("breaking points that coincide are one, of the lowest order") {
    const auto run = finished(scalar("-u(t - 1) - u(t - 0.2)"), from("1", 0, 1.1));
    CHECK(run.breaking_points.size() == 5);
    CHECK(order_at(run, 1) == 1);
}

TEST_CASE("a history's jumps and kinks are found") {
    const auto run = finished(scalar("u(t - 1)"), from("abs(t + 0.25) + if(t < -0.5, 1, 0)", 0, 1));
    CHECK(order_at(run, 0.5) == 0);
    CHECK(order_at(run, 0.75) == 1);
    CHECK_THAT(last(run), WithinAbs(0.25 + 0.5 + (0.75 * 0.75 + 0.25 * 0.25) / 2, 1e-12));
}

TEST_CASE("a delayed time may cross a jump back and forth") {
    const auto run = finished(scalar("u(sin(t) - 2)"), from("if(t < -1.5, 0, 1)", 0, 4 * std::numbers::pi));
    CHECK(run.breaking_points.size() == 4);
    CHECK_THAT(last(run), WithinAbs(1 + 4 * std::numbers::pi / 3, 1e-11));
}

TEST_CASE("a short pulse is never stepped over") {
    const std::string pulse =
        GENERATE("if(abs(t - 50) < 5e-7, 1, 0)", "heaviside(t - 50) - heaviside(t - 50.000001)",
                 "if((t - 50)^2 < 25e-14, 1, 0)", "(t > 50)*(t <= 50.000001)");
    CAPTURE(pulse);
    const Definitions definitions{{{"pulse", pulse}}};
    auto options = from("0", 0, 100);
    options.step = GENERATE(std::optional<double>(), std::optional(7.0));
    CHECK_THAT(last(finished(scalar("1e6*pulse", definitions), options)), WithinAbs(1, 1e-5));
    options.history = Formulas{{"u", "1e6*pulse(t + 80)"}};
    CHECK_THAT(last(finished(scalar("u(t - 100)", definitions), options)), WithinAbs(1, 1e-5));
}

TEST_CASE("a smooth pulse is noticed by a solution at rest") {
    const auto run = finished(scalar("exp(-((t - 50)/0.05)^2)"), from("1", 0, 100));
    CHECK_THAT(last(run), WithinAbs(1 + 0.05 * std::sqrt(std::numbers::pi), 1e-9));
}

TEST_CASE("a train of pulses is counted in full") {
    const auto run = finished(scalar("if(sin(2*pi*t) > cos(pi*1e-3), 1000, 0)"), from("0", 0, 200));
    CHECK_THAT(last(run), WithinAbs(200, 1e-5));
    CHECK(run.breaking_points.size() == 400);
}

TEST_CASE("a relay with a delay makes a triangle wave") {
    const auto run = finished(scalar("-sign(u(t - 1))"), from("1", 0, 100.5));
    CHECK_THAT(last(run), WithinAbs(0.5, 1e-9));
    CHECK(order_at(run, 98) == 0);
}

TEST_CASE("abs leaves the rate continuous") {
    CHECK(order_at(finished(scalar("abs(t - 1)"), from("0", 0, 2)), 1) == 1);
}

TEST_CASE("a branch need have no value beyond its switch") {
    CHECK_THAT(last(finished(scalar("sqrt(abs(t - 1))"), from("0", 0, 2))), WithinAbs(4.0 / 3, 1e-9));
    CHECK_THAT(last(finished(scalar("-sqrt(max(u, 0))"), from("1", 0, 3))), WithinAbs(0, 1e-9));
}

TEST_CASE("a variable that comes to rest on a switch is seen there one delay later") {
    const auto model = Model::parse({{"u", "if(u > 0, -1, 0)"}, {"v", "u(t - 1) > 0"}});
    const auto run = finished(model, {.history = Formulas{{"u", "0.7"}, {"v", "0"}}, .end = 5});
    CHECK_THAT(last(run, 1), WithinAbs(1.7, 1e-10));
}

TEST_CASE("a jump is felt again one delay later") {
    const auto model = Model::parse({{"G", "-G"}, {"x", "G(t - 1)"}}, {{"dose", 3}});
    const auto run = finished(model, {.history = Formulas{{"G", "0"}, {"x", "0"}},
                                      .end = 6,
                                      .at = {2, 6},
                                      .jumps = {{2, {{"G", "G + dose"}}}}});
    CHECK(run.values[0][0] == 3);
    CHECK_THAT(last(run, 1), WithinAbs(3 * (1 - std::exp(-3)), 1e-10));
    CHECK(order_at(run, 2) == -1);
    CHECK(order_at(run, 3) == 0);
}

TEST_CASE("jumps are made in order of time, at both ends too, and see the values from before") {
    const auto run = finished(Model::parse({{"x", "0"}, {"y", "0"}}),
                              {.history = Formulas{{"x", "1"}, {"y", "2"}},
                               .end = 1,
                               .jumps = {{1, {{"x", "10*x"}}}, {0, {{"x", "y"}, {"y", "x"}}}}});
    CHECK(last(run, 0) == 20);
    CHECK(last(run, 1) == 1);
}

TEST_CASE("many delays do not drown the run in breaking points") {
    std::string rate = "-u";
    for (const int prime : {2, 3, 5, 7, 11, 13, 17, 19, 23, 29})
        rate += " - u(t - sqrt(" + std::to_string(prime) + "))/5";
    const auto run = finished(scalar(rate), from("1", 0, 40), 1e-9);
    CHECK(run.statistics.steps < 8000);
    CHECK_THAT(last(run), WithinAbs(last(finished(scalar(rate), from("1", 0, 40), 1e-12)), 1e-7));
}
