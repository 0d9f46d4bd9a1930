// Models on which a threshold would name a point that is not there, or miss one that is.
#include "curves.hpp"
#include <tarry/continuation/explore.hpp>

using namespace tarry;
using enum PointType;

TEST_CASE("a slow Hopf point is found beside a rate twelve orders faster") {
    const Model model = Model::parse(
        {{"x", "1e-3*((p - 0.4)*x - y) - x^3"}, {"y", "1e-3*w"}, {"w", "1e9*(x - w)"}}, {{"p", 0}});
    const Branch rest = steady_branch(model, 0, 0, 1);
    check_at(rest, hopf, {0.4 - 1e-12}, 1e-13);
    CHECK(rest.points.back().unstable == 2);
}

TEST_CASE("a conservative family is said to be one, and has no points") {
    const Model model = GENERATE(Model::parse({{"x", "v"}, {"v", "-x - x^3 - c*v"}}, {{"c", 0.1}}),
                                 Model::parse({{"x", "v"}, {"v", "-sinh(x) - c*v"}}, {{"c", -0.3}}));
    const Branch rest = steady_branch(model, 0, -1, 1);
    CHECK(only(rest, hopf).special->criticality == Criticality::degenerate);
    Options options = between(model, -1, 1);
    options.max_points = 60;
    const Branch orbits = orbits_from(rest, options);
    CHECK(orbits.special.empty());
    CHECK_THAT(orbits.warnings.back(), ContainsSubstring("form a family"));
}

TEST_CASE("a weakly subcritical Hopf point has unstable orbits, and no fold beside it") {
    const double weakness = GENERATE(1e-3, 1e-5, 1e-8);
    const Model model =
        Model::parse({{"x", "-a*(x(t - 1) - 1) + w*(x - 1)^3"}}, {{"a", 1.5}, {"w", weakness}});
    const Branch rest = steady_branch(model, 1, 1.5, 2);
    CHECK(only(rest, hopf).special->criticality == Criticality::subcritical);
    const Branch orbits = orbits_from(rest, between(model, 1.5, 2));
    CHECK(orbits.special.empty());
    CHECK(std::all_of(orbits.points.begin() + 1, orbits.points.end(),
                      [](const Point& point) { return point.unstable == 1; }));
}

TEST_CASE("a fold of cycles is found where its multiplier never leaves its error") {
    const Model model = Model::parse({{"x", "g*x - y"}, {"y", "g*y + x"}}, {{"p", -1e-6}},
                                     {{{"g", "p + 1e-6*(2*rho - rho^2)"}, {"rho", "x^2 + y^2"}}});
    const Branch orbits = orbits_from(steady_branch(model, 0, -2e-6, 2e-6), between(model, -2e-6, 2e-6));
    const double error = only(orbits, fold_of_cycles).special->parameter_error.value();
    check_at(orbits, fold_of_cycles, {-1e-6}, error);
    CHECK(error < 1e-7);
    CHECK(orbits.points.at(3).unstable == 1);
    CHECK(orbits.points.back().unstable == 0);
}

TEST_CASE("a branch that only flattens has no fold") {
    const Model harvest =
        Model::parse({{"u", "3*u*(1 - u) - q*(1 - exp(-5*u))"}, {"v", "-v + 3*u*v"}}, {{"q", 0}});
    check_at(follow(find_steady_state(harvest, {{"u", 1}, {"v", 0}}), between(harvest, 0, 1)), fold,
             {0.832929322234157});
    const Model saturating = Model::parse({{"x", "p - tanh(x(t - 0.1))"}}, {{"p", 0}});
    CHECK(steady_branch(saturating, 0, -2, 2).special.empty());
}

TEST_CASE("l1 has no zero on the way to a symmetric Bogdanov-Takens point") {
    const Model model = Model::parse({{"T", "T - T^3 - al*T(t - d)"}}, {{"d", 0.5}, {"al", 0.75}});
    const Branch curve = curve_of(BranchKind::hopf, rising(steady_branch(model, 0.5, 0.1, 3), hopf).at(0),
                                  within(model, {0.1, 8}, {0.4, 1.4}));
    CHECK(curve.special_points(bautin).empty());
}

TEST_CASE("a pitchfork has its side branch wherever the zero state was begun") {
    const double start = GENERATE(0, 1e-9, 0.5, 30);
    const Model lorenz =
        Model::parse({{"x", "10*(y - x)"}, {"y", "rho*x - y - x*z"}, {"z", "x*y - 8/3*z"}}, {{"rho", start}});
    const Branch side =
        follow(crossing_branch(only(steady_branch(lorenz, 0, 0, 30), branch_point)), between(lorenz, 0, 30));
    check_at(side, hopf, {470.0 / 19, 470.0 / 19});
}

TEST_CASE("a smooth kernel works wherever it is cut off") {
    const double cut = GENERATE(30, 35, 50);
    const Model model =
        Model::parse({{"N", "r*N*(1 - integral((t - s)*exp(s - t)*N(s), s, t - cut, t)/100)"}},
                     {{"r", 1.9}, {"cut", cut}});
    check_at(steady_branch(model, 100, 1.9, 2.1), hopf, {2}, 1e-8);
}

TEST_CASE("a branch that leaves the model's domain ends there, and names the expression") {
    const Model model = Model::parse({{"x", "r*(1 - sqrt(x(t - 1)))"}}, {{"r", 2}});
    const Branch orbits = orbits_from(steady_branch(model, 1, 2, 5), between(model, 2, 5));
    CHECK(orbits.ends == std::vector{End::hopf, End::undefined});
    CHECK_THAT(orbits.points.back().orbit()->min[0], WithinAbs(0, 1e-4));
    CHECK_THAT(orbits.warnings.at(0), ContainsSubstring("sqrt"));

    const Branch rest = steady_branch(Model::parse({{"x", "asin(p) - x(t - 1)"}}, {{"p", 0}}), 0, -2, 2);
    CHECK(rest.ends == std::vector{End::undefined, End::undefined});
}

TEST_CASE("a centre that becomes a saddle is a bifurcation from either side") {
    const double start = GENERATE(-1, 1);
    const Model model = Model::parse({{"x", "v"}, {"v", "(p - 0.3)*x - x^3"}}, {{"p", start}});
    const Branch rest = steady_branch(model, 0, -1, 1);
    check_at(rest, branch_point, {0.3});
    CHECK(rest.special.size() == 1);
    CHECK(rest.points.front().uncertain == 2);
}

TEST_CASE("a change of stability at a kink is unconfirmed") {
    const Branch rest =
        steady_branch(Model::parse({{"x", "-if(p < 0.3, 1, 2)*x(t - 1)"}}, {{"p", 0}}), 0, 0, 1);
    check_at(rest, unconfirmed, {0.3});
    CHECK(rest.special.size() == 1);
}

TEST_CASE("a Bogdanov-Takens point where steady branches cross is not read as a fold's") {
    const Model model =
        Model::parse({{"x", "tau*y"},
                      {"y", "tau*(eps*(exp(x(t - 1)) - 1)/(exp(x(t - 1))/4 + 0.5) - eps*(x^2 - 1)*y - x)"}},
                     {{"eps", 0.6}, {"tau", 0.751}});
    const Branch side =
        follow(crossing_branch(only(steady_branch(model, 0, 0.2, 2), branch_point)), between(model, 0.2, 2));
    const Point takens =
        only(curve_of(BranchKind::hopf, rising(side, hopf).at(0), within(model, {0.2, 2}, {0.1, 0.9})),
             bogdanov_takens);
    check_place(takens, 0.75, 0.75, 1e-6);
    CHECK_THAT(takens.special->meaning, ContainsSubstring("cross here"));
}

TEST_CASE("a branch whose Hopf points pile up as it grows ends, and says so") {
    // The state is 1/p, and the roots solve lambda = -exp(-lambda)/p.
    const Model model = Model::parse({{"x", "x^2*(1 - p*x(t - 1))"}}, {{"p", 1}});
    const Branch branch = steady_branch(model, 1, 0, 2);
    CHECK(branch.ends == std::vector{End::unbounded, End::bound});
    for (const Point& point : branch.special_points(PointType::hopf))
        CHECK_THAT(std::remainder(1 / value_of(point) - pi / 2, 2 * pi), WithinAbs(0, 1e-7));
    CHECK(branch.special.size() >= 4);
    CHECK(std::ranges::any_of(branch.warnings, [](const std::string& warning) {
        return warning.find("further Hopf points") != std::string::npos;
    }));
}

TEST_CASE("two curves meet in one point if their places differ by less than their errors") {
    const Model model =
        Model::parse({{"x", "(1 - x^2 - y^2)*x - w*y"}, {"y", "(1 - x^2 - y^2)*y + w*x"}}, {{"w", 1}});
    const auto circle = [](double time) { return std::vector{std::cos(time), std::sin(time)}; };
    const auto found_on = [&](BranchKind curve, double place, double error) {
        Point point = find_orbit(model.with({{"w", place}}), circle, 2 * pi);
        point.special = {.type = PointType::fold_torus, .curve = curve};
        point.special->parameter_error = error;
        return point;
    };
    const Point sharp = found_on(BranchKind::fold_of_cycles, 1, 1e-9);
    CHECK(same_solution(sharp, found_on(BranchKind::torus, 1.0002, 5e-4)));
    CHECK_FALSE(same_solution(sharp, found_on(BranchKind::torus, 1.0002, 1e-6)));
    CHECK_FALSE(same_solution(sharp, found_on(BranchKind::fold_of_cycles, 1.0002, 5e-4)));
}

TEST_CASE("a branch that only nears its bound ends beside it, and all its points are solutions") {
    // The state is -log(b), and the roots solve lambda = -x exp(-lambda tau).
    const double tau = GENERATE(0.01, 2.0);
    const Model model = Model::parse({{"x", "x*(1 - b*exp(x(t - tau)))"}}, {{"b", 0.5}, {"tau", tau}});
    const Branch branch = steady_branch(model, 0.7, 0, 0.9);
    CHECK(branch.ends == std::vector{End::bound, End::bound});
    CHECK(branch.warnings.size() == 1);
    CHECK(value_of(branch.points.front()) < 1e-9);
    for (const Point& point : branch.points)
        CHECK_THAT(point.steady()->state[0], WithinAbs(-std::log(value_of(point)), 1e-3));
}

TEST_CASE("a curve that lies along a bound is followed to its ends") {
    const Model model = Model::parse(
        {{"x", "a*exp(-0.5*tau)*x(t - tau) - x^2 - x*y"}, {"y", "y*(-1 + 2*x(t - tau) - 0.1*y)"}},
        {{"tau", 1}, {"a", 4}});
    const std::vector<Range> box{{"x", 0, 10}, {"y", 0, 10}};
    const Exploration found =
        explore(search_steady_states(model, box), within(model, {0, 5}, {0, 4}), {.depth = 1, .search = box});
    int crossings = 0;
    for (const Branch& branch : found.branches) {
        CHECK(branch.warnings.empty());
        crossings += branch.kind == BranchKind::branch_point ? 1 : 0;
    }
    CHECK(crossings == 2);
}
