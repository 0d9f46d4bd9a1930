// Rotating and drifting solutions, and orbits that go round, against closed forms and plain models.
#include "curves.hpp"
#include <tarry/continuation/explore.hpp>

#include <set>

using namespace tarry;

using enum PointType;

namespace {

using Complex = std::complex<double>;

const Definitions rotating{.complex = {"z"}, .rotate = {{"z"}}};

double frequency_of(const Point& point) {
    return point.model.frequency().value();
}

double modulus_of(const Point& point) {
    return std::hypot(point.steady()->state[0], point.steady()->state[1]);
}

Model oscillator(const std::string& feedback, const Definitions& definitions = rotating) {
    return Model::parse({{"z", "(mu + 3*im - (1 + 3*im)*abs(z)^2)*z + k*" + feedback}},
                        {{"tau", 0.5}, {"k", 0.3}, {"mu", 0.5}}, definitions);
}

Point wave_of(const Model& model, double frequency = 0.5) {
    return find_steady_state(model.moving_at(frequency), {{"real(z)", 0.9}, {"imag(z)", 0.1}});
}

/// A Hopf bifurcation of r = |z|^2, with r' = 2 r (a - r(t - 1)), and a phase that follows r.
Model pulsing(const Definitions& definitions = rotating) {
    return Model::parse({{"z", "(a - abs(z(t - tau))^2 + im*(1 + 2*abs(z)^2))*z"}}, {{"a", 0.5}, {"tau", 1}},
                        definitions);
}

Simulation run_to(const Model& model, const std::vector<Formula>& history, double end) {
    return simulate(model, {.history = history, .end = end, .at = {end}});
}

}  // namespace

TEST_CASE("a rotating wave has the multipliers of the same orbit in no frame, with every kind of delay") {
    const std::string feedback = GENERATE(
        "z(t - tau)", "z(t - tau*abs(z)^2)", "z(t - lag)", "integral(z(s), s, t - tau, t)",
        "z*integral(abs(z(s) - z(s - 0.3))^2, s, t - tau, t)", "4*integral(exp(4*(s - t))*z(s), s, -inf, t)");
    CAPTURE(feedback);
    Definitions definitions = rotating;
    definitions.thresholds = {{"lag", "1 + abs(z)^2", "tau"}};
    const Point wave = wave_of(oscillator(feedback, definitions));
    const double frequency = frequency_of(wave);
    const double period = 2 * pi / std::abs(frequency);
    const auto circle = [&](double time) {
        const Complex z = std::polar(modulus_of(wave), frequency * time);
        return std::vector{z.real(), z.imag()};
    };
    definitions.rotate.clear();
    const Orbit orbit = *find_orbit(oscillator(feedback, definitions), circle, period).orbit();
    CHECK_THAT(orbit.period, WithinRel(period, 1e-7));
    CHECK_THAT(orbit.max[0], WithinRel(modulus_of(wave), 1e-7));
    CHECK_THAT(std::abs(orbit.multipliers.at(0)),
               WithinAbs(std::exp(wave.steady()->roots.at(0).real() * period), 1e-7));
}

TEST_CASE("the folds of rotating waves, and their curve, are where the frequency equation turns") {
    // w = 1.5 - k (3 cos(w tau) + sin(w tau)).
    const Model model = oscillator("z(t - tau)");
    const auto check_fold = [](const Point& point) {
        const double phase = frequency_of(point) * value_of(point);
        const double k = second_of(point);
        CHECK_THAT(frequency_of(point), WithinAbs(1.5 - k * (3 * std::cos(phase) + std::sin(phase)), 1e-10));
        CHECK_THAT(k * value_of(point) * (3 * std::sin(phase) - std::cos(phase)), WithinAbs(1, 1e-8));
    };
    const auto folds = rising(follow(wave_of(model), between(model, 0.2, 2)), fold);
    REQUIRE(folds.size() == 2);
    const Branch curve = curve_of(BranchKind::fold, folds[0], within(model, {0.2, 2}, {0.1, 0.4}));
    std::ranges::for_each(curve.points, check_fold);
    // The cusp has sin(w tau) = -3 cos(w tau).
    CHECK_THAT(frequency_of(only(curve, cusp)), WithinAbs(1.5, 1e-7));
}

TEST_CASE("a search finds every mode of a laser, and the dark state") {
    const Model model =
        Model::parse({{"E", "(1 + 3*im)*N*E + 0.1*E(t - 100)"}, {"N", "(0.5 - N - (1 + 2*N)*abs(E)^2)/100"}},
                     {}, {.complex = {"E"}, .rotate = {{"E"}}});
    const auto miss = [](double w) { return w + 0.1 * (3 * std::cos(100 * w) + std::sin(100 * w)); };
    std::size_t modes = 0;
    for (int k = -4000; k < 4000; ++k) modes += miss(k * 1e-4) * miss((k + 1) * 1e-4) < 0 ? 1 : 0;
    const auto found = search_steady_states(model, {{"real(E)", 0, 2}, {"imag(E)", 0, 2}, {"N", -1, 1}});
    REQUIRE(found.size() == modes + 1);
    CHECK(found.front().steady()->state == std::vector{0.0, 0.0, 0.5});
    for (const Point& mode : std::span(found).subspan(1))
        CHECK_THAT(miss(frequency_of(mode)), WithinAbs(0, 1e-10));
}

TEST_CASE("modulated waves are the orbits of the model that is reduced by hand") {
    const Model reduced = Model::parse({{"r", "2*r*(a - r(t - tau))"}}, {{"a", 0.5}, {"tau", 1}});
    const Options options = between(reduced, 0.3, 1.1, {1});
    const Branch waves = follow(wave_of(pulsing(), 2), options);
    check_at(waves, hopf, {pi / 4});
    const Point wave = only(orbits_from(waves, options), mark);
    const Orbit expected = *only(from_first_hopf(reduced, {{"r", 0.5}}, options), mark).orbit();
    CHECK_THAT(wave.orbit()->period, WithinRel(expected.period, 1e-7));
    // The mean of r is a.
    CHECK_THAT(frequency_of(wave), WithinRel(3, 1e-7));
    for (int k = 0; k < 3; ++k)
        CHECK(std::abs(wave.orbit()->multipliers.at(k) - expected.multipliers.at(k)) < 1e-6);

    // A mode that changes |z| by 1 changes r by 2 sqrt(a), and the phase by 4 sqrt(a) / omega.
    const Point plain = only(steady_branch(reduced, 0.5, 0.3, 1.1), hopf);
    const double a = pi / 4;
    CHECK_THAT(form(only(waves, hopf), "l1"),
               WithinRel(form(plain, "l1") * 4 * a / (1 + 16 * a * a / (pi * pi / 4)), 1e-8));

    const Point end =
        curve_of(BranchKind::hopf, only(waves, hopf), within(reduced, {0.3, 1.1}, {0.8, 2})).points.back();
    CHECK_THAT(value_of(end) * second_of(end), WithinRel(pi / 4, 1e-9));

    SECTION("a run seeds either kind, and stays on what it starts from") {
        CHECK(same_solution(settled_steady_state(pulsing(), run_to(pulsing(), {{"z", "0.3*im"}}, 200)),
                            wave_of(pulsing(), 2)));
        const Model model = pulsing().with({{"a", 1}});
        CHECK(same_solution(settled_orbit(model, run_to(model, {{"z", "0.3*im"}}, 200)), wave));
        const double period = wave.orbit()->period;
        const Simulation run =
            simulate(model, {.history = history_of(wave), .end = period, .at = {0, period}});
        const Complex turned =
            Complex(run.values[0][1], run.values[1][1]) / Complex(run.values[0][0], run.values[1][0]);
        CHECK(std::abs(turned - std::polar(1.0, 3 * period)) < 1e-5);
    }
}

TEST_CASE("bifurcations of modulated waves have the curves of the reduced model") {
    const std::string growth = GENERATE("2*R(t - tau)/(1 + R(t - tau)^n)/R - 1",
                                        "(n - 9)*(1 + (R - 1)^2*(2 - (R - 1)^2))*(1 - R(t - tau))");
    CAPTURE(growth);
    const std::vector<NamedValue> parameters{{"tau", 0.2}, {"n", 10}};
    Definitions definitions = rotating;
    definitions.define = {{"R", "abs(z)^2"}};
    const Model full = Model::parse({{"z", "((" + growth + ")/2 + im*R)*z"}}, parameters, definitions);
    const Model reduced = Model::parse({{"R", "(" + growth + ")*R"}}, parameters);
    const Options options = between(reduced, 0.2, growth.starts_with("2") ? 1.4 : 1.6);
    const Point expected = from_first_hopf(reduced, {{"R", 1}}, options).special.at(0);
    const Point found = orbits_from(follow(wave_of(full, 1), options), options).special.at(0);
    REQUIRE(found.special->type == expected.special->type);
    CHECK_THAT(value_of(found), WithinRel(value_of(expected), 1e-6));
    const Options plane = within(reduced, {0.2, 2}, {9.95, 10.05});
    const Point end = follow(curves_from(expected).at(0), plane).points.back();
    check_place(follow(curves_from(found).at(0), plane).points.back(), value_of(end), second_of(end), 1e-6);
}

TEST_CASE("rotating waves are born where the state at rest loses its stability, and end there") {
    const Model model = Model::parse({{"z", "(mu*(2 - mu) - 2*im - abs(z)^2)*z"}}, {{"mu", -0.5}}, rotating);
    const Options options = between(model, -1, 3, {1});
    const Branch rest = follow(find_steady_state(model, {{"real(z)", 0}, {"imag(z)", 0}}), options);
    check_at(rest, hopf, {0, 2});
    const Branch waves = follow(branches_from(rising(rest, hopf)[0], options).at(0), options);
    CHECK(waves.ends == std::vector{End::hopf, End::hopf});
    CHECK(waves.special.size() == 1);
    CHECK_THAT(value_of(waves.points.back()), WithinAbs(2, 1e-9));
    CHECK_THAT(modulus_of(only(waves, mark)), WithinRel(1, 1e-10));
    CHECK_THAT(frequency_of(only(waves, mark)), WithinRel(-2, 1e-10));
    CHECK(explore({rest.points.front()}, options).branches.size() == 2);
}

TEST_CASE("an exploration follows the rotating waves of each Hopf point, stable or not") {
    // They have w = 1 - 0.3 sin(9 w), which has three solutions, and |z|^2 = mu + 0.3 cos(9 w).
    const Model model =
        Model::parse({{"z", "(mu + im - abs(z)^2)*z + 0.3*z(t - 9)"}}, {{"mu", 0.5}}, rotating);
    const Point dark = find_steady_state(model, {{"real(z)", 0}, {"imag(z)", 0}});
    std::set<long> frequencies;
    for (const Branch& branch : explore({dark}, between(model, -0.5, 0.6), {.depth = 1}).branches) {
        const Point& last = branch.points.back();
        const double w = frequency_of(last);
        CHECK(frequencies.insert(std::lround(1000 * w)).second);
        if (w != 0) CHECK_THAT(std::pow(modulus_of(last), 2), WithinAbs(0.6 + 0.3 * std::cos(9 * w), 1e-9));
    }
    CHECK(frequencies == std::set<long>{0, 786, 1075, 1271});
}

TEST_CASE("a bridge of modulated waves joins the two modes of a laser that have the same gain") {
    const Model model = Model::parse(
        {{"E", "(1 + 4*im)*N*E + eta*exp(im)*E(t - 18)"}, {"N", "(1.155 - N - (1 + 2*N)*abs(E)^2)/1710"}},
        {{"eta", 0.095}}, {.complex = {"E"}, .rotate = {{"E"}}});
    const Options options = between(model, 0.09, 0.12);
    const auto hopf_of = [&](double frequency, double gain) {
        return only(follow(find_steady_state(model.moving_at(frequency),
                                             {{"real(E)", 1.1}, {"imag(E)", 0}, {"N", gain}}),
                           options),
                    hopf);
    };
    const Point far = hopf_of(-0.225, -0.032);
    const Branch bridge = follow(orbit_from(hopf_of(-0.016, -0.026)), options);
    CHECK(bridge.ends == std::vector{End::hopf, End::hopf});
    CHECK(bridge.special_points(branch_point).empty());
    CHECK_THAT(value_of(bridge.points.back()), WithinRel(value_of(far), 1e-9));
    CHECK_THAT(frequency_of(bridge.points.back()),
               WithinRel(frequency_of(far) + far.special->omega.value(), 1e-7));
}

TEST_CASE("an orbit that goes round ends at a homoclinic orbit, or on a fold") {
    // Melnikov's method gives the torque 4 friction / pi, with an error of the third order.
    const Model pendulum =
        Model::parse({{"x''", "torque - 0.02*x' - sin(x)"}}, {{"torque", 0.06}}, {.angles = {"x"}});
    const auto running = [](double speed) { return [=](double t) { return std::vector{speed * t, speed}; }; };
    const Branch branch = follow(find_orbit(pendulum, running(3), 2 * pi / 3), between(pendulum, 0.01, 0.07));
    check_at(branch, homoclinic, {0.08 / pi}, 1e-5);

    const Model adler = Model::parse({{"x", "d - sin(x(t - 0.2))"}}, {{"d", 2}}, {.angles = {"x"}});
    const Point orbit = find_orbit(
        adler, [](double t) { return std::vector{2 * t}; }, pi);
    check_at(follow(orbit, between(adler, 0.5, 3)), saddle_node_on_cycle, {1}, 1e-9);
}

TEST_CASE("a held frequency chooses among Kepler's circles") {
    const auto orbiting = [](const std::string& drag) {
        return Model::parse({{"x''", "-x/(x^2 + y^2)^1.5 - " + drag + "*x'"},
                             {"y''", "-y/(x^2 + y^2)^1.5 - " + drag + "*y'"}},
                            {{"w", 1}}, {.rotate = {{"x", "y"}}})
            .moving_at(1);
    };
    const std::vector<NamedValue> guess{{"x", 1.1}, {"y", 0}};
    Options options = between(orbiting("0"), 0.1, 2, {0.125});
    options.held_frequency = "w";
    const Branch family = follow(find_steady_state(orbiting("0"), guess, options), options);
    CHECK(family.special.size() == 1);
    const SteadyState wide = *only(family, mark).steady();
    CHECK_THAT(wide.state[0], WithinRel(4, 1e-10));
    REQUIRE(wide.roots.size() == 2);
    CHECK_THAT(wide.roots[0].imag(), WithinRel(0.125, 1e-9));
    CHECK_THROWS_WITH(find_steady_state(orbiting("0"), guess), ContainsSubstring("\"hold\""));
    CHECK_THROWS_WITH(find_steady_state(orbiting("0.01"), guess, options),
                      ContainsSubstring("no solution has"));
}

TEST_CASE("phases lock, and slip by whole turns") {
    const Model model = Model::parse({{"a", "d + sin(b - a)/2"}, {"b", "1 + sin(a - b)/2"}}, {{"d", 1.5}},
                                     {.shift = {"a", "b"}, .angles = {"a", "b"}});
    const Branch locked = follow(find_steady_state(model, {{"a", 0}, {"b", 0}}), between(model, 1.2, 3));
    CHECK_THAT(value_of(only(locked, fold)), WithinAbs(2, 1e-10));
    CHECK_THAT(frequency_of(only(locked, fold)), WithinAbs(1.5, 1e-10));

    // Adler's equation for the difference, whose mean rate is sqrt((d - 1)^2 - 1).
    const Model apart = model.with({{"d", 3}});
    const Point slipping = settled_orbit(apart, run_to(apart, {{"a", "0"}, {"b", "0"}}, 100));
    CHECK(slipping.orbit()->turns == std::vector{0, -1});
    CHECK_THAT(slipping.orbit()->period, WithinRel(2 * pi / std::sqrt(3), 1e-8));
    CHECK_THAT(frequency_of(slipping), WithinRel(2 + std::sqrt(3) / 2, 1e-8));
    CHECK(slipping.orbit()->multipliers.empty());
}

TEST_CASE("in a frame, a branch towards an infinite period says why it ends") {
    const std::string coupling = GENERATE("sin(b - a)", "sin(b(t - 0.1) - a)");
    const Model model = Model::parse({{"a", "d + " + coupling + "/2"}, {"b", "1 + sin(a - b)/2"}}, {{"d", 3}},
                                     {.shift = {"a", "b"}, .angles = {"a", "b"}});
    const Point slipping = settled_orbit(model, run_to(model, {{"a", "0"}, {"b", "0"}}, 100));
    const Branch branch = follow(slipping, between(model, 1.2, 3));
    CHECK(std::ranges::count(branch.ends, End::max_period) == 1);
    REQUIRE(branch.warnings.size() == 1);
    CHECK_THAT(branch.warnings.front(), ContainsSubstring("set max_period"));
}

TEST_CASE("solutions that are whole turns apart are one") {
    const Model model = Model::parse({{"x", "d - sin(x(t - 2))"}}, {{"d", 0.8}}, {.angles = {"x"}});
    const auto states = search_steady_states(model, {{"x", -10, 10}});
    const Branches all = follow_each({states.begin(), states.end()}, between(model, 0.3, 2));
    REQUIRE(all.branches.size() == 1);
    CHECK_THAT(value_of(only(all.branches.front(), fold)), WithinAbs(1, 1e-10));

    // The Hopf point has cos(x) = pi/4.
    const auto orbit_near = [&](double x) {
        const Branch steady = follow(find_steady_state(model, {{"x", x}}), between(model, 0.3, 0.9));
        return only(follow(orbit_from(only(steady, hopf)), between(model, 0.55, 0.9, {0.6})), mark);
    };
    CHECK(same_solution(orbit_near(1), orbit_near(1 + 4 * pi)));

    const Model quick = Model::parse({{"x", "d - sin(x(t - 0.1))"}}, {{"d", 0.8}}, {.angles = {"x"}});
    const Branch round = follow(find_steady_state(quick, {{"x", 1}}), between(quick, -2, 2));
    CHECK(round.ends == std::vector(2, End::closed));
    CHECK(round.special_points(fold).size() == 2);
    CHECK_THAT(std::abs(round.points.back().steady()->state[0] - std::asin(0.8)), WithinAbs(2 * pi, 1e-8));
}

TEST_CASE("a running pendulum is an orbit of the model in sines and cosines") {
    const std::vector<NamedValue> parameters{{"torque", 2}};
    const Model angle = Model::parse({{"x''", "torque - x' - sin(x) + 0.3*sin(x(t - 2) - x)"}}, parameters,
                                     {.angles = {"x"}});
    const Model circle = Model::parse({{"c", "-s*v + 9*c*(1 - c^2 - s^2)"},
                                       {"s", "c*v + 9*s*(1 - c^2 - s^2)"},
                                       {"v", "torque - v - s + 0.3*(s(t - 2)*c - c(t - 2)*s)"}},
                                      parameters);
    const Options options = between(angle, 1.5, 2.5, {1.6});
    const Point found = only(follow(find_orbit(
                                        angle,
                                        [](double t) {
                                            return std::vector{2 * t, 2.0};
                                        },
                                        pi),
                                    options),
                             mark);
    const Orbit expected =
        *only(follow(settled_orbit(circle, run_to(circle, {{"c", "1"}, {"s", "0"}, {"v", "2"}}, 100)),
                     options),
              mark)
             .orbit();
    CHECK(found.orbit()->turns == std::vector{1, 0});
    CHECK_THAT(found.orbit()->period, WithinRel(expected.period, 1e-7));
    CHECK_THAT(found.orbit()->max[1], WithinRel(expected.max[2], 1e-7));
    CHECK(std::abs(found.orbit()->multipliers.at(0) - expected.multipliers.at(0)) < 1e-6);
}

TEST_CASE("a false symmetry is refused with its term, and a missing one is suggested") {
    CHECK_THROWS_WITH(oscillator("z(t - tau) + 1e-7"),
                      ContainsSubstring("The term 1e-07 in the equation for real(z)"));
    CHECK_THROWS_WITH(oscillator("conj(z(t - tau))"), ContainsSubstring("The terms"));
    CHECK_THROWS_WITH(oscillator("z + (mu - 0.5)*z^2"), ContainsSubstring("when mu changes"));
    CHECK_THROWS_WITH(Model::parse({{"x", "1 - sin(x/2)"}}, {}, {.angles = {"x"}}),
                      ContainsSubstring("a whole turn of x"));
    CHECK_THROWS_WITH(Model::parse({{"x", "-x"}}, {}, {.rotate = {{"x"}}}),
                      ContainsSubstring("a pair of real ones"));

    const Model pair = Model::parse({{"a", "1 + sin(b(t - 1) - a)"}, {"b", "3 + sin(a - b)/9"}});
    CHECK_THROWS_WITH(find_steady_state(pair, {{"a", 0}, {"b", 0}}),
                      ContainsSubstring(R"("symmetry": {"shift": ["a", "b"]})"));
    const Model ring = Model::parse({{"x", "x*(1 - x^2 - y^2)"}, {"n", "1 - n"}, {"y", "y*(1 - x^2 - y^2)"}});
    CHECK_THROWS_WITH(find_steady_state(ring, {{"x", 0.6}, {"n", 1}, {"y", 0.8}}),
                      ContainsSubstring(R"({"rotate": [["x", "y"]]})") && !ContainsSubstring("conserve"));
    CHECK_THROWS_WITH(find_steady_state(Model::parse({{"a", "b - a"}, {"b", "a - b"}}), {{"a", 1}, {"b", 1}}),
                      ContainsSubstring("shift") && ContainsSubstring("conserve"));
    const Model adler = Model::parse({{"x", "2 - sin(x)"}});
    CHECK_THROWS_WITH(settled_orbit(adler, run_to(adler, {{"x", "0"}}, 100)),
                      ContainsSubstring(R"("angles": ["x"])"));
}

TEST_CASE("the homoclinic curve of a slipping phase ends on the fold of its saddle") {
    const Model model =
        Model::parse({{"x", "w - sin(x(t - tau))"}}, {{"w", 0.5}, {"tau", 0.5}}, {.angles = {"x"}});
    const std::vector<Range> box{{"x", -3.1, 3.1}};
    const Exploration found =
        explore(search_steady_states(model, box), within(model, {0, 1.6}, {0, 1.5}), {.search = box});
    const auto curve = std::ranges::find(found.branches, BranchKind::homoclinic, &Branch::kind);
    REQUIRE(curve != found.branches.end());
    CHECK(curve->ends == std::vector{End::saddle_node_on_cycle, End::bound});
    CHECK_THAT(value_of(curve->points.front()), WithinAbs(1, 1e-3));
}
