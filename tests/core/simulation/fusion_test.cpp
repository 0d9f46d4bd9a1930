#include "runs.hpp"
#include <tarry/core/simulation/events/history.hpp>
#include <tarry/core/simulation/past/dynamics.hpp>

using namespace tarry;
using namespace tarry::simulation;
using namespace tarry::testing;

namespace {

/// Steps of width 1, on which each channel is the time itself.
void advance(Past& past, int steps) {
    for (int k = 0; k < steps; ++k) {
        for (Polynomial& channel : past.step.channels) channel[1] = 1;
        past.advance_to(past.now() + 1);
    }
}

}  // namespace

TEST_CASE("the fused tape gives the rates that the tape gives") {
    const std::string rate =
        GENERATE("a", "t", "v", "-u", "a*(b*u)", "u - (v - a*u)", "u + (v - a*u)", "(u + v) + (t - u)",
                 "-(u + v)*a", "(u + v)*(u + v) - (u + v)", "a*u/(1 + v^3) + (u + t)^(v/b)",
                 "sin(t - u)*exp(a*v) - atan2(u + 1, b*v)", "u(t - a - b*u) - a*v(t - a - b*u)",
                 "(t - a)*u(t - a) + v(t - u(t - 1))", "if(u + v < a*t, -u, b*v(t - 1)) + t",
                 "u - a*v + integral(exp(s - t - a*u)*v(s), s, t - b*u, t)", "tau*u(t - tau) - a*u",
                 "u(t - solved) + solved");
    INFO(rate);
    const Definitions delays{.thresholds = {{"tau", "1 + u^2", "a"}},
                             .implicit = {{"solved", "b*u + v(t - solved)/9 - solved", "1"}}};
    const Model model = Model::parse({{"u", rate}, {"v", "a*u"}}, {{"a", 0.7}, {"b", 1.3}}, delays);
    SimulationOptions options{.history = Formulas{{"u", "1 + t/9"}, {"v", "2 + sin(t)"}}, .end = 10};
    options.lyapunov = GENERATE(0, 1);
    const Program program(model, options);
    Past past(program.channels, {.end = 10});
    install_history(model, options, program, past);
    advance(past, 2);

    // Each has its own slots, so that neither can lean on what the other has left there.
    Dynamics fused(program, past, options);
    Dynamics plain(program, past, options);
    std::vector<double> rates(program.channels.all());
    std::vector<double> expected = rates;
    for (const double fraction : {0.0, 0.25, 1.0}) {
        fused.evaluate_at_fraction(fraction, rates);
        REQUIRE(plain.evaluate_on_step(2 + fraction, expected));
        for (std::size_t k = 0; k < rates.size(); ++k) CHECK_THAT(rates[k], WithinRel(expected[k], 1e-13));
        for (std::size_t k = 0; k < plain.reader.places.size(); ++k)
            CHECK_THAT(fused.reader.places[k].value, WithinAbs(plain.reader.places[k].value, 1e-13));
    }
}

TEST_CASE("a spot slides within its step, until the past is moved or rebased") {
    Past past({.variables = 1, .accumulators = 1}, {.end = 1e6});
    advance(past, 100'000);
    Spot spot;
    const auto is_found = [&](double time) {
        past.locate(spot, time, time);
        return past.read(spot, 0, 0) == time;
    };
    for (const double time : {5.5, 6.5, 3.0, 99'999.5, 0.0, 90'000.5}) CHECK(is_found(time));
    CHECK(!past.slide(spot, 90'001));
    REQUIRE(past.slide(spot, 90'000.25));
    CHECK(past.read(spot, 0, 0) == 90'000.25);

    SECTION("forgotten") {
        past.forget_before(80'000);
    }
    SECTION("rebased") {
        past.rebase();
    }
    SECTION("grown") {
        advance(past, 100'000);
    }
    CHECK(!past.slide(spot, 90'000.5));
    CHECK(is_found(90'000.5));
}
