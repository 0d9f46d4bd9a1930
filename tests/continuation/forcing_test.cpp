// Forced orbits, against closed forms and the same models made autonomous.
#include "curves.hpp"
#include <tarry/continuation/explore.hpp>

#include <set>

using namespace tarry;

using enum PointType;

namespace {

Point forced_orbit(const Model& model, double level = 0, int periods = 1) {
    const auto guess = [&](double /*time*/) { return std::vector(model.variables().size(), level); };
    return find_orbit(model, guess, periods * model.forcing_period().value());
}

Model seasonal(double period, double strength) {
    return Model::parse({{"x", "1.7*x*(1 - x(t - 1)/(1 + e*cos(2*pi*t/T)))"}},
                        {{"T", period}, {"e", strength}});
}

Point settled(const Model& model) {
    return settled_orbit(model, simulate(model, {.history = std::vector<Formula>{{"x", "0.8"}}, .end = 601}));
}

}  // namespace

TEST_CASE("the forcing period is the least that the terms have in common") {
    const auto period_of = [](const std::string& forcing) {
        return Model::parse({{"x", forcing + " - x"}}, {{"w", 4}}).forcing_period().value_or(0);
    };
    CHECK_THAT(period_of("cos(w*t - x)"), WithinRel(pi / 2, 1e-15));
    CHECK_THAT(period_of("sin(2*t) + cos(-3*(t - 1))"), WithinRel(2 * pi, 1e-15));
    CHECK_THAT(period_of("mod(t, w) + sin(pi*t/3)"), WithinRel(12, 1e-15));
    CHECK(period_of("sin(t) + sin(sqrt(2)*t)") == 0);
    CHECK_THAT(period_of("integral(cos(w*t - w*s)*sin(3*s)*x(s), s, t - 1, t)"),
               WithinRel(2 * pi / 3, 1e-15));
    CHECK(period_of("sin(t^2)") == 0);
    CHECK(period_of("sin(x(t - w))") == 0);
}

TEST_CASE("a linear response has its exact height and phase in any units") {
    for (const double force : {1e-9, 1.0, 1e7}) {
        const Model model = Model::parse({{"x", "-x - 0.5*x(t - 1) + F*cos(w*t)"}}, {{"w", 1}, {"F", force}});
        const Branch branch = follow(forced_orbit(model), between(model, 0.3, 5));
        CHECK(branch.warnings.empty());
        for (const Point& point : branch.points) {
            const std::complex<double> rate(0, value_of(point));
            const std::complex<double> response = force / (rate + 1.0 + 0.5 * std::exp(-rate));
            CHECK_THAT(point.orbit()->period, WithinRel(2 * pi / value_of(point), 1e-9));
            CHECK_THAT(point.orbit()->max[0], WithinRel(std::abs(response), 1e-7));
            CHECK_THAT(point.orbit()->profile(0, 0), WithinAbs(response.real(), 1e-7 * force));
        }
    }
}

TEST_CASE("square waves and short pulses have their exact responses") {
    const Model square = Model::parse({{"x", "sign(sin(2*pi*t/T)) - x"}}, {{"T", 3}});
    for (const Point& point : follow(forced_orbit(square), between(square, 0.5, 8)).points) {
        CHECK_THAT(point.orbit()->max[0], WithinRel(std::tanh(value_of(point) / 4), 1e-7));
        CHECK_THAT(point.orbit()->multipliers.at(0).real(), WithinRel(std::exp(-value_of(point)), 1e-6));
    }
    const Model pulse = Model::parse({{"x", "if(mod(t - 0.3, 2) < 1e-5, 1e5, 0) - x"}});
    for (const int periods : {1, 3})
        CHECK_THAT(forced_orbit(pulse, 0, periods).orbit()->max[0],
                   WithinRel(1e5 * std::expm1(-1e-5) / std::expm1(-2), 1e-5));
}

TEST_CASE("jumps may move with the parameters of a branch and a curve") {
    const Model pulse = Model::parse({{"x", "if(mod(t - 0.5, 4) < width, 1, 0) - x"}}, {{"width", 2}});
    const Branch heights = follow(forced_orbit(pulse), between(pulse, 0.1, 3.4));
    CHECK(heights.ends == std::vector{End::bound, End::bound});
    for (const Point& point : heights.points)
        CHECK_THAT(point.orbit()->max[0], WithinRel(std::expm1(-value_of(point)) / std::expm1(-4), 1e-7));

    // The multiplier is exp(-1) - k (exp(width - 1) - exp(-1)).
    const Model held =
        Model::parse({{"x", "-x - if(mod(t, 1) < width, k*x(floor(t)), 0)"}}, {{"width", 0.3}, {"k", 4}});
    const Branch branch = follow(forced_orbit(held), between(held, 0.2, 0.9));
    const Branch curve = curve_of(BranchKind::period_doubling, only(branch, period_doubling),
                                  within(held, {0.2, 0.9}, {1, 30}));
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    for (const Point& point : curve.points)
        CHECK_THAT(second_of(point), WithinRel((std::numbers::e + 1) / std::expm1(value_of(point)), 1e-6));
}

TEST_CASE("an exploration finds a forced model's subharmonic, and the curve on which it is born") {
    // z = r exp(i t/2) has r' = (a + b - r^2) r.
    const Model model = Model::parse({{"z", "(a + im/2 - abs(z)^2)*z + b*exp(im*t)*conj(z)"}},
                                     {{"a", -1}, {"b", 0.3}}, {.complex = {"z"}});
    const Exploration line = explore({forced_orbit(model)}, between(model, -1.5, 0.2, {0.1}));
    REQUIRE(line.branches.size() == 2);
    check_at(line.branches[0], period_doubling, {-0.3}, 1e-7);
    CHECK_THAT(only(line.branches[1], mark).orbit()->max[0], WithinRel(std::sqrt(0.4), 1e-7));
    CHECK(line.warnings.empty());

    const Exploration plane = explore({forced_orbit(model)}, within(model, {-1.5, -0.1}, {0.2, 1}));
    std::set<std::vector<std::string>> stable;
    for (const StableRegion& region : plane.regions) stable.insert(region.stable);
    CHECK(stable == std::set<std::vector<std::string>>{{"response at 0"}, {"subharmonic"}});
}

TEST_CASE("the points on and beside a flat orbit are the same in any units") {
    const double unit = GENERATE(1e-9, 1e6);
    CAPTURE(unit);
    const auto points_in = [](double of) {
        const Model model =
            Model::parse({{"x''", "(1 + cos(3*t)/10)*sin(u*x)/u - p*x(t - 0.4) - 1.2*x'(t - 0.4)"}},
                         {{"p", 2.6}, {"u", of}});
        const Point doubling =
            rising(follow(forced_orbit(model), between(model, 2.55, 2.7)), period_doubling).at(0);
        return std::array{doubling, only(follow(orbit_from(doubling), between(model, 2.5, 2.7)), torus)};
    };
    const auto expected = points_in(1);
    const auto found = points_in(unit);
    for (const int k : {0, 1}) {
        CHECK_THAT(value_of(found[k]), WithinAbs(value_of(expected[k]), 1e-7));
        CHECK(found[k].special->criticality == Criticality::supercritical);
    }
}

TEST_CASE("a sampled feedback doubles its period where its map does") {
    const Model model = Model::parse({{"x", "-x - k*x(floor(t))"}}, {{"k", 1}});
    check_at(follow(forced_orbit(model), between(model, 0.5, 3)), period_doubling, {1 / std::tanh(0.5)},
             1e-7);
}

TEST_CASE("Mathieu's equation has its published characteristic values") {
    // a0, b1 and a1 at q = 1, from table 20.1 of Abramowitz and Stegun. Damping by c adds c^2/4 to them, and
    // multiplies the multipliers by exp(-c pi/2).
    const auto leading = [](double a) {
        const Model model = Model::parse({{"x''", "-0.2*x' - (a + 0.01 - 2*cos(2*t))*x"}}, {{"a", a}});
        return forced_orbit(model).orbit()->multipliers.at(0) * std::exp(0.1 * pi);
    };
    CHECK(std::abs(leading(-0.45513860) - 1.0) < 2e-3);
    CHECK(std::abs(leading(-0.11024882) + 1.0) < 2e-3);
    CHECK(std::abs(leading(1.85910807) + 1.0) < 2e-3);
}

TEST_CASE("every kind of delay gives the orbit and the multipliers of the model made autonomous") {
    const std::string past = GENERATE("x(t - 1 - 0.3*c)", "x(t - 1 - 0.2*x)", "x(t - tau)", "x(t - r)",
                                      "integral(c(s)*x(s) + x(s), s, t - 1, t)",
                                      "integral(cos(t - s)*(2 + c(s))*x(s), s, t - 1, t)");
    CAPTURE(past);
    const Formula equation{"x", "1 + 0.4*c - x - 0.5*tanh(" + past + ")"};
    Definitions definitions{.thresholds = {{"tau", "1 + 0.3*c + x^2", "1"}},
                            .implicit = {{"r", "r - 1 - 0.1*c*x(t - r)"}}};
    const Model free = Model::parse(
        {equation, {"c", "9*c*(1 - c^2 - d^2) - 3*d"}, {"d", "9*d*(1 - c^2 - d^2) + 3*c"}}, {}, definitions);
    const auto guess = [](double time) { return std::vector{0.7, std::cos(3 * time), std::sin(3 * time)}; };
    const Orbit expected = *find_orbit(free, guess, 2 * pi / 3).orbit();

    definitions.define = {{"c", "cos(3*t)"}};
    const Orbit orbit = *forced_orbit(Model::parse({equation}, {}, definitions), 0.7).orbit();
    CHECK_THAT(orbit.max[0], WithinRel(expected.max[0], 1e-7));
    CHECK_THAT(orbit.l2[0], WithinRel(expected.l2[0], 1e-7));
    CHECK(std::abs(orbit.multipliers.at(0) - expected.multipliers.at(0)) < 1e-6);
    CHECK(std::isnan(orbit.trivial_multiplier));
}

TEST_CASE("a tongue's edges end at its tip, which is no cusp") {
    const Model free = Model::parse({{"x", "r*x*(1 - x(t - 1))"}}, {{"r", 1.5}});
    const double own =
        only(from_first_hopf(free, {{"x", 1}}, between(free, 1.5, 1.8, {1.7})), mark).orbit()->period;
    const Model model = seasonal(2.04, 0.1);
    const Point locked = settled(model);
    CHECK_THAT(locked.orbit()->period, WithinRel(2 * 2.04, 1e-12));
    const auto folds = rising(follow(locked, between(model, 1.5, 3)), fold_of_cycles);
    REQUIRE(folds.size() == 2);
    for (const Point& fold : folds) {
        const Branch edge = curve_of(BranchKind::fold_of_cycles, fold, within(model, {1.5, 3}, {0, 0.6}));
        CHECK(edge.ends.front() == End::resonance);
        check_place(edge.points.front(), own / 2, 0, 2e-4);
        CHECK(edge.special_points(cusp_of_cycles).empty());
    }
}

TEST_CASE("a run stays on a forced orbit, and its stroboscopic section on one point") {
    const Model model = seasonal(4, 0.1);
    const Point orbit = settled(model);
    const Section section{.when = std::string(Section::stroboscopic), .direction = 1};
    const Simulation run =
        simulate(model, {.history = history_at(orbit, 1), .start = 1, .end = 41, .section = section});
    REQUIRE(run.section.times.size() == 10);
    CHECK_THAT(run.section.times.back(), WithinRel(40, 1e-12));
    for (const double value : run.section.values.at(0))
        CHECK_THAT(value, WithinAbs(orbit.orbit()->profile(0, 0), 1e-5));
}

TEST_CASE("forcing that does not repeat, and what a forced model cannot do, are refused") {
    using Catch::Matchers::Contains;
    const auto model_of = [](const std::string& rate) { return Model::parse({{"x", rate}}, {{"p", 2}}); };
    for (const auto* rate : {"exp(-t/1e6)*sin(t) - x", "sin(t) - x(0)", "if(t > 500, sin(t), 0) - x"})
        CHECK_THROWS_WITH(forced_orbit(model_of(rate)), Contains("does not repeat"));
    const auto branch_of = [&](const std::string& rate) {
        return follow(forced_orbit(model_of(rate)), between(model_of(rate), 1, 3));
    };
    CHECK_THROWS_WITH(branch_of("sin(t) + sin(p*t) - x"), Contains("does not repeat"));

    CHECK_THROWS_WITH(
        forced_orbit(Model::parse({{"x", "sign(sin(400*t)) - x"}}, {}, {.forcing_period = "2*pi"})),
        Contains("jumps more than"));
    CHECK_THROWS_WITH(forced_orbit(model_of("2*sin(t) - sign(x)")), Contains("switches"));
    CHECK_THROWS_WITH(find_steady_state(model_of("sin(t) - x"), {{"x", 0}}), Contains("no steady states"));
}

TEST_CASE("the forcing is checked though a threshold is never reached on some trial function") {
    const std::string speed = GENERATE("0.5 + 0.3*u/(1 + u)", "exp(-u)");
    const auto model_of = [&](const std::string& forcing) {
        return Model::parse({{"u", "(1 + 0.1*" + forcing + ")/(1 + u(t - tau)^4) - u"}}, {},
                            {.thresholds = {{"tau", speed, "1"}}});
    };
    CHECK(forced_orbit(model_of("sin(t)"), 0.7).unstable == 0);
    CHECK_THROWS_WITH(forced_orbit(model_of("exp(-t/1e6)*sin(t)"), 0.7), Catch::Contains("does not repeat"));
}
