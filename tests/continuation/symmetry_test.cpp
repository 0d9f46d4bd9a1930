// Branch points and their curves, pitchforks of cycles, and the branches of multiple points.
#include "curves.hpp"
#include <tarry/continuation/explore.hpp>

#include <fmt/format.h>

#include <numbers>

using namespace tarry;

using enum PointType;

namespace {

/// `rate` has {0} for a cell, and {1} and {2} for its neighbours.
Model ring_of(int cells, const std::string& rate, const std::vector<NamedValue>& parameters) {
    std::vector<Formula> equations;
    const auto name = [&](int k) { return fmt::format("x{}", (k + cells) % cells); };
    for (int k = 0; k < cells; ++k)
        equations.push_back({name(k), fmt::format(fmt::runtime(rate), name(k), name(k - 1), name(k + 1))});
    return Model::parse(equations, parameters);
}

/// A circle of radius sqrt(a) with a further variable z, for which a mirror gives the rate at z = 0.
Model circle_with(const std::string& rate) {
    return Model::parse({{"x", "(a - x^2 - y^2)*x - y"}, {"y", "(a - x^2 - y^2)*y + x"}, {"z", rate}},
                        {{"a", -0.2}, {"b", 1}});
}

/// Two FitzHugh-Nagumo units, after Buric and Todorovic (2003). Their orbits in phase are canards.
Model coupled_neurons() {
    const auto rate = [](int own, int other) {
        return fmt::format("-x{0}^3 + 1.25*x{0}^2 - 0.25*x{0} - y{0} + c*atan(x{1}(t - tau))", own, other);
    };
    return Model::parse(
        {{"x1", rate(1, 2)}, {"y1", "0.02*(x1 - y1)"}, {"x2", rate(2, 1)}, {"y2", "0.02*(x2 - y2)"}},
        {{"c", 0.36}, {"tau", 7.3}});
}

}  // namespace

TEST_CASE("a threshold of survival has its curve, and a fold leaves where it turns backward") {
    // The branches cross at p = exp(b / 2), and the crossing one turns at b = 1.
    const Model model =
        Model::parse({{"x", "p*exp(-b/2)*x(t - 1) - x + (b - 1)*x^2 - x^3"}}, {{"p", 0.5}, {"b", 0.5}});
    const Options box = within(model, {0.5, 5}, {0.2, 2});
    const Branch curve =
        curve_of(BranchKind::branch_point, only(steady_branch(model, 0, 0.5, 1.5), branch_point), box);
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    for (const Point& point : curve.points)
        CHECK_THAT(value_of(point), WithinRel(std::exp(second_of(point) / 2), 1e-10));
    check_place(only(curve, cusp), std::exp(0.5), 1);

    for (const Point& point : curve_of(BranchKind::fold, only(curve, cusp), box).points)
        CHECK_THAT(value_of(point) * std::exp(-second_of(point) / 2),
                   WithinAbs(1 - std::pow(second_of(point) - 1, 2) / 4, 1e-9));
}

TEST_CASE("a branch point whose steady state moves has its curve, and one that is an accident has none") {
    const Model moving =
        Model::parse({{"x", "b - x - x*y"}, {"y", "(p*x(t - 0.2) - 1)*y"}}, {{"p", 0.2}, {"b", 1}});
    const Options box = within(moving, {0.2, 3}, {0.5, 2});
    const Branch rest = follow(find_steady_state(moving, {{"x", 1}, {"y", 0}}), between(moving, 0.2, 3));
    const Branch curve = curve_of(BranchKind::branch_point, only(rest, branch_point), box);
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    for (const Point& point : curve.points)
        CHECK_THAT(value_of(point) * second_of(point), WithinAbs(1, 1e-10));

    const Model imperfect = Model::parse({{"x", "h + p*x - x^3"}}, {{"p", -1}, {"h", 0}});
    CHECK_THROWS_WITH(
        curve_of(BranchKind::branch_point, only(steady_branch(imperfect, 0, -1, 1), branch_point),
                 within(imperfect, {-1, 1}, {-1, 1})),
        Catch::Contains("has no curve"));
}

TEST_CASE("branch points of orbits have curves") {
    // The mean of x^2 is a / 2.
    const std::string nonlinear = GENERATE("z^3", "z^2");
    const Model model = circle_with("(2*x^2 - b)*z - " + nonlinear);
    const Point first =
        only(orbits_from(steady_branch(model, 0, -0.2, 2), between(model, -0.2, 2)), branch_point);
    CHECK_THAT(value_of(first), WithinAbs(1, 1e-6));
    const Branch curve =
        curve_of(BranchKind::branch_point_of_cycles, first, within(model, {0.3, 2}, {0.4, 1.8}));
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    CHECK(curve.points.size() < 80);
    for (const Point& point : curve.points) CHECK_THAT(value_of(point), WithinAbs(second_of(point), 1e-6));
}

TEST_CASE("a pitchfork of cycles is one point with one side branch, in any units") {
    const std::string unit = GENERATE("1", "1e-6");
    const Model model = Model::parse({{"x", "-0.5*x - tanh(x(t - 0.5)) + tanh(y(t - 1.5))"},
                                      {"w", "(-0.5*y - tanh(y(t - 0.5)) + a*tanh(x(t - 1.5)))/unit"}},
                                     {{"a", 0.5}}, {{{"unit", unit}, {"y", "unit*w"}}});
    const Exploration found =
        explore({find_steady_state(model, {{"x", 0}, {"w", 0}})}, between(model, 0.1, 3));
    REQUIRE(found.branches.size() == 4);
    for (const Branch& branch : found.branches) {
        if (branch.kind != BranchKind::periodic) continue;
        // By Fourier collocation.
        check_at(branch, branch_point, {2.30186752}, 1e-6);
        CHECK(branch.special.size() == 1);
    }
}

TEST_CASE("a side branch that joins two pitchforks of a canard folds at neither") {
    const Model model = coupled_neurons();
    const Options options = between(model, 0.31, 0.38);
    const Point birth = rising(steady_branch(model, 0, 0.31, 0.38), hopf).at(1);
    const auto forks = follow(orbit_from(birth), options).special_points(branch_point);
    REQUIRE(forks.size() == 2);
    const Branch side = follow(branches_from(forks.back(), options).at(0), options);
    const auto folds = side.special_points(fold_of_cycles);
    REQUIRE(folds.size() == 2);
    // They are mirror images.
    CHECK_THAT(value_of(folds[0]), WithinRel(value_of(folds[1]), 1e-7));
    CHECK(std::ranges::any_of(side.special_points(branch_point), [&](const Point& point) {
        return std::abs(value_of(point) - value_of(forks.front())) < 1e-7;
    }));
}

TEST_CASE("torus curves leave both 1:1 resonances on a curve of pitchforks of a canard") {
    const Model model = coupled_neurons();
    const Options box = within(model, {0.31, 0.38}, {6.8, 7.4});
    const Point birth = rising(steady_branch(model, 0, 0.31, 0.38), hopf).at(1);
    const Point centre = only(curve_of(BranchKind::hopf, birth, box), hopf_hopf);
    const Point end = follow(starts_of(BranchKind::torus, {centre}).at(1), box).points.back();
    const auto resonances = curve_of(BranchKind::branch_point_of_cycles, end, box).special_points(resonance);
    REQUIRE(resonances.size() == 2);
    const Branch curve = curve_of(BranchKind::torus, resonances.back(), box);
    CHECK(curve.ends == std::vector{End::resonance, End::resonance});
    CHECK(curve.special_points(resonance).back().special.value().angle == std::numbers::pi);
}

TEST_CASE("a pitchfork as flat as a Hill function is one point") {
    const std::string power = GENERATE("6", "10");
    const Model model =
        Model::parse({{"x", "b*x(t - 0.1)/(1 + x(t - 0.1)^" + power + ") - 1.4*x"}}, {{"b", 3}});
    const Exploration found = explore(search_steady_states(model, {{"x", 0, 3}}), between(model, 1, 4));
    REQUIRE(found.branches.size() == 2);
    for (const Branch& branch : found.branches) {
        CHECK(branch.special.size() == 1);
        CHECK(only(branch, branch_point).steady()->state.front() == 0);
    }
    CHECK(found.unexplored.empty());
}

TEST_CASE("four pairs of different angles that cross together are one torus point") {
    std::vector<Formula> equations{{"x", "(a - x^2 - y^2)*x - y"}, {"y", "(a - x^2 - y^2)*y + x"}};
    for (int k = 1; k <= 4; ++k) {
        equations.push_back(
            {fmt::format("p{}", k), fmt::format("(a - 0.5 - {0}e-7)*p{0} - 0.11*{0}*q{0}", k)});
        equations.push_back(
            {fmt::format("q{}", k), fmt::format("(a - 0.5 - {0}e-7)*q{0} + 0.11*{0}*p{0}", k)});
    }
    const Model model = Model::parse(equations, {{"a", -0.2}});
    const Point point = only(orbits_from(steady_branch(model, 0, -0.2, 0.2), between(model, -0.2, 1)), torus);
    CHECK(point.special.value().multiplicity == 4);
}

TEST_CASE("pairs of multipliers that cross together are one torus point") {
    const double gap = GENERATE(0.0, 1e-6, 1e-3);
    const Model model = Model::parse({{"x", "(a - x^2 - y^2)*x - y"},
                                      {"y", "(a - x^2 - y^2)*y + x"},
                                      {"p", "(a - 0.5)*p - 0.2*q"},
                                      {"q", "(a - 0.5)*q + 0.2*p"},
                                      {"u", "(a - 0.5 - gap)*u - 0.3*v"},
                                      {"v", "(a - 0.5 - gap)*v + 0.3*u"}},
                                     {{"a", -0.2}, {"gap", gap}});
    const auto points =
        orbits_from(steady_branch(model, 0, -0.2, 0.2), between(model, -0.2, 1)).special_points(torus);
    REQUIRE(points.size() == (gap < 1e-5 ? 1 : 2));
    CHECK(points[0].special.value().multiplicity == (gap < 1e-5 ? 2 : 1));
    CHECK_THAT(value_of(points[0]), WithinAbs(0.5, 2e-6));
}

TEST_CASE("a ring of six has both of its patterns") {
    const Model model = ring_of(6, "(g - 2)*{0} + {1} + {2} - {0}^3", {{"g", 0.5}});
    const Options options = between(model, 0.5, 2);
    const auto starts = branches_from(only(steady_branch(model, 0, 0.5, 2), branch_point), options);
    REQUIRE(starts.size() == 2);
    // One is (0, a, a, 0, -a, -a) with a^2 = g - 1.
    const auto is_known = [&](const Start& start) {
        const std::vector<double> state = follow(start, options).points.back().steady()->state;
        return std::ranges::count_if(state,
                                     [](double value) { return std::abs(std::abs(value) - 1) < 1e-9; }) == 4;
    };
    CHECK(std::ranges::count_if(starts, is_known) == 1);
}

TEST_CASE(
    "a ring of three has a rotating wave and two standing ones, and its double Hopf point has a curve") {
    const Model model =
        ring_of(3, "-{0} - 1.2*tanh({0}(t - tau)) + c*(tanh({1}(t - tau)) + tanh({2}(t - tau)))",
                {{"tau", 1}, {"c", 0.8}});
    const Point birth = only(steady_branch(model, 0, 1, 1.6), hopf);
    const Options options = between(model, 1, 1.6);
    std::vector<double> periods;
    for (const Branch& branch : follow_each(branches_from(birth, options), options).branches)
        periods.push_back(branch.points.back().orbit()->period);
    std::ranges::sort(periods);
    // By Fourier collocation.
    CHECK_THAT(periods, Catch::Approx(std::vector{4.5650619711, 4.5654945649, 4.5713989335}).epsilon(1e-7));

    const Branch curve = curve_of(BranchKind::hopf, birth, within(model, {0.5, 2}, {0.5, 1}));
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    for (const Point& point : curve.points) {
        const double gain = 1.2 + second_of(point);
        CHECK_THAT(value_of(point), WithinRel(std::acos(-1 / gain) / std::sqrt(gain * gain - 1), 1e-9));
        CHECK(point.special.value().multiplicity == 2);
    }
}

TEST_CASE("a transcritical-Hopf point has two Hopf curves and two torus curves") {
    // Orbits have z = b, and torus points a = -2 b.
    const Model model = Model::parse(
        {{"x", "(b - z)*x - y"}, {"y", "(b - z)*y + x"}, {"z", "a*z + z^2 + x^2 + y^2 - 0.01*z^3"}},
        {{"a", -0.1}, {"b", 0}});
    const Options box = within(model, {-0.1, 0.1}, {-0.1, 0.1});
    const Branch trivial =
        follow(find_steady_state(model.with({{"b", -0.05}}), {{"x", 0}, {"y", 0}, {"z", 0}}),
               {.vary = {{"b", -0.1, 0.1}}});
    const Point centre = only(curve_of(BranchKind::hopf, only(trivial, hopf), box), fold_hopf);
    const auto hopfs = follow_each(starts_of(BranchKind::hopf, {centre}), box).branches;
    REQUIRE(hopfs.size() == 2);
    for (const Point& point : hopfs.back().points)
        CHECK_THAT(value_of(point),
                   WithinAbs(-second_of(point) + 0.01 * std::pow(second_of(point), 2), 1e-9));
    const auto tori = follow_each(starts_of(BranchKind::torus, {centre}), box).branches;
    REQUIRE(tori.size() == 2);
    for (const Branch& curve : tori) {
        CHECK(curve.ends.back() == End::bound);
        for (const Point& point : curve.points)
            CHECK_THAT(value_of(point),
                       WithinAbs(-2 * second_of(point) + 0.03 * std::pow(second_of(point), 2), 1e-6));
    }
    CHECK(second_of(tori[0].points.back()) * second_of(tori[1].points.back()) < 0);
}
