// Spikes, corners, canards, deep troughs and growth without bound.
#include "curves.hpp"

using namespace tarry;

using enum PointType;

TEST_CASE("relaxation orbits need few points and intervals") {
    const Model model = Model::parse({{"u", "1 + u^2*v - (b + 1)*u"}, {"v", "b*u - u^2*v"}}, {{"b", 1}});
    const Branch orbits = from_first_hopf(model, {{"u", 1}, {"v", 1}}, between(model, 0.1, 30));
    CHECK(orbits.ends.back() == End::bound);
    CHECK(orbits.points.size() < 100);
    // The period is LSODA's at a tolerance of 1e-12.
    CHECK_THAT(orbits.points.back().orbit()->period, WithinRel(245.8256098, 1e-7));
    CHECK(orbits.points.back().orbit()->profile.intervals() < 400);
}

TEST_CASE("a run seeds its orbit though one loop takes more steps than are kept") {
    const Model model = Model::parse({{"x", "1.8*x*(1 - y(t - 1))"}, {"y", "2e5*(x - y)"}});
    const Simulation run =
        simulate(model, {.history = std::vector<Formula>{{"x", "0.5"}, {"y", "0.5"}}, .end = 60, .at = {0}});
    const Point slow = find_orbit(
        Model::parse({{"x", "1.8*x*(1 - x(t - 1))"}}),
        [](double time) { return std::vector{1 + 0.8 * std::sin(1.5 * time)}; }, 4.2);
    CHECK_THAT(settled_orbit(model, run).orbit()->period, WithinRel(slow.orbit()->period, 1e-4));
}

TEST_CASE("a corner that moves costs few points") {
    const Model model =
        Model::parse({{"x", "0.9 - 1.4*y*x/(x + 1e-4)"}, {"y", "1.2*x(t - tau) - 0.8*y"}}, {{"tau", 0.3}});
    const Branch orbits = from_first_hopf(model, {{"x", 0.4}, {"y", 0.6}}, between(model, 0, 2));
    CHECK(orbits.points.size() < 150);
    CHECK_THAT(orbits.points.back().orbit()->period, WithinRel(9.31204839, 1e-6));
}

TEST_CASE("a canard explosion has its fold, and its orbits end on a saddle-node") {
    const Model model = Model::parse(
        {{"x", "0.01 + 2*(g*x)^3/((g*x)^3 + (9*y)^3 + 8000) - 0.05*x"}, {"y", "0.001*(x - y)"}}, {{"g", 1}});
    const Branch orbits = from_first_hopf(model, {{"x", 0.2}, {"y", 0.2}}, between(model, 0.1, 20));
    check_at(orbits, fold_of_cycles, {11.2404882}, 1e-6);
    check_at(orbits, saddle_node_on_cycle, {9.06308828}, 1e-7);
    CHECK(orbits.special.size() == 2);
}

TEST_CASE("a curve of folds goes on into canards") {
    // Mackey's stem cells. The fold at one end of the curve is also found along its branch.
    const Model model = Model::parse({{"Q", "2*exp(-2.8*g)*B(Q(t - 2.8))*Q(t - 2.8) - (k + B(Q))*Q"}},
                                     {{"g", 0.22}, {"k", 0.022}}, {{{"B(x)", "8/(1 + (x/0.08)^2)"}}});
    const auto fold_at = [&](double k) {
        Options options = between(model, 0.22, 0.24);
        options.max_period = 120;
        return only(from_first_hopf(model.with({{"k", k}}), {{"Q", 0.3}}, options), fold_of_cycles);
    };
    const Branch curve =
        curve_of(BranchKind::fold_of_cycles, fold_at(0.022), within(model, {0.2, 0.24}, {0.016, 0.025}));
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    CHECK_THAT(value_of(std::ranges::min(curve.points, {}, second_of)),
               WithinAbs(value_of(fold_at(0.016)), 1e-7));
}

TEST_CASE("a population keeps its period through any trough") {
    const Model model = Model::parse({{"x", "(r - x(t - 1))*x"}}, {{"r", 1.1}});
    const Branch orbits = from_first_hopf(model, {{"x", 1}}, between(model, 0.1, 8, {6}));
    // By the method of steps in log x.
    const Point at_six = only(orbits, mark);
    CHECK_THAT(at_six.orbit()->period, WithinRel(67.40563033, 1e-7));
    CHECK(at_six.orbit()->min[0] > 0);
    CHECK(at_six.orbit()->min[0] < 1e-150);

    // Here the minimum is too small to be stored, and the orbit can still be taken up again.
    const Point& last = orbits.points.back();
    CHECK(orbits.ends.back() == End::bound);
    CHECK(last.orbit()->min[0] < 1e-300);
    CHECK_THAT(recompute(last, {}).orbit()->period, WithinRel(last.orbit()->period, 1e-7));
}

TEST_CASE("growth without bound is recognised, and growth that saturates is not") {
    const Branch rest = steady_branch(Model::parse({{"x", "1 - p*x(t - 0.1)"}}, {{"p", 1}}), 1, -1, 1);
    CHECK(rest.ends.front() == End::unbounded);
    CHECK(rest.points.size() < 70);

    const Branch bounded =
        steady_branch(Model::parse({{"x", "1 - p*x - (x/1e9)^2"}}, {{"p", 1}}), 1, -1e-6, 1);
    CHECK(bounded.ends.front() == End::bound);

    // The radius is 1 / sqrt(-p).
    const Model model =
        Model::parse({{"x", "g*x - y"}, {"y", "g*y + x"}}, {{"p", -1}}, {{{"g", "1 + p*(x^2 + y^2)"}}});
    const auto circle = [](double time) { return std::vector{std::cos(time), std::sin(time)}; };
    const Branch orbits = follow(find_orbit(model, circle, 6.283), between(model, -1, 1));
    CHECK(orbits.ends.back() == End::unbounded);
    CHECK(orbits.points.size() < 100);
}
