#include "runs.hpp"
#include <tarry/core/simulation/events/history.hpp>
#include <tarry/core/simulation/stepping/lobatto.hpp>

using namespace tarry;
using namespace tarry::simulation;
using namespace tarry::testing;

namespace {

struct Errors {
    double within = 0;
    double estimated = 0;
};

/// Of one step of an equation whose solution is exp(-t).
Errors errors_of_step(const std::string& rate, double width) {
    const Model model = scalar(rate);
    auto options = from("exp(-t)", 0, 10);
    options.tolerance = 1e-14;
    const Program program(model, options);
    Past past(program.channels, options);
    install_history(model, options, program, past);
    Dynamics dynamics(program, past, options);
    const Accuracy accuracy(program.channels, options);
    Attempt attempt(1);
    attempt.start_rates = {-1};
    past.step.width = width;
    REQUIRE(Lobatto(dynamics, accuracy, options.tolerance).attempt(past.step, attempt));
    Errors errors{.estimated = attempt.errors[0]};
    for (int k = 0; k <= 100; ++k) {
        const double error = value_at(past.step.channels[0], k / 100.0) - std::exp(-width * k / 100);
        errors.within = std::max(errors.within, std::abs(error));
    }
    return errors;
}

}  // namespace

TEST_CASE("a step of Lobatto's method has its order, and its estimate bounds the error closely") {
    const std::string rate =
        GENERATE("-u", "-exp(-2)*u(t - 2)", "-exp(-0.1)*u(t - 0.1)", "-exp(-u/5)*u(t - u/5)");
    CAPTURE(rate);
    const Errors wide = errors_of_step(rate, 1);
    const Errors narrow = errors_of_step(rate, 0.7);
    // The solution falls within the step, which takes 0.4 off the order.
    CHECK_THAT(std::log(narrow.within / wide.within) / std::log(0.7), WithinAbs(8.6, 0.3));
    for (const Errors& errors : {wide, narrow}) {
        CHECK(errors.estimated > errors.within);
        CHECK(errors.estimated < 4 * errors.within);
    }
}

TEST_CASE("the default takes fewer steps than the pair, and errs no more") {
    const auto [rate, history, end, exact] = GENERATE(table<std::string, std::string, double, double>(
        {{"2*u(t - 1)/(1 + u(t - 1)^10) - u", "0.5", 1000, 1.16030858016872},
         {"-4.75*u - 4.44*u(t - 1.3 - u) - 3*u(t - 6 - u)", "0.1", 200, -0.181793967611168}}));
    auto options = from(history, 0, end);
    const auto run = finished(scalar(rate), options, 1e-10);
    options.method = "dop853";
    const auto pair = finished(scalar(rate), options, 1e-10);
    CHECK(3 * run.statistics.steps < 2 * pair.statistics.steps);
    CHECK(std::abs(last(run) - exact) < std::abs(last(pair) - exact));
}

TEST_CASE("a variable that starts from rest leaves on the right side") {
    auto options = SimulationOptions{.history = Formulas{{"y", "0"}, {"v", "0"}}, .end = 1};
    options.section = Section{.when = "y"};
    const std::string push = GENERATE("0.248", "0.3", "0.7", "-0.248");
    const auto model = Model::parse({{"y", "v"}, {"v", push + "*(2 - abs(sign(y)) + sin(t))"}});
    CHECK(finished(model, options, 1e-8).section.times.empty());
}

TEST_CASE("a motion far below the tolerance is not damped") {
    const auto run = finished(scalar("u - 1"), from("1 + 1e-11", 0, 20), 1e-6);
    CHECK_THAT(last(run) - 1, WithinRel(1e-11 * std::exp(20), 0.2));
}

TEST_CASE("the lanes give the rates that the tape gives") {
    const std::string rate =
        GENERATE("a*u + b*v", "a*u - b*v", "u*v - u*v*t + u*v", "t - (u*v)*(a*u) + u*v",
                 "u(t - a*u) + a*v(t - a*u)/u(t - 2)", "sin(t - u)*v^3 + u(t - u(t - 1))");
    INFO(rate);
    const Model model = Model::parse({{"u", rate}, {"v", "a*u"}}, {{"a", 0.7}, {"b", 1.3}});
    SimulationOptions options{.history = Formulas{{"u", "1 + t/9"}, {"v", "2 + sin(5*t)"}}, .end = 10};
    options.lyapunov = GENERATE(0, 1);
    const Program program(model, options);
    Past past(program.channels, options);
    install_history(model, options, program, past);
    Dynamics batched(program, past, options);
    Dynamics plain(program, past, options);
    LaneTape<8> lanes(batched.reader, program.channels.all(), true);
    const auto times = LaneTape<8>::Lanes::LinSpaced(0, 0.5).eval();
    lanes.run_early(times);
    // The delays stay on their pieces in the second run, and leave them in the third.
    for (const double shift : {1.0, 1.0 + 1e-9, 2.0}) {
        for (int k = 0; k < program.channels.all(); ++k) lanes.state(k) = shift + k + times;
        lanes.run_late();
        for (int lane = 0; lane < 8; ++lane) {
            for (int k = 0; k < program.channels.all(); ++k) plain.state[k] = lanes.state(k)[lane];
            plain.reader.run(times[lane], plain.state.data());
            for (int k = 0; k < program.channels.all(); ++k)
                CHECK_THAT(lanes[k][lane], WithinAbs(plain.reader[k], 1e-13));
        }
    }
}
