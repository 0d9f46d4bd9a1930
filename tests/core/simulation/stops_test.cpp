#include "runs.hpp"

using namespace tarry;
using namespace tarry::testing;

namespace {

void check_stop(const Simulation& run, SimulationEnd end, double time, const std::string& cause) {
    INFO(run.message);
    CHECK(run.end == end);
    CHECK_THAT(run.reached, WithinAbs(time, 1e-5));
    CHECK_THAT(run.message, ContainsSubstring(cause));
    CHECK(run.times.back() == run.reached);
}

}  // namespace

TEST_CASE("a delay that becomes an advance stops the run") {
    auto options = from("0", 0, 3);
    options.breaking_points = GENERATE(true, false);
    options.step = GENERATE(std::optional<double>(), std::optional(0.3));
    check_stop(simulate(scalar("1 + 1e-9*u(t - 1 + u)"), options), SimulationEnd::advance, 1, "1 - u");
    check_stop(simulate(scalar("u(t + 1)"), options), SimulationEnd::advance, 0, "advance");
    check_stop(simulate(scalar("u(t - (t - 2)^2 + 1e-4)"), options), SimulationEnd::advance, 1.99, "advance");
    check_stop(simulate(scalar("integral(t*u(s), s, t - 1, 2*t - 1)"), options), SimulationEnd::advance, 1,
               "advance");
}

TEST_CASE("a jump cannot read the future") {
    auto options = from("1", 0, 2);
    options.jumps = {{1, {{"u", "u(t + 0.5)"}}}};
    check_stop(simulate(scalar("-u"), options), SimulationEnd::advance, 1, "jump");
}

TEST_CASE("an advance in a branch that is not taken does no harm") {
    CHECK_THAT(last(finished(scalar("if(t > 1, u(2 - t), 1)"), from("0", 0, 2))), WithinAbs(1.5, 1e-10));
}

TEST_CASE("a solution can cease to exist") {
    auto options = from("if(t < -1, 4.5, -0.5)", 0, 2);
    const auto run = simulate(scalar("5 - u(t - 2 - u^2)"), options);
    check_stop(run, SimulationEnd::terminated, 125.0 / 121, "1.033");
    CHECK_THAT(run.last_stretch(0, 0.5), WithinAbs(-0.25, 1e-10));
    check_stop(simulate(scalar("if(u > 0, -1, 1)"), from("1", 0, 2)), SimulationEnd::terminated, 1,
               "ceases to exist");
}

TEST_CASE("without tracking, a solution that ceases to exist still ends the run") {
    auto options = from("if(t < -1, 4.5, -0.5)", 0, 2);
    options.breaking_points = false;
    const auto run = simulate(scalar("5 - u(t - 2 - u^2)"), options);
    CHECK(run.end == SimulationEnd::stiff);
    CHECK_THAT(run.reached, WithinAbs(125.0 / 121, 1e-3));
}

TEST_CASE("blow-up is found at its time") {
    check_stop(simulate(scalar("u^2"), from("1", 0, 2)), SimulationEnd::blow_up, 1, "blows up");
    check_stop(simulate(scalar("exp(u)"), from("0", 0, 2)), SimulationEnd::blow_up, 1, "blows up");
    CHECK(simulate(scalar("u + u(t - 1)"), from("1", 0, 1000)).end == SimulationEnd::blow_up);
    auto options = from("1", 0, 2);
    options.step = 0.01;
    CHECK(simulate(scalar("u^2"), options).end == SimulationEnd::blow_up);
}

TEST_CASE("a run does not pass through a pole") {
    auto options = from("1", 0, 2);
    options.tolerance = GENERATE(1e-5, 1e-8, 1e-12);
    const auto run = simulate(scalar("-1/u"), options);
    CHECK(run.end != SimulationEnd::finished);
    CHECK_THAT(run.reached, WithinAbs(0.5, 1e-4));
}

TEST_CASE("a threshold's speed must stay positive, and must have been so") {
    const Definitions definitions{.thresholds = {{"tau", "u", "1"}}};
    check_stop(simulate(scalar("-1", definitions), from("3", 0, 10)), SimulationEnd::stalled, 3, "tau");
    check_stop(simulate(scalar("-1 + 1e-9*u(t - tau)", definitions), from("3", 0, 10)),
               SimulationEnd::stalled, 3, "speed");
    check_stop(simulate(scalar("tau", definitions), from("-1", 0, 10)), SimulationEnd::stalled, 0, "speed");
    check_stop(simulate(scalar("tau", definitions), from("if(abs(t + 0.5) < 0.1, -1, 1)", 0, 10)),
               SimulationEnd::stalled, 0, "history");
}

TEST_CASE("what is not a number is named") {
    check_stop(simulate(scalar("sqrt(1 - t)"), from("0", 0, 2)), SimulationEnd::not_a_number, 1,
               "sqrt(1 - t)");
    check_stop(simulate(scalar("u(t - 2)"), from("sqrt(t + 1)", 0, 2)), SimulationEnd::not_a_number, 0,
               "history");
    auto options = from("1", 0, 2);
    options.jumps = {{1, {{"u", "log(-u)"}}}};
    check_stop(simulate(scalar("-u"), options), SimulationEnd::not_a_number, 1, "log(-u)");
    CHECK(simulate(scalar("-u"), from("log(t - 1)", 0, 1)).end == SimulationEnd::not_a_number);
}

TEST_CASE("a history need have values only where it is read") {
    CHECK_THAT(last(finished(scalar("u(t - 1)"), from("sqrt(t + 1)", 0, 1))), WithinAbs(5.0 / 3, 1e-9));
}

TEST_CASE("with an explicit method, stiffness stops a hopeless run and gets a warning in a slow one") {
    auto options = from("1", 0, 10);
    options.method = "dop853";
    options.at = {10};
    const auto hopeless = simulate(scalar("-1e9*(u - cos(t))"), options);
    CHECK(hopeless.end == SimulationEnd::stiff);
    CHECK_THAT(hopeless.message, ContainsSubstring("stiff") && ContainsSubstring("radau"));
    const auto slow = finished(scalar("-1e5*(u - cos(t))"), options, 1e-6);
    CHECK_THAT(slow.warnings.at(0), ContainsSubstring("stiff"));
    CHECK_THAT(last(slow), WithinAbs(std::cos(10), 1e-4));
}

TEST_CASE("switches that come ever faster stop the run") {
    const auto model = Model::parse({{"x", "v"}, {"v", "-sign(x) - v"}});
    const auto run = simulate(model, {.history = Formulas{{"x", "1"}, {"v", "0"}}, .end = 100});
    CHECK(run.end == SimulationEnd::stiff);
    CHECK_THAT(run.message, ContainsSubstring("ever faster"));
}

TEST_CASE("an integral that misses its tolerance gets a warning") {
    const auto run = finished(scalar("-integral(u(s)/sqrt(t - s), s, t - 1, t)"), from("1", 0, 1), 1e-8);
    CHECK_THAT(run.warnings.at(0), ContainsSubstring("integral"));
}

TEST_CASE("an implicit delay that leaps gets a warning") {
    const auto model = scalar("-u(t - tau)", {.implicit = {{"tau", "(tau - 1)*(tau - 3)", "1.51 + 0.5*t"}}});
    CHECK_THAT(finished(model, from("1 + t", 0, 2), 1e-8).warnings.at(0), ContainsSubstring("at t = 0.98 "));
}

TEST_CASE("a run can be interrupted") {
    auto problem = known::oscillation();
    problem.options.end = 1e6;
    problem.options.progress = [](double time) { return time < 100; };
    const auto run = simulate(problem.model, problem.options);
    CHECK(run.end == SimulationEnd::interrupted);
    CHECK(run.reached < 1000);
    CHECK_THAT(last(run), WithinAbs(problem.solution(run.reached), 1e-5));
}
