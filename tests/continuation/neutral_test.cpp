// Branches of neutral, algebraic, renewal and advanced equations.
#include "curves.hpp"

using namespace tarry;
using enum PointType;

namespace {

/// z' = (a + i - |z|^2) z + c z'(t - tau) has the orbits r exp(i w t) with w (1 - c cos(w tau)) = 1 and r^2 =
/// a + c w sin(w tau).
Model neutral_wave(double c, double tau) {
    return Model::parse({{"z", "(a + im - abs(z)^2)*z + c*z'(t - tau)"}}, {{"a", -1}, {"c", c}, {"tau", tau}},
                        {.complex = {"z"}});
}

/// A lossless line that ends in a tunnel diode.
Model line_with(const std::vector<Formula>& equations, std::vector<Formula> algebraic = {}) {
    return Model::parse(equations, {{"g", 0.2}, {"q", 0.5}},
                        {.define = {{"diode", "g*v + 0.3*v^2 - v^3"}}, .algebraic = std::move(algebraic)});
}

}  // namespace

TEST_CASE("a neutral branch has its Hopf points, and ends exactly where essential is 0") {
    // The values are those of the characteristic equation, in 30-digit arithmetic.
    const Model model =
        Model::parse({{"u", "-u - 6*(1 - c)*tanh(u(t - 2)) + c*(1 + u)*u'(t - 2)"}}, {{"c", 0.3}});
    const Branch branch = steady_branch(model, 0, 0.1, 1.5);
    check_at(branch, hopf, {0.381871240647, 0.811104568831});
    CHECK_THAT(form(rising(branch, hopf).front(), "l1"), WithinAbs(-0.097655172365, 1e-9));
    CHECK(branch.ends == std::vector{End::bound, End::essential_instability});
    CHECK_THAT(value_of(branch.points.back()), WithinAbs(1, 1e-12));
    CHECK(branch.warnings.empty());
    for (const Point& point : branch.points)
        CHECK_THAT(point.essential.value(), WithinAbs(std::log(value_of(point)) / 2, 1e-12));

    const Point beyond = find_steady_state(model.with({{"c", 1.2}}), {{"u", 0}});
    CHECK(beyond.unstable > 0);
    CHECK_THAT(warnings_about(beyond, {}).at(0), ContainsSubstring("lower bound"));
    CHECK_THROWS_WITH(follow(beyond, between(model, 0.1, 1.5)), ContainsSubstring("essential"));
}

TEST_CASE("the logistic map is stable between two essential instabilities") {
    const Branch branch = steady_branch(
        Model::parse({}, {{"r", 2}}, {.algebraic = {{"u", "r*u(t - 1)*(1 - u(t - 1))"}}}), 0.5, 0.5, 4);
    CHECK(std::ranges::count(branch.ends, End::essential_instability) == 2);
    CHECK_THAT(value_of(branch.points.front()), WithinAbs(1, 1e-7));
    CHECK_THAT(value_of(branch.points.back()), WithinAbs(3, 1e-10));
}

TEST_CASE("Hopf points that pile up are listed to a stated frequency") {
    // They lie where 1 + w^2 = 4 + c^2 w^2.
    const Branch branch =
        steady_branch(Model::parse({{"u", "-u - 2*u(t - 1) + c*u'(t - 1)"}}, {{"c", 0.2}}), 0, 0.2, 2);
    CHECK(branch.ends.back() == End::essential_instability);
    CHECK_THAT(branch.warnings.at(0), ContainsSubstring("pile up"));
    const auto points = rising(branch, hopf);
    REQUIRE(points.size() > 15);
    // The higher ones are a turn apart, so none is missing.
    for (std::size_t k = 2; k < points.size(); ++k) {
        const double omega = points[k].special->omega.value();
        CHECK_THAT(value_of(points[k]), WithinAbs(std::sqrt(1 - 3 / (omega * omega)), 1e-10));
        CHECK_THAT(omega - points[k - 1].special->omega.value(), WithinAbs(2 * pi, 1));
    }
}

TEST_CASE("a line gives one diagram as a neutral equation and as an algebraic one") {
    // The values are from Fourier collocation and Hill's method.
    for (const Model& model : {line_with({{"v", "diode - v - 2*q*b(t - 4)"}}, {{"b", "v + q*b(t - 4)"}}),
                               line_with({{"v", "q*v'(t - 4) - v - q*v(t - 4) + diode - q*diode(t - 4)"}})}) {
        CAPTURE(model.is_neutral());
        const Branch rest = steady_branch(model, 0, 0.05, 2.8);
        check_at(rest, hopf, {0.436571795828});
        const Point cycle = only(orbits_from(rest, between(model, 0.05, 0.7, {0.65})), mark);
        const Orbit& orbit = *cycle.orbit();
        CHECK_THAT(orbit.period, WithinRel(12.281519747436, 1e-7));
        CHECK_THAT(orbit.max[0], WithinAbs(0.559215695412, 1e-7));
        CHECK_THAT(cycle.essential.value(), WithinAbs(std::log(0.5) / 4, 1e-12));
        REQUIRE(orbit.multipliers.size() >= 3);
        CHECK(std::abs(orbit.multipliers[0] - 0.222331261446) < 1e-6);
        CHECK(std::abs(orbit.multipliers[1] - std::complex(-0.180236431273, 0.042503689696)) < 1e-6);
    }
}

TEST_CASE("neutral orbits have their closed form, up to the essential instability") {
    const Model model = neutral_wave(0.3, 0.5);
    const Point start = orbits_from(steady_branch(model, 0, -1, 1), between(model, -1, 1)).points.back();
    const Branch branch = follow(start, {.vary = {{"c", -2, 0.5}}});
    CHECK(branch.ends.front() == End::essential_instability);
    CHECK_THAT(second_of(branch.points.front()), WithinAbs(-1, 1e-7));
    for (const Point& point : branch.points) {
        const double w = 2 * pi / point.orbit()->period;
        const double c = second_of(point);
        CHECK_THAT(w * (1 - c * std::cos(w / 2)), WithinAbs(1, 1e-7));
        CHECK_THAT(point.orbit()->max[0], WithinAbs(std::sqrt(1 + c * w * std::sin(w / 2)), 1e-7));
    }
}

TEST_CASE("the essential circle of an orbit follows from the mean logarithm of its coefficient") {
    // x = cos(t), and the mean of log(1 + 0.8 cos) is log(0.8). A second term of no size takes the other
    // method.
    for (const auto& [second, tolerance] : {std::pair("0", 1e-7), {"1e-9*u'(t - 0.3)", 1e-3}}) {
        const Model model =
            Model::parse({{"x", "(1 - x^2 - y^2)*x - y"},
                          {"y", "(1 - x^2 - y^2)*y + x"},
                          {"u", std::string("x - u + 0.5*(1 + 0.8*x)*u'(t - 1.7) + ") + second}});
        const Point cycle = find_orbit(
            model,
            [](double t) {
                return std::vector{std::cos(t), std::sin(t), std::cos(t - 1)};
            },
            2 * pi);
        CHECK_THAT(cycle.essential.value(), WithinAbs(std::log(0.4) / 1.7, tolerance));
        CHECK(cycle.unstable + cycle.uncertain == 0);
    }
}

TEST_CASE("the quadratic renewal equation has its sine waves, with a kernel or without") {
    // Breda, Diekmann, Liessi and Scarabel give the waves. The doubling is from Hill's method.
    const std::string integral =
        GENERATE("integral(x(s)*(1 - x(s)), s, t - 3, t - 1)", "integral(x(t - a)*(1 - x(t - a)), a, 1, 3)",
                 "integral((1 + none*a)*x(t - a)*(1 - x(t - a)), a, 1, 3)",
                 "integral(x(t - a) - (1 + none*a)*x(t - a)^2, a, 1, 3)");
    CAPTURE(integral);
    const Model model =
        Model::parse({}, {{"gamma", 3}, {"none", 0}}, {.algebraic = {{"x", "gamma/2*" + integral}}});
    const Branch rest = steady_branch(model, 0.7, 2.5, 5);
    check_at(rest, hopf, {2 + pi / 2});
    CHECK_THAT(form(only(rest, hopf), "l1"), WithinAbs(-3.650385550706, 1e-8));
    const Branch cycles = orbits_from(rest, between(model, 2.5, 4.45, {4}));
    check_at(cycles, period_doubling, {4.324731350214}, 1e-7);
    const Point cycle = only(cycles, mark);
    CHECK_THAT(cycle.orbit()->max[0],
               WithinAbs(0.5 + pi / 16 + std::sqrt(0.25 - pi / 32 * (1 + pi / 4)), 1e-7));
    CHECK_FALSE(cycle.essential);
}

TEST_CASE("a kernel that weighs a function of an algebraic variable has the orbits of its chain") {
    // With f = b exp(-b), the integral y has y' = exp(-1/2) f(t - 1) - exp(-3/2) f(t - 3) - y/2.
    const Model chain = Model::parse(
        {{"b", "g*(exp(-0.5 - b(t - 1))*b(t - 1) - exp(-1.5 - b(t - 3))*b(t - 3)) - b/2"}}, {{"g", 10}});
    const std::string integral = GENERATE("integral(g*b(t - a)*exp(-a/2)*exp(-b(t - a)), a, 1, 3)",
                                          "-integral(-b(s)/exp(b(s))*exp((s - t)/2), s, t - 3, t - 1)*g");
    CAPTURE(integral);
    const auto orbit_of = [](const Model& model) {
        const Branch rest = steady_branch(model, 2, 8, 25);
        return *only(orbits_from(rest, between(model, 8, 25, {24})), mark).orbit();
    };
    const Orbit expected = orbit_of(chain);
    const Orbit found = orbit_of(Model::parse({}, {{"g", 10}}, {.algebraic = {{"b", integral}}}));
    CHECK_THAT(found.period, WithinRel(expected.period, 1e-8));
    CHECK_THAT(found.max[0], WithinRel(expected.max[0], 1e-7));
    CHECK(std::abs(found.multipliers.at(0) - expected.multipliers.at(0)) < 1e-6);
}

TEST_CASE("a period doubling has one normal form, however its equation is disguised") {
    const auto doubling_of = [](const std::string& rate, std::vector<Formula> algebraic = {}) {
        const Model model =
            Model::parse({{"x", rate}}, {{"tau", 1}},
                         {.define = {{"X", "x(t - tau - 0.1*x)"}, {"f", "2*X/(1 + X^10) - x"}},
                          .algebraic = std::move(algebraic)});
        return only(orbits_from(steady_branch(model, 1, 0.25, 1), between(model, 0.25, 1.3)),
                    period_doubling);
    };
    const Point plain = doubling_of("f");
    // So small a variable adds nothing to the length of the mode.
    for (const Point& other :
         {doubling_of("f + 0.3*x*(f(t - 0.5 - 0.1*x) - x'(t - 0.5 - 0.1*x))"),
          doubling_of("1e5*v", {{"v", "1e-5*f + 0.3*(1e-5*f(t - 0.6) - v(t - 0.6))"}})}) {
        CHECK_THAT(value_of(other), WithinAbs(value_of(plain), 1e-6));
        CHECK_THAT(form(other, "c"), WithinRel(form(plain, "c"), 1e-4));
    }
}

TEST_CASE("a wave of a lattice has its closed form, and no stability") {
    // r^2 - r^4 = 0.7 (1 - cos(w h)) - a, and w = 1.5 + 0.3 sin(w h).
    const Model model = Model::parse(
        {{"z", "(a + 1.5*im + abs(z)^2 - abs(z)^4)*z + 0.5*(z(t + h) - z) + 0.2*(z(t - h) - z)"}},
        {{"a", 0}, {"h", 0.8}}, {.complex = {"z"}, .advances = true});
    const auto onset_at = [](double h) {
        double w = 1.5;
        for (int step = 0; step < 60; ++step) w = 1.5 + 0.3 * std::sin(w * h);
        return 0.7 * (1 - std::cos(w * h));
    };
    const Branch rest = steady_branch(model, 0, -0.5, 2);
    check_at(rest, hopf, {onset_at(0.8)});
    CHECK(form(only(rest, hopf), "l1") > 0);
    CHECK_FALSE(only(rest, hopf).special->criticality);
    const Branch waves = orbits_from(rest, between(model, -0.5, 2));
    check_at(waves, fold_of_cycles, {onset_at(0.8) - 0.25}, 1e-7);
    const Options plane = within(model, {-0.5, 2}, {0.6, 1});
    const Branch folds = curve_of(BranchKind::fold_of_cycles, only(waves, fold_of_cycles), plane);
    for (const Point& point : folds.points)
        CHECK_THAT(value_of(point), WithinAbs(onset_at(second_of(point)) - 0.25, 1e-7));
    for (const Branch& branch : {rest, waves, folds, curve_of(BranchKind::hopf, only(rest, hopf), plane)}) {
        CHECK(branch.ends.back() == End::bound);
        CHECK(branch.warnings.empty());
        for (const Point& point : branch.points) CHECK(point.unstable + point.uncertain == 0);
    }
    CHECK(waves.points.back().orbit()->multipliers.empty());
    CHECK_THROWS_WITH(simulate(model, {.history = std::vector<Formula>{{"z", "1"}}, .end = 1}),
                      ContainsSubstring("advances"));
}

TEST_CASE("an implicit delay may be an advance, and a fold needs no roots") {
    // The neutral term puts chains on the imaginary axis.
    const std::string neutral = GENERATE("0", "2*u'(t - 1)");
    const Model model = Model::parse({{"u", "a - u(t + lead)*lead + " + neutral}}, {{"a", 0}},
                                     {.implicit = {{"lead", "2 - u(t + lead) - lead"}}, .advances = true});
    const Branch branch = steady_branch(model, 0, 0, 2);
    check_at(branch, fold, {1});
    CHECK(branch.warnings.empty() == (neutral == "0"));
}

TEST_CASE("roots that rest on the axis of a reversible lattice give no Hopf points") {
    const Model model = Model::parse({{"r''", "(F(r(t + 1)) - 2*F(r) + F(r(t - 1)) - r)/c^2"}}, {{"c", 0.5}},
                                     {.define = {{"F(x)", "x + x^2"}}, .advances = true});
    const Branch branch = steady_branch(model, 0, 0.1, 2);
    CHECK(branch.special.empty());
    CHECK_THAT(branch.warnings.at(0), ContainsSubstring("reversible"));
}

TEST_CASE("a higher index is refused, and ends a branch where it arises") {
    const auto parsed = [](const std::vector<Formula>& algebraic) {
        return Model::parse({{"x", "b"}}, {{"k", 1}}, {.algebraic = algebraic});
    };
    CHECK_THROWS_WITH(parsed({{"b", "b + x - 1"}}), ContainsSubstring("index"));
    CHECK_THROWS_WITH(parsed({{"b", "c + x"}, {"c", "b - x(t - 1)"}}), ContainsSubstring("index"));
    CHECK_THROWS_WITH(parsed({{"b", "x + b'(t - 1)"}}), ContainsSubstring("index"));
    CHECK_THROWS_WITH(find_steady_state(parsed({{"b", "k*b + x - 1"}}), {{"x", 1}, {"b", 0}}),
                      ContainsSubstring("index"));
    CHECK_THROWS_WITH(Model::parse({{"x", "out"}}, {}, {{{"out", "1 - out(t - 1)/2"}}}),
                      ContainsSubstring("algebraic"));
    CHECK_THROWS_WITH(Model::parse({{"x", "a(t - 1)"}}, {}, {{{"a", "b"}, {"b", "a + x"}}}),
                      ContainsSubstring("circle"));

    const Model impasse =
        Model::parse({{"x", "a - b"}}, {{"a", 2}}, {.algebraic = {{"b", "x + 2*b - b^3/3"}}});
    const Branch branch = follow(find_steady_state(impasse, {{"x", 1}, {"b", 2}}), between(impasse, 0, 3));
    CHECK(branch.ends.front() == End::undefined);
    CHECK_THAT(value_of(branch.points.front()), WithinAbs(1, 1e-4));
    CHECK_THAT(branch.warnings.at(0), ContainsSubstring("index"));
}
