#include "branches.hpp"

using namespace tarry;

namespace {

Simulation run_of(const Model& model, const std::vector<Formula>& history, double end) {
    return simulate(model, {.history = history, .end = end, .at = {end}});
}

Model mackey_glass(double n) {
    return Model::parse({{"x", "2*x(t - 2)/(1 + x(t - 2)^n) - x"}}, {{"n", n}});
}

/// x and y turn at unit speed, on the unit circle if `growth` is positive.
std::vector<Formula> rotor(const std::string& growth = "1") {
    const std::string pull = growth + "*(1 - x^2 - y^2)";
    return {{"x", pull + "*x - y"}, {"y", pull + "*y + x"}};
}

/// The rotor, and a spiral at the origin that turns at the speed `omega`.
Model rotor_and_spiral(const std::string& growth, const std::string& omega) {
    std::vector<Formula> equations = rotor();
    equations.push_back({"p", "(" + growth + " - p^2 - q^2)*p - " + omega + "*q"});
    equations.push_back({"q", "(" + growth + " - p^2 - q^2)*q + " + omega + "*p"});
    return Model::parse(equations);
}

}  // namespace

TEST_CASE("A run seeds the steady state that it settled on, of several") {
    const Model model = Model::parse({{"x", "x(t - 0.1) - x^3"}});
    for (const double side : {-1, 1}) {
        const Simulation run = run_of(model, {{"x", side > 0 ? "0.1" : "-0.1"}}, 20);
        CHECK_THAT(settled_steady_state(model, run).steady()->state.at(0), WithinAbs(side, 1e-8));
        CHECK_THROWS_WITH(settled_orbit(model, run), ContainsSubstring("come to rest"));
    }
}

TEST_CASE("A run that has died away until it underflows seeds the state 0") {
    const Model model = Model::parse({{"x", "-5*x - tanh(y)"}, {"y", "x - 5*y"}});
    const std::vector<double> zero{0, 0};
    CHECK(find_steady_state(model, {{"x", 1e-310}, {"y", -1e-320}}).steady()->state == zero);
    CHECK(settled_steady_state(model, run_of(model, {{"x", "1"}, {"y", "1"}}, 400)).steady()->state == zero);
}

TEST_CASE("A run that is still leaving an unstable state has not settled on it") {
    const Model model = Model::parse({{"x", "x(t - 0.1) - x^3"}});
    CHECK_THROWS_WITH(settled_steady_state(model, run_of(model, {{"x", "1e-6"}}, 5)),
                      ContainsSubstring("not settled"));
    CHECK(settled_steady_state(model, run_of(model, {{"x", "0"}}, 5)).unstable == 1);
}

TEST_CASE("A run seeds its orbit, and not the steady state within") {
    const Model model = Model::parse(rotor());
    const Simulation run = run_of(model, {{"x", "0.1"}, {"y", "0"}}, 40);
    const Point found = settled_orbit(model, run);
    CHECK_THAT(found.orbit()->period, WithinRel(2 * pi, 1e-8));
    CHECK_THAT(found.orbit()->max.at(0), WithinAbs(1, 1e-7));
    CHECK_THROWS_AS(settled_steady_state(model, run), Failure);
}

TEST_CASE("A slowly fading oscillation is no orbit") {
    const Model model = Model::parse({{"u", "-1.57*tanh(u(t - 1))"}});
    CHECK_THROWS_WITH(settled_orbit(model, run_of(model, {{"u", "0.01"}}, 400)),
                      ContainsSubstring("fell onto the steady state"));
}

TEST_CASE("An orbit of several loops is found with its full period") {
    // z is cos(3t) + 0.01 cos(t), but for a filter, and only z is fast enough to count the loops by.
    std::vector<Formula> equations = rotor();
    equations.push_back({"z", "4*x^3 - 2.99*x - z"});
    const Model model = Model::parse(equations);
    const Point found = settled_orbit(model, run_of(model, {{"x", "1"}, {"y", "0"}, {"z", "0"}}, 80));
    CHECK_THAT(found.orbit()->period, WithinRel(2 * pi, 1e-8));
}

TEST_CASE("After a period doubling the run seeds the doubled orbit") {
    const auto orbit_at = [](double n) {
        const Model model = mackey_glass(n);
        return settled_orbit(model, run_of(model, {{"x", "0.5"}}, 600));
    };
    const Point single = orbit_at(7);
    const Point doubled = orbit_at(7.75);
    CHECK(single.unstable + doubled.unstable == 0);
    CHECK_THAT(doubled.orbit()->period / single.orbit()->period, WithinAbs(2, 0.1));
}

TEST_CASE("A run that repeats better after two periods than after one still gets the least period") {
    const Model model = rotor_and_spiral("-0.004", "0.5");
    const Simulation run = run_of(model, {{"x", "1"}, {"y", "0"}, {"p", "0.01"}, {"q", "0"}}, 3200);
    CHECK_THAT(settled_orbit(model, run).orbit()->period, WithinRel(2 * pi, 1e-8));
}

TEST_CASE("A torus and chaos seed no orbit") {
    const Model torus = rotor_and_spiral("1", "sqrt(2)");
    CHECK_THROWS_WITH(
        settled_orbit(torus, run_of(torus, {{"x", "1"}, {"y", "0"}, {"p", "1"}, {"q", "0"}}, 200)),
        ContainsSubstring("torus or chaotic"));
    const Model chaos = mackey_glass(9.65);
    CHECK_THROWS_WITH(settled_orbit(chaos, run_of(chaos, {{"x", "0.5"}}, 1000)),
                      ContainsSubstring("torus or chaotic"));
}

TEST_CASE("A run of less than two loops is not called chaotic") {
    const Model model = rotor_and_spiral("-1", "0.5");
    CHECK_THROWS_WITH(
        settled_orbit(model, run_of(model, {{"x", "1"}, {"y", "0"}, {"p", "0"}, {"q", "0"}}, 9)),
        ContainsSubstring("no two whole loops") && !ContainsSubstring("chaotic"));
}

TEST_CASE("A run that stopped early seeds nothing") {
    const Model model = Model::parse({{"x", "x^2"}});
    CHECK_THROWS_WITH(settled_steady_state(model, run_of(model, {{"x", "1"}}, 2)),
                      ContainsSubstring("did not reach its end"));
}

TEST_CASE("a run with a named delay seeds its own model, and no other") {
    const Model model = Model::parse({{"x", "1 - x(t - tau)"}}, {}, {{}, {{"tau", "1 + x^2", "0.5"}}});
    const Simulation run = run_of(model, {{"x", "0.5"}}, 60);
    CHECK_THAT(settled_steady_state(model, run).steady()->delays.at(0), WithinRel(0.25, 1e-9));
    CHECK_THROWS_AS(settled_orbit(rotor_and_spiral("1", "2"), run), std::invalid_argument);
}

TEST_CASE("A stiff run with spikes seeds its orbit") {
    const Model model = Model::parse({{"u", "1 + u^2*v - 31*u"}, {"v", "30*u - u^2*v"}});
    const Point orbit = settled_orbit(model, run_of(model, {{"u", "1"}, {"v", "1"}}, 2000));
    CHECK_THAT(orbit.orbit()->period, WithinRel(245.8256098, 1e-7));
}

TEST_CASE("A run that dies away gives the state 0, though terms cancel there") {
    const double end = GENERATE(200, 900, 3000);
    const Model model = Model::parse({{"Y", "3*(invested(Y) - 0.4*K - 0.58*Y)"},
                                      {"K", "invested(Y(t - 0.5)) - 0.9*K"},
                                      {"z", "2 + Y - z"}},
                                     {}, {.define = {{"invested(y)", "0.6*exp(4*y)/(1 + exp(4*y)) - 0.3"}}});
    const Point found =
        settled_steady_state(model, run_of(model, {{"Y", "-0.8"}, {"K", "-0.8"}, {"z", "0"}}, end));
    CHECK(found.steady()->state[0] == 0);
    CHECK(found.steady()->state[1] == 0);
    CHECK_THAT(found.steady()->state[2], WithinAbs(2, 1e-12));
    CHECK(found.scales[0] > 0.01);
}

TEST_CASE("A tiny steady state beside 0 is not taken for it") {
    const Model model = Model::parse({{"x", "x*(1e-8 - x(t - 1))*1e8"}});
    CHECK_THAT(settled_steady_state(model, run_of(model, {{"x", "3e-8"}}, 200)).steady()->state[0],
               WithinRel(1e-8, 1e-9));
}
