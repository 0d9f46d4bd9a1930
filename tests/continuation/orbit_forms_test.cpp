#include "curves.hpp"
#include <tarry/continuation/orbits/form_schedule.hpp>

#include <random>

using namespace tarry;

namespace {

Point circle_of(const Model& model, double frequency) {
    const auto guess = [&](double time) {
        std::vector<double> state(model.variables().size());
        state[0] = std::cos(frequency * time);
        state[1] = std::sin(frequency * time);
        return state;
    };
    return find_orbit(model, guess, 2 * pi / frequency);
}

void check_form(const Point& point, const std::string& name, double value) {
    const double error = point.special.value().normal_form_errors.at(name);
    CHECK(std::abs(form(point, name) - value) <= error);
    CHECK(error < 1e-3);
}

/// The second oscillator has the frequency w, and is born at mu = 1/2. There d = a - 2.
Model two_oscillators(double a, double w) {
    return Model::parse({{"x", "g*x - 2*y"}, {"y", "g*y + 2*x"}, {"u", "h*u - w*v"}, {"v", "h*v + w*u"}},
                        {{"mu", 0.3}, {"a", a}, {"w", w}},
                        {{{"R", "u^2 + v^2"},
                          {"g", "1 - x^2 - y^2 - a*R(t - 0.3 - x/10)"},
                          {"h", "mu - (x^2 + y^2)/2 - R"}}});
}

/// In a frame that turns with the frequency 1/4, z' = (mu + i nu - A s - 4 c s^2) z + conj(z)^3 with s =
/// |z|^2. Its orbits of four turns have (mu - A s - 4 c s^2)^2 + nu^2 = s^2.
Branches edges_at_one_to_four(double a, double c, const NamedValue& mark) {
    const Model model = Model::parse(
        {{"a", "(1 + im - abs(a(t - 0.1))^2)*a"}, {"z", "(mu + im*w - A*s - 4*c*s^2)*z + conj(z)^3*a"}},
        {{"mu", -0.1}, {"w", 0.26}, {"A", a}, {"c", c}},
        {.define = {{"s", "z*conj(z)"}}, .complex = {"a", "z"}});
    const Point point = only(follow(circle_of(model, 1), between(model, -0.2, 0.2)), PointType::torus);
    const Point tip = only(curve_of(BranchKind::torus, point, within(model, {-0.2, 0.2}, {0.23, 0.27})),
                           PointType::resonance);
    Options options = within(model, {-0.2, 0.2}, {0.15, 0.35}, {mark});
    options.tolerance = 1e-6;
    return follow_each(tongue_from(tip), options);
}

}  // namespace

// With R = r^2, r' = r (mu + P - R^2) folds at R = 1/2. There b = -sqrt(2) / (1 + the mean lag of the past P
// of R).
TEST_CASE("The coefficient of a fold of cycles holds for every kind of delay") {
    const auto [past, lag] =
        GENERATE(std::pair("R(t - 0.4)", 0.4), std::pair("R(t - tau)", 1 / 1.5), std::pair("R(t - R)", 0.5),
                 std::pair("integral(R(s), s, t - 1, t)", 0.5));
    CAPTURE(past);
    const Model model = Model::parse(
        {{"x", "g*x - (2 + R)*y"}, {"y", "g*y + (2 + R)*x"}}, {{"mu", 0}},
        {{{"R", "x^2 + y^2"}, {"g", std::string("mu - R^2 + ") + past}}, {{"tau", "1 + R", "1"}}});
    const Point fold =
        only(follow(circle_of(model, 3), between(model, -0.5, 0.1)), PointType::fold_of_cycles);
    // The period grows as the radius falls.
    check_form(fold, "b", std::sqrt(2) / (1 + lag));
    CHECK_FALSE(fold.special->criticality);
}

TEST_CASE("A Chenciner point is found where several steps end within the error of the coefficient") {
    const Model model = two_oscillators(1.9, 0.83);
    const Point point = only(follow(circle_of(model, 2), between(model, 0.3, 0.7)), PointType::torus);
    Options options = within(model, {0, 1}, {1.85, 2.15});
    options.mesh = MeshSize{8, 3};
    options.max_step = 0.004;
    const Branch curve = curve_of(BranchKind::torus, point, options);
    CHECK(std::ranges::count(curve.points, Criticality::degenerate,
                             [](const Point& each) { return each.special.value().criticality; }) > 1);
    CHECK_THAT(second_of(only(curve, PointType::chenciner)), WithinAbs(2, 0.05));
}

TEST_CASE("Torus points that lie close stay apart, unless their pairs are critical together") {
    const Model model = Model::parse({{"u", "-4.75*u - k*u(t - 1.3 - u) - 3*u(t - 6 - u)"}}, {{"k", 3}});
    Options options = between(model, 3, 7.5);
    const auto fine = rising(from_first_hopf(model, {{"u", 0}}, options), PointType::torus);
    options.tolerance = 1e-4;
    const auto coarse = rising(from_first_hopf(model, {{"u", 0}}, options), PointType::torus);
    REQUIRE(fine.size() == 3);
    REQUIRE(coarse.size() == 3);
    for (std::size_t k = 0; k < fine.size(); ++k) {
        CHECK(coarse[k].special.value().multiplicity == 1);
        CHECK_THAT(value_of(coarse[k]), WithinAbs(value_of(fine[k]), 1e-3));
    }
}

TEST_CASE("A torus point changes its criticality at a Chenciner point") {
    const Model model = two_oscillators(0.5, 0.83);
    const Point point = only(follow(circle_of(model, 2), between(model, 0.3, 0.7)), PointType::torus);
    check_form(point, "d", -1.5);
    CHECK(point.special->criticality == Criticality::supercritical);
    CHECK_THAT(point.special->meaning, ContainsSubstring("Stable tori"));
    const Branch curve = curve_of(BranchKind::torus, point, within(model, {0, 1}, {0.4, 3}));
    check_place(only(curve, PointType::chenciner), 0.5, 2, 1e-5);
    for (int without = 0; const Point& each : curve.points) {
        if (each.special->type != PointType::torus) continue;
        without = each.special->criticality ? 0 : without + 1;
        CHECK(without <= 5);
        if (without > 0) continue;
        check_form(each, "d", second_of(each) - 2);
        CHECK(each.special->criticality ==
              (second_of(each) < 2 ? Criticality::supercritical : Criticality::subcritical));
    }
}

TEST_CASE("A torus point is degenerate where its coefficient is 0, and has none at a strong resonance") {
    const auto branch_of = [](const Model& model) {
        return follow(circle_of(model, 2), between(model, 0.3, 0.7));
    };
    CHECK(only(branch_of(two_oscillators(2, 0.83)), PointType::torus).special->criticality ==
          Criticality::degenerate);
    const Branch resonant = branch_of(two_oscillators(0.5, 0.5));
    CHECK_FALSE(only(resonant, PointType::torus).special->criticality);
    CHECK_THAT(resonant.warnings.at(0), ContainsSubstring("strong resonance 1:4"));
}

// On a Moebius strip around the unit circle, the distance s from it obeys s' = (mu + 1/2 + (c + 1/2) s^2) s.
TEST_CASE("The coefficient is passed over at most points, but at none beside its zeros") {
    std::minstd_rand engine(3);
    std::uniform_real_distribution<double> unit(0, 1);
    for (int trial = 0; trial < 200; ++trial) {
        const double zero = 1 + 3 * unit(engine);
        const double gap = trial % 2 == 0 ? 10 : 0.1 + unit(engine);
        const double growth = 2 * unit(engine) - 1;
        FormSchedule schedule;
        int steps = 0;
        int skipped = 0;
        for (double place = 0; place < 5; ++steps) {
            const double length = 0.02 * (0.5 + unit(engine));
            place += length;
            const double exact = (place - zero) * (place - zero - gap) * std::exp(growth * place);
            const auto foreseen = schedule.foreseen(length);
            foreseen ? schedule.skip(length) : schedule.record(length, exact);
            skipped += foreseen ? 1 : 0;
            REQUIRE(std::abs(foreseen.value_or(exact) / exact - 1) < 0.1);
        }
        CHECK(2 * skipped > steps);
    }
}

TEST_CASE("A period doubling changes its criticality at a generalised flip") {
    const Model model = Model::parse({{"x", "g*x - y"},
                                      {"y", "g*y + x"},
                                      {"u", "h*u - v/2 + (x*u + y*v)/2"},
                                      {"v", "h*v + u/2 + (y*u - x*v)/2"},
                                      {"z", "S(t - 1) - 2*z"}},
                                     {{"mu", -0.7}, {"c", -1}},
                                     {{{"S", "u^2 + v^2"}, {"g", "1 - x^2 - y^2"}, {"h", "mu + c*S + z"}}});
    const Point point =
        only(follow(circle_of(model, 1), between(model, -0.8, -0.2)), PointType::period_doubling);
    check_form(point, "c", -0.5);
    const Branch curve = curve_of(BranchKind::period_doubling, point, within(model, {-1, 0}, {-1.1, 0}));
    check_place(only(curve, PointType::generalised_flip), -0.5, -0.5, 1e-5);
}

// A thin torus with the amplitude |z| has the exponent 2 d |z|^2, and 4 |z|^2 is the sum of the squares of
// its coefficients with k2 = 1.
TEST_CASE("The coefficient of a torus point gives the exponent of the tori born there") {
    const auto* first = GENERATE("u(t - 1.3 - u)", "u(t - tau)");
    const Model model = Model::parse({{"u", std::string("-4.75*u - 3*u(t - 6 - u) - k*") + first}},
                                     {{"k", 3}}, {.thresholds = {{"tau", "1 - u/2", "1.3"}}});
    const Options options = between(model, 3, 4.5);
    const Point point = rising(from_first_hopf(model, {{"u", 0}}, options), PointType::torus).at(0);
    const Branch tori = follow(torus_from(point), {.vary = options.vary, .max_points = 1, .tolerance = 1e-7});
    const Torus& torus = *tori.points.back().torus();
    double squares = 0;
    for (std::size_t k = 0; k < torus.modes.size(); ++k)
        squares += torus.modes[k][1] == 1 ? std::norm(torus.coefficients[0][k]) : 0;
    CHECK_THAT(torus.exponents.at(0), WithinRel(form(point, "d") * squares / 2, 0.02));
}

// In a frame that turns with the frequency 1/5, z' = (mu + i nu - |z|^2) z + c conj(z)^4. With s = |z|^2
// its folds have mu = s - 3 c^2 s^2 / 2 and nu^2 = c^2 s^3 - (mu - s)^2.
TEST_CASE("Both edges of a tongue are found from its tip, also if it is barely wider than the tolerance") {
    const auto [c, tolerance] = GENERATE(table<double, double>({{0.5, 1e-6}, {2.5e-4, 1e-4}}));
    const Model model = Model::parse(
        {{"a", "(1 + im - abs(a(t - 0.1))^2)*a"}, {"z", "(mu + im*w - z*conj(z))*z + c*conj(z)^4*a"}},
        {{"mu", -0.1}, {"w", 0.22}, {"c", c}}, {.complex = {"a", "z"}});
    const Point point = only(follow(circle_of(model, 1), between(model, -0.2, 0.2)), PointType::torus);
    const Point tip = only(curve_of(BranchKind::torus, point, within(model, {-0.2, 0.3}, {0.18, 0.23})),
                           PointType::resonance);
    const double s = 0.19;
    const double mu = s - 1.5 * c * c * s * s;
    Options options = within(model, {-0.2, 0.2}, {0.1, 0.3}, {{"mu", mu}});
    options.tolerance = tolerance;
    const Branches edges = follow_each(tongue_from(tip), options);
    CAPTURE(edges.failures);
    REQUIRE(edges.branches.size() == 2);
    const double half_width = std::sqrt(c * c * s * s * s - (mu - s) * (mu - s));
    for (double side = 1; const Branch& edge : edges.branches) {
        CHECK(edge.ends == std::vector{End::resonance, End::bound});
        check_place(edge.points.front(), 0, 0.2, 1e-6);
        check_place(only(edge, PointType::mark), mu, 0.2 + side * half_width, 1e-6);
        side = -1;
    }
    CHECK(tongue_from(point).empty());
}

TEST_CASE("A resonance 1:4 has edges only if |A| exceeds 1") {
    SECTION("two edges, also where the normal form holds only very near") {
        const double c = GENERATE(0.0, 1e3);
        // The fold at this s.
        const double s = c == 0 ? 0.05 : 1e-3;
        const double offset = -s / (2 + 8 * c * s);
        const double mu = 2 * s + 4 * c * s * s + offset;
        const Branches edges = edges_at_one_to_four(2, c, {"mu", mu});
        CAPTURE(edges.failures);
        REQUIRE(edges.branches.size() == 2);
        for (double side = 1; const Branch& edge : edges.branches) {
            CHECK(edge.ends.front() == End::resonance);
            check_place(only(edge, PointType::mark), mu, 0.25 + side * std::sqrt(s * s - offset * offset),
                        1e-5);
            side = -1;
        }
    }
    SECTION("none") {
        const Branches edges = edges_at_one_to_four(0.5, 0, {"w", 0.25});
        CHECK(edges.branches.empty());
        REQUIRE_FALSE(edges.failures.empty());
        CHECK_THAT(edges.failures.front(), ContainsSubstring("|A| = 0.50"));
    }
    SECTION("one curve of folds that passes the tip at a distance") {
        const Branches edges = edges_at_one_to_four(0.5, 1, {"w", 0.25});
        REQUIRE(edges.branches.size() == 1);
        CHECK(edges.branches.front().ends == std::vector{End::bound, End::bound});
        check_place(only(edges.branches.front(), PointType::mark), -1.0 / 64, 0.25, 1e-5);
    }
}

TEST_CASE("A tongue of six turns between two tips has two edges") {
    const Model model = Model::parse({{"a", "(1 + im - abs(a(t - 0.1))^2)*a"},
                                      {"z", "(mu*(1 - mu) + im*w - z*conj(z))*z + conj(z)^5*a/2"}},
                                     {{"mu", -0.1}, {"w", 0.17}}, {.complex = {"a", "z"}});
    Options options = within(model, {-0.2, 1.2}, {0.1, 0.25});
    options.tolerance = 1e-6;
    std::vector<Start> starts;
    for (const Point& point :
         follow(circle_of(model, 1), between(model, -0.2, 1.2)).special_points(PointType::torus)) {
        const Branch curve = curve_of(BranchKind::torus, point, within(model, {-0.2, 1.2}, {0.16, 0.18}));
        std::ranges::move(tongue_from(only(curve, PointType::resonance)), std::back_inserter(starts));
    }
    REQUIRE(starts.size() == 4);
    const Branches edges = follow_each(starts, options);
    CHECK(edges.branches.size() == 2);
    for (const Branch& edge : edges.branches) {
        CHECK(edge.ends == std::vector{End::resonance, End::resonance});
        check_place(edge.points.back(), 1 - value_of(edge.points.front()), 1.0 / 6, 1e-6);
    }
}
