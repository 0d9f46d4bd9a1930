#include "curves.hpp"
#include <tarry/continuation/explore.hpp>
#include <tarry/continuation/manifold.hpp>

using namespace tarry;
using enum PointType;

namespace {

/// The circle x + i y = sqrt(r) exp(i t), which is born at r = 0, driving further variables. The delay only
/// changes how fast it attracts.
Model driven(std::vector<Formula> others, const std::vector<NamedValue>& parameters,
             std::vector<Formula> define = {}) {
    others.insert(others.begin(), {{"x", "pull*x - y"}, {"y", "pull*y + x"}});
    define.push_back({"pull", "r - x(t - 0.2)^2 - y(t - 0.2)^2"});
    return Model::parse(others, parameters, {define});
}

/// The branch in the first parameter, from the circle on which all else is zero.
Branch circles(const Model& model, double low, double high, const std::vector<double>& marks = {}) {
    const auto guess = [&](double time) {
        std::vector<double> state(model.variables().size());
        state[0] = std::sqrt(model.parameter("r")) * std::cos(time);
        state[1] = std::sqrt(model.parameter("r")) * std::sin(time);
        return state;
    };
    return follow(find_orbit(model, guess, 2 * pi), between(model, low, high, marks));
}

/// w = p + i q has w' = (i / 2 - b^2 - 0.5 - |w|^2) w + (x + i y) conj(w), and so doubles the period where
/// sqrt(r) = b^2 + 0.5.
Model flipping() {
    return driven({{"p", "g*p - q/2 + x*p + y*q"}, {"q", "g*q + p/2 + y*p - x*q"}}, {{"b", -1}, {"r", 1}},
                  {{"g", "-b^2 - 0.5 - p^2 - q^2"}});
}

/// The level H = c of y^2 / 2 - x^2 / 2 + x^3 / 3 attracts, and at c = 0 it is a homoclinic orbit.
Model fish() {
    return Model::parse({{"x", "y"}, {"y", "x - x^2 - y*(y^2/2 - x^2/2 + x^3/3 - a - b^2)"}},
                        {{"a", -0.5}, {"b", 0.3}});
}

}  // namespace

TEST_CASE("the doubled orbits run from one period doubling to the next") {
    const Model model = flipping();
    const Branch single = circles(model, -1, 1);
    check_at(single, period_doubling, {-std::sqrt(0.5), std::sqrt(0.5)}, 1e-8);
    std::vector<Start> starts;
    for (const Point& point : rising(single, period_doubling)) starts.push_back(orbit_from(point));
    const Branches doubled = follow_each(starts, between(model, -1, 1, {0.5, 0.707}));
    REQUIRE(doubled.branches.size() == 1);
    const Branch& branch = doubled.branches.front();
    CHECK(branch.ends == std::vector{End::period_doubling, End::period_doubling});
    CHECK_THAT(value_of(branch.points.back()), WithinAbs(std::sqrt(0.5), 1e-8));
    check_at(branch, mark, {0.5, 0.707});
    const Orbit orbit = *rising(branch, mark).at(0).orbit();
    CHECK_THAT(orbit.period, WithinRel(4 * pi, 1e-9));
    CHECK_THAT(orbit.max[2], WithinAbs(0.5, 1e-8));
}

TEST_CASE("a curve of period doublings is exact") {
    const Model model = flipping();
    const auto starts =
        starts_of(BranchKind::period_doubling, rising(circles(model, -1, 1), period_doubling));
    const Branches flips = follow_each(starts, within(model, {-1, 1}, {0, 1.5}));
    REQUIRE(flips.branches.size() == 1);
    CHECK(flips.branches[0].ends == std::vector{End::bound, End::bound});
    for (const Point& point : flips.branches[0].points)
        CHECK_THAT(std::sqrt(second_of(point)), WithinAbs(std::pow(value_of(point), 2) + 0.5, 1e-8));
}

TEST_CASE("a torus curve has its resonances, and ends at a Hopf-Hopf point") {
    const Model model = driven({{"p", "g*p - nu*q"}, {"q", "g*q + nu*p"}}, {{"b", 0}, {"r", 0.5}},
                               {{"g", "b - 2*x^2 - 2*y^2 - p^2 - q^2"}, {"nu", "0.19 + 0.1*(x^2 + y^2)"}});
    const Point start = only(circles(model, 0, 2), torus);
    check_place(start, 1, 0.5, 1e-8);
    const Branch curve = curve_of(BranchKind::torus, start, within(model, {-1, 3}, {-1, 1}));
    CHECK(ends_in(curve, End::hopf_hopf));
    for (const Point& point : curve.points)
        CHECK_THAT(value_of(point), WithinAbs(2 * second_of(point), 1e-8));
    check_at(curve, resonance, {20 * (0.2 - 0.19), 20 * (0.25 - 0.19), 20 * (2.0 / 7 - 0.19)}, 1e-7);
    CHECK(rising(curve, resonance).at(2).special->resonance == std::array{2, 7});
}

TEST_CASE("a torus curve leaves a fold-Hopf point") {
    // With rho = x^2 + y^2, the trace 2 w + 2 c rho vanishes on it.
    const Model model = Model::parse({{"x", "g*x - y"}, {"y", "g*y + x"}, {"w", "a + w^2 + x^2 + y^2"}},
                                     {{"a", -0.02}, {"b", -0.1}}, {{{"g", "b - w - 0.5*(x^2 + y^2)"}}});
    const Options options = within(model, {-0.05, 0.05}, {-0.2, 0.2});
    const Branch rest =
        follow(find_steady_state(model, {{"x", 0}, {"y", 0}, {"w", -0.14}}), between(model, -0.05, 0.05));
    const Branch curve = curve_of(
        BranchKind::torus, only(curve_of(BranchKind::fold, only(rest, fold), options), fold_hopf), options);
    CHECK(curve.ends == std::vector{End::fold_hopf, End::bound});
    for (const Point& point : curve.points)
        CHECK_THAT(value_of(point), WithinAbs(-second_of(point) - std::pow(second_of(point), 2) / 4, 1e-7));
    CHECK(ends_in(curve_of(BranchKind::torus, curve.points.back(), options), End::fold_hopf));
}

TEST_CASE("a variable that stands still on each orbit may travel along the branch") {
    const Model model = driven({{"w", "100*(x^2 + y^2) - w"}}, {{"r", -1}});
    const Branch branch = from_first_hopf(model, {{"x", 0}, {"y", 0}, {"w", 0}}, between(model, -1, 1));
    CHECK(branch.points.size() < 200);
    CHECK_THAT(branch.points.back().orbit()->min[2], WithinRel(100, 1e-8));
}

TEST_CASE("a curve of folds of cycles joins two Bautin points") {
    const Model model = Model::parse({{"x", "g*x - y"}, {"y", "g*y + x"}}, {{"a", -1}, {"b", 0}},
                                     {{{"g", "a + (1 - b^2)*r2(t - 0.1) - r2^2"}, {"r2", "x^2 + y^2"}}});
    const Options options = within(model, {-1, 1}, {-2, 2});
    const Branch hopfs = curve_of(BranchKind::hopf, only(steady_branch(model, 0, -1, 1), hopf), options);
    const Branches folds = follow_each(starts_of(BranchKind::fold_of_cycles, hopfs.special), options);
    REQUIRE(folds.branches.size() == 1);
    CHECK(folds.branches[0].ends == std::vector{End::bautin, End::bautin});
    for (const Point& point : folds.branches[0].points)
        CHECK_THAT(value_of(point), WithinAbs(-std::pow(1 - std::pow(second_of(point), 2), 2) / 4, 1e-8));
}

TEST_CASE("a branch point of orbits leads to the other branch") {
    for (const int power : {2, 3}) {
        CAPTURE(power);
        // The mean of w^(power - 1) over a period is b - 0.5.
        const Model model =
            driven({{"w", "(b - 0.5 + x)*w - w^n"}}, {{"b", 0}, {"r", 1}, {"n", static_cast<double>(power)}});
        const Point point = only(circles(model, 0, 1), branch_point);
        CHECK_THAT(value_of(point), WithinAbs(0.5, 1e-8));
        const Branch other = follow(crossing_branch(point), between(model, 0, 1, {0.75}));
        CHECK(other.ends == std::vector{End::bound, End::bound});
        REQUIRE(other.special_points(mark).size() == (power == 2 ? 1 : 2));
        const Orbit orbit = *other.special_points(mark).front().orbit();
        double mean = 0;
        for (int k = 0; k < 64; ++k) mean += std::pow(orbit.profile(2, k / 64.0), power - 1) / 64;
        CHECK_THAT(mean, WithinAbs(0.25, 1e-7));
    }
}

TEST_CASE("a pitchfork of orbits is found on a mesh that does not share its symmetry") {
    const Model model = Model::parse({{"x", "k*sin(x(t - 1)) - 0.1*x"}}, {{"k", -1}});
    const Options options = between(model, -4, -1);
    const Branch symmetric = from_first_hopf(model, {{"x", 0}}, options);
    const Point point = only(symmetric, branch_point);
    CHECK_THAT(point.orbit()->max[0], WithinAbs(-point.orbit()->min[0], 1e-4));
    const Branch other = follow(crossing_branch(point), between(model, value_of(point) - 0.1, -1));
    const Orbit& one = *other.points.front().orbit();
    CHECK(std::abs(one.max[0] + one.min[0]) > 0.1);
    CHECK_THAT(one.max[0], WithinAbs(-other.points.back().orbit()->min[0], 1e-6));
}

TEST_CASE("a homoclinic end has an honest error, and its curve is exact") {
    const Model model = fish();
    const Point end =
        only(from_first_hopf(model, {{"x", 1}, {"y", 0}}, between(model, -0.5, 0.5)), homoclinic);
    CHECK(std::abs(value_of(end) + 0.09) < end.special->parameter_error.value());
    CHECK(end.special->parameter_error.value() < 1e-6);
    CHECK_THAT(end.special->saddle.at(0), WithinAbs(0, 1e-12));
    const Branch curve = curve_of(BranchKind::homoclinic, end, within(model, {-0.5, 0.5}, {-0.5, 0.5}));
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    for (const Point& point : curve.points)
        CHECK_THAT(value_of(point), WithinAbs(-std::pow(second_of(point), 2), 2e-7));
}

TEST_CASE("a homoclinic curve leaves a Bogdanov-Takens point as Melnikov's method says, and returns to it") {
    const Model model = Model::parse({{"x", "y"}, {"y", "a + b*x + x^2 - x*y"}}, {{"a", -0.1}, {"b", -0.5}});
    const Options options = within(model, {-0.2, 0.2}, {-0.5, 0.5}, {{"b", -0.02}});
    const Branch rest = follow(find_steady_state(model, {{"x", -0.15}, {"y", 0}}), between(model, -0.2, 0.2));
    const Point point = only(curve_of(BranchKind::fold, only(rest, fold), options), bogdanov_takens);
    CHECK_THAT(form(point, "a_over_b"), WithinRel(-1, 1e-9));
    const Branch curve = curve_of(BranchKind::homoclinic, point, options);
    CHECK(curve.ends == std::vector{End::bogdanov_takens, End::bound});
    CHECK_THAT(value_of(only(curve, mark)), WithinRel(-6.0 / 25 * 0.02 * 0.02, 0.01));
    CHECK(ends_in(curve_of(BranchKind::homoclinic, curve.points.back(), options), End::bogdanov_takens));
}

TEST_CASE("a saddle-node on a cycle is no homoclinic end") {
    const Model model = Model::parse({{"x", "g*x - (a - x)*y"}, {"y", "g*y + (a - x)*x"}}, {{"a", 2}},
                                     {{{"g", "1 - x(t - 0.1)^2 - y(t - 0.1)^2"}}});
    const auto guess = [](double time) { return std::vector{std::cos(1.7 * time), std::sin(1.7 * time)}; };
    const Branch branch = follow(find_orbit(model, guess, 2 * pi / 1.7), between(model, 0, 2, {1.0008}));
    CHECK(ends_in(branch, End::saddle_node_on_cycle));
    CHECK_THAT(only(branch, mark).orbit()->period, WithinRel(2 * pi / std::sqrt(1.0008 * 1.0008 - 1), 1e-5));
    const Point end = only(branch, saddle_node_on_cycle);
    CHECK_THAT(value_of(end), WithinAbs(1, 1e-10));
}

TEST_CASE("the threshold equation's winding branches stop once gamma has settled") {
    const Model model = models::threshold(1, "(0.1 + 2*x^2.35)/(1 + x^2.35)");
    const Branch branch =
        follow(orbit_from(rising(steady_branch(model, 1.2, 0.5, 3), hopf).at(2)), between(model, 0.5, 3));
    CHECK(branch.ends.back() == End::homoclinic);
    CHECK(branch.special.size() < 10);
    CHECK(only(branch, homoclinic).special->parameter_error.value() < 1e-6);
}

TEST_CASE("a homoclinic curve does not wait for a spiral that its orbit hardly excites") {
    // The saddle has a pair of roots within 0.01 of the axis. Each end is also found on its own.
    const auto end_with = [](double m) {
        const Model model = hill_threshold(m);
        const auto hopfs = rising(steady_branch(model, 1.2, 0.5, 3), hopf);
        const Point first = *std::ranges::find(hopfs, 0, &Point::unstable);
        return only(follow(orbit_from(first), between(model, 0.5, 3)), homoclinic);
    };
    Options options = within(hill_threshold(4.5), {0.5, 3}, {4.5, 4.6});
    options.max_step = 0.05;
    const Point last = curve_of(BranchKind::homoclinic, end_with(4.5), options).points.back();
    check_place(last, value_of(end_with(4.6)), 4.6, 5e-7);
    CHECK(last.orbit()->period < 150);
}

TEST_CASE("a curve of folds that runs into a homoclinic curve ends there, and says so") {
    const Model model = hill_threshold(2);
    const Branch orbits =
        follow(orbit_from(rising(steady_branch(model, 1.2, 0.5, 3), hopf).at(0)), between(model, 0.5, 3));
    const Branch curve =
        curve_of(BranchKind::fold_of_cycles, only(orbits, fold_of_cycles), within(model, {0.5, 3}, {2, 3}));
    CHECK_FALSE(ends_in(curve, End::no_convergence));
    CHECK(curve.points.size() < 400);
}

TEST_CASE("a curve of folds goes on where the multipliers are products of many pieces") {
    const Model model = hill_threshold(3.3);
    Options near = between(model, 0.8, 1.2);
    near.max_period = 12;
    const Branch orbits = follow(orbit_from(only(steady_branch(model, 1, 0.8, 1.2), hopf)), near);
    const Branch curve = curve_of(BranchKind::fold_of_cycles, only(orbits, fold_of_cycles),
                                  within(model, {0.8, 3}, {1.9, 3.5}));
    REQUIRE(curve.ends.front() == End::homoclinic);
    CHECK(curve.points.front().orbit()->period > 80);
}

TEST_CASE("a homoclinic curve that breaks into two loops ends on the curve of the smaller") {
    const auto first_end = [](double m, std::size_t which) {
        const Model model = hill_threshold(m);
        const Point start = rising(steady_branch(model, 1.2, 0.8, 3), hopf).at(which);
        return only(follow(orbit_from(start), between(model, 0.8, 3)), homoclinic);
    };
    const Branch curve = curve_of(BranchKind::homoclinic, first_end(3.05, 0),
                                  within(hill_threshold(3.05), {0.8, 3}, {3.05, 3.2}));
    REQUIRE(curve.ends.back() == End::homoclinic);
    const Point& end = curve.points.back();
    CHECK_THAT(value_of(first_end(second_of(end), 1)), WithinAbs(value_of(end), 1e-5));
}

TEST_CASE("the edges of a tongue meet at its tip") {
    const Model model =
        Model::parse({{"u", "-4.75*u - k1*u(t - 1.3 - u) - k2*u(t - 6 - u)"}}, {{"k1", 5.79}, {"k2", 3}});
    const Point locked = settled_orbit(
        model, simulate(model, {.history = std::vector<Formula>{{"u", "0.1"}}, .end = 3000, .at = {3000}}));
    const Branch across = follow(locked, between(model, 5.29, 6.29));
    CHECK(across.ends.back() == End::closed);
    const Options options = within(model, {0, 14}, {0, 3.01});
    const Branch edge = curve_of(BranchKind::fold_of_cycles, rising(across, fold_of_cycles).at(0), options);
    REQUIRE(ends_in(edge, End::resonance));
    const Point& tip = edge.ends.front() == End::resonance ? edge.points.front() : edge.points.back();

    const Model beside = model.with({{"k1", 1}, {"k2", 2.3}});
    const Point torus_point = only(from_first_hopf(beside, {{"u", 0}}, between(beside, 0, 6)), torus);
    const Point quarter =
        only(curve_of(BranchKind::torus, torus_point, within(model, {5.2, 5.5}, {2.29, 2.33})), resonance);
    check_place(tip, value_of(quarter), second_of(quarter), 1e-6);
    CHECK_THAT(tip.orbit()->period, WithinRel(4 * quarter.orbit()->period, 1e-7));
}

TEST_CASE("the manifold of a saddle orbit runs to the orbits on both sides") {
    const Model model = driven({{"w", "0.05*w - w^3"}}, {{"r", 1}});
    const Point saddle = circles(model, 0.9, 1).points.back();
    const Manifold manifold = unstable_manifold(saddle, {.section = Section{"y", 1, {"w"}}, .runs = 4});
    REQUIRE(manifold.trajectories.size() == 2);
    CHECK_THAT(manifold.trajectories[0].values[2].back(), WithinAbs(std::sqrt(0.05), 1e-6));
    CHECK_THAT(manifold.trajectories[1].values[2].back(), WithinAbs(-std::sqrt(0.05), 1e-6));
    // In a period w moves by at most 0.027, and the runs share that.
    auto trace = manifold.section.values.at(0);
    std::ranges::sort(trace);
    CHECK(std::ranges::adjacent_find(trace, [](double a, double b) { return b - a > 0.008; }) == trace.end());
    CHECK_THROWS_WITH(unstable_manifold(circles(flipping(), -1, -0.9).points.back()),
                      ContainsSubstring("exactly one unstable"));
}

TEST_CASE("a manifold runs on while it slowly spirals in") {
    const Model model = Model::parse({{"x", "y"}, {"y", "x - x^3 - 0.02*y(t - 0.1)"}}, {});
    const Manifold manifold = unstable_manifold(find_steady_state(model, {{"x", 0}, {"y", 0}}));
    CHECK_THAT(manifold.trajectories.at(0).values.at(0).back(), WithinAbs(1, 1e-5));
}

TEST_CASE("an exploration computes each branch once, and lists what it leaves") {
    const Model model = Model::parse({{"x", "g*x - y"}, {"y", "g*y + x"}}, {{"a", -1}, {"b", 0}},
                                     {{{"g", "0.25 - a^2 + b*r2 - r2^2"}, {"r2", "x^2 + y^2"}}})
                            .with({{"b", 0.5}});
    const std::vector rest{find_steady_state(model, {{"x", 0}, {"y", 0}})};
    const Options options = within(model, {-1, 1}, {-1, 1});
    const auto count = [](const Exploration& found, BranchKind kind) {
        return std::ranges::count(found.branches, kind, &Branch::kind);
    };
    const Exploration whole = explore(rest, options);
    CHECK(count(whole, BranchKind::steady) == 2);
    CHECK(count(whole, BranchKind::periodic) == 1);
    CHECK(count(whole, BranchKind::hopf) == 2);
    CHECK(count(whole, BranchKind::fold_of_cycles) == 2);
    CHECK(whole.unexplored.empty());

    const Exploration shallow = explore(rest, between(model, -1, 1), {.depth = 0});
    CHECK(shallow.branches.size() == 1);
    CHECK(shallow.unexplored.size() == 2);
    CHECK_THAT(explore(rest, options, {.budget = 150}).unexplored.at(0).reason, ContainsSubstring("budget"));
}

TEST_CASE("a homoclinic curve lands on a bound at which its delayed term vanishes") {
    // For k = 0 the loop of the level x^2 - 2 x^3 / 3 - y^2 = 0 is homoclinic at p = 0.
    const Model model =
        Model::parse({{"x", "y"}, {"y", "x - x^2 + y*(x^2 - 2*x^3/3 - y^2 + p)/5 + k*(x(t - 1) - x)"}},
                     {{"p", -0.4}, {"k", 0.01}});
    const Branch orbits = from_first_hopf(model, {{"x", 1}, {"y", 0}}, between(model, -0.5, 0.5));
    const Branch curve =
        curve_of(BranchKind::homoclinic, only(orbits, homoclinic), within(model, {-0.5, 0.5}, {0, 0.02}));
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    const Point end = std::ranges::min(curve.points, {}, [](const Point& point) { return second_of(point); });
    CHECK(second_of(end) == 0);
    CHECK_THAT(value_of(end), WithinAbs(0, 1e-7));
}
