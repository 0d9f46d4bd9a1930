// Points of codimension two in models with a symmetry, and the curves that meet them.
#include "curves.hpp"
#include <tarry/continuation/explore.hpp>
#include <tarry/continuation/kinds.hpp>

#include <fmt/format.h>

using namespace tarry;

namespace {

Exploration diagram_from_rest(const Model& model, const Options& box, double rest = 0) {
    std::vector<NamedValue> guess;
    for (const std::string& name : model.variables()) guess.push_back({name, rest});
    Exploration found = explore({find_steady_state(model, guess)}, box, {});
    for (const Unexplored& left : found.unexplored) CHECK_THAT(left.reason, !Catch::Contains("could not"));
    for (const Branch& branch : found.branches) CHECK_FALSE(ends_in(branch, End::no_convergence));
    return found;
}

std::vector<Branch> curves_in(const Exploration& found, BranchKind kind) {
    std::vector<Branch> curves;
    std::ranges::copy_if(found.branches, std::back_inserter(curves),
                         [&](const Branch& branch) { return branch.kind == kind; });
    return curves;
}

/// Its double root is at p = q = 0, and the delay adds p / 10 to the damping.
Model oscillator_with(const std::string& terms) {
    return Model::parse({{"x", "y"}, {"y", "p*x(t - 0.1) + q*y + " + terms}}, {{"p", -0.3}, {"q", -0.3}});
}

Point bogdanov_takens_of(const Model& model, const Options& box) {
    const Point crossing = only(steady_branch(model, 0, -1, 1), PointType::branch_point);
    return only(curve_of(BranchKind::branch_point, crossing, box), PointType::bogdanov_takens);
}

/// The unit circle, which takes 2 pi, beside an oscillator at rest.
Model circle_beside(const std::string& u, const std::string& v, double b) {
    return Model::parse({{"x", "(1 - x^2 - y^2)*x - y"}, {"y", "(1 - x^2 - y^2)*y + x"}, {"u", u}, {"v", v}},
                        {{"a", -0.004}, {"b", b}});
}

Branch torus_curve_of(const Model& model, double reach, const Options& box) {
    const auto circle = [](double time) { return std::vector{std::cos(time), std::sin(time), 0.0, 0.0}; };
    const Branch orbits = follow(find_orbit(model, circle, 2 * pi), between(model, -reach, reach));
    return curve_of(BranchKind::torus, only(orbits, PointType::torus), box);
}

}  // namespace

TEST_CASE("a Hopf-pitchfork point is one point, along whichever branch it is reached") {
    const Model model =
        Model::parse({{"x", "y"}, {"y", "-y/10 - x - x^3/5 - y^3/10 + u*x(t - tau) - y(t - tau)/10"}},
                     {{"tau", 1}, {"u", 0.2}});
    const Exploration found = diagram_from_rest(model, within(model, {0, 4}, {-0.5, 1.3}));
    CHECK(curves_in(found, BranchKind::fold).empty());
    int meetings = 0;
    for (const Branch& branch : found.branches) {
        for (const Point& point : branch.special_points(PointType::fold_hopf)) {
            ++meetings;
            check_place(point, pi / std::numbers::sqrt2, 1);
            CHECK_THAT(point.steady()->state[0], WithinAbs(0, 1e-12));
            CHECK(is_on_branch_point(*point.special));
        }
    }
    CHECK(meetings >= 2);
}

TEST_CASE("connecting orbits leave a Bogdanov-Takens point where steady states cross") {
    // The slopes are those of Guckenheimer and Holmes (1983), section 7.3, and the delay's share.
    const auto [terms, kind, side, slope] = GENERATE(table<std::string, BranchKind, int, double>({
        {"-x^3 - x^2*y", BranchKind::homoclinic, 1, 0.1 + 4.0 / 5},
        {"x^3 + x^2*y", BranchKind::heteroclinic, -1, 0.1 + 1.0 / 5},
        {"x^2 + x*y", BranchKind::homoclinic, -1, 0.1 + 1.0 / 7},
    }));
    CAPTURE(terms);
    const Model model = oscillator_with(terms);
    const Options box = within(model, {-0.5, 0.5}, {-0.5, 0.5}, {{"p", side * 0.01}});
    const Point point = bogdanov_takens_of(model, box);
    CHECK(starts_of(BranchKind::homoclinic, {point}).size() +
              starts_of(BranchKind::heteroclinic, {point}).size() ==
          1);
    const Branch curve = curve_of(kind, point, box);
    CHECK(curve.ends == std::vector{End::bogdanov_takens, End::bound});
    CHECK_THAT(second_of(only(curve, PointType::mark)), WithinRel(slope * side * 0.01, 2e-3));
}

TEST_CASE("the cubic coefficient of that point includes what a driven variable gives back") {
    const Model model =
        Model::parse({{"x", "y"}, {"y", "p*x(t - 0.1) + q*y + 3*x*z - x^3"}, {"z", "x^2 - 2*z"}},
                     {{"p", -0.3}, {"q", -0.3}});
    CHECK_THAT(form(bogdanov_takens_of(model, within(model, {-1, 1}, {-1, 1})), "c"), WithinAbs(0.5, 1e-10));
}

TEST_CASE("the diagram round a symmetric Bogdanov-Takens point has each curve once, and no fold") {
    const Model model = oscillator_with("-x^3 - x^2*y");
    const Exploration found = diagram_from_rest(model, within(model, {-1, 1}, {-1, 1}));
    CHECK(curves_in(found, BranchKind::fold).empty());
    CHECK(curves_in(found, BranchKind::hopf).size() == 2);
    CHECK(curves_in(found, BranchKind::homoclinic).size() == 1);
    const auto folds = curves_in(found, BranchKind::fold_of_cycles);
    REQUIRE(folds.size() == 1);
    CHECK(ends_in(folds.front(), End::bogdanov_takens));
    CHECK(folds.front().special_points(PointType::cusp_of_cycles).empty());
}

TEST_CASE("a branch that runs through that point has a branch point there, and no Hopf point") {
    const Model model = Model::parse({{"x", "a*tanh(x) - x - tanh(x(t - 1))"}}, {{"a", 1.5}});
    const Branch branch = steady_branch(model, 0, 0, 2.5);
    check_at(branch, PointType::branch_point, {2}, 1e-9);
    check_at(branch, PointType::hopf, {});

    const Model arm =
        Model::parse({{"x", "y"}, {"y", "(w^2*cos(x) - 1)*sin(x) - (y + sin(x(t - 1)))/5"}}, {{"w", 0.8}});
    const auto branches = diagram_from_rest(arm, between(arm, 0.3, 1.35)).branches;
    REQUIRE(branches.size() == 2);
    for (const Branch& each : branches) {
        REQUIRE(each.special.size() == 1);
        check_at(each, PointType::branch_point, {std::sqrt(1.2)}, 1e-9);
        CHECK(each.special.front().special->multiplicity == 1);
    }
}

TEST_CASE("the side branch of a pitchfork steps onto it, and is stable on both sides") {
    const Model model = Model::parse(
        {{"m", "tanh(0.6*m + K*n(t - 1.7)) - m"}, {"n", "tanh(0.6*n + K*m(t - 1.7)) - n"}}, {{"K", 0.8}});
    const Branch side = steady_branch(model, 0.8, 0, 0.9, {0.40001});
    check_at(side, PointType::branch_point, {0.4}, 1e-13);
    check_at(side, PointType::mark, {0.40001, 0.40001});
    for (const Point& point : side.points) {
        CHECK(point.unstable == 0);
        CHECK((point.special || value_of(point) > 0.400001));
    }
}

TEST_CASE("the double branch point of a ring has its curve") {
    const Model model = Model::parse({{"x", "a*tanh(x(t - 1)) - x + b*(tanh(y(t - 1)) + tanh(z(t - 1)))"},
                                      {"y", "a*tanh(y(t - 1)) - y + b*(tanh(z(t - 1)) + tanh(x(t - 1)))"},
                                      {"z", "a*tanh(z(t - 1)) - z + b*(tanh(x(t - 1)) + tanh(y(t - 1)))"}},
                                     {{"a", 0}, {"b", -0.7}});
    const Point crossing = only(steady_branch(model, 0, 0, 0.5), PointType::branch_point);
    REQUIRE(crossing.special->multiplicity == 2);
    const Branch curve = curve_of(BranchKind::branch_point, crossing, within(model, {-1, 0.8}, {-1, 0}));
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    for (const Point& point : curve.points)
        CHECK_THAT(value_of(point), WithinAbs(1 + second_of(point), 1e-10));
}

TEST_CASE("a torus curve goes on through -1 where its pair keeps two modes") {
    const double start = GENERATE(0.35, 0.42, 0.61);
    const Model model = circle_beside("(a - (b - 0.5)/10 - u^2 - v^2)*u - b*v",
                                      "(a - (b - 0.5)/10 - u^2 - v^2)*v + b*u", start);
    const Options box = within(model, {-0.1, 0.1}, {0.3, 0.7});
    const Branch curve = torus_curve_of(model, 0.1, box);
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    for (const Point& point : curve.points) {
        CHECK_THAT(value_of(point), WithinAbs((second_of(point) - 0.5) / 10, 1e-6));
        CHECK_THAT(std::cos(point.special->angle.value()),
                   WithinAbs(std::cos(2 * pi * second_of(point)), 1e-6));
    }
    for (const Start& doubling : starts_of(BranchKind::period_doubling, curve.special))
        CHECK_THROWS_WITH(follow(doubling, box), ContainsSubstring("keeps its multipliers a pair"));
}

TEST_CASE("a torus curve whose angle is small throughout ends at its true resonances") {
    // The angle is 2 pi sqrt(1 - b^2) / 500.
    const Model model = circle_beside("v/500", "(b^2 - 1)*u/500 + a*v - u^3", 0.1);
    const Branch curve = torus_curve_of(model, 0.005, within(model, {-0.005, 0.005}, {-1.5, 1.5}));
    REQUIRE(curve.ends == std::vector{End::resonance, End::resonance});
    for (const Point& end : {curve.points.front(), curve.points.back()})
        CHECK_THAT(std::abs(second_of(end)), WithinAbs(1, 1e-4));
}

TEST_CASE("two weakly coupled clocks have each closed curve of folds once round") {
    const Model model =
        Model::parse({{"p", "33*((1 - e)/(1 + (p(t - 15)/40)^3) + e/(1 + (q(t - tn)/40)^3)) - 0.23*p"},
                      {"q", "33*((1 - e)/(1 + (q(t - 15)/40)^3) + e/(1 + (p(t - tn)/40)^3)) - 0.23*q"}},
                     {{"tn", 30}, {"e", 0.1}});
    const Exploration found = diagram_from_rest(model, within(model, {2, 50}, {0.02, 0.4}), 48);
    int closed = 0;
    for (const Branch& curve : curves_in(found, BranchKind::fold_of_cycles)) {
        closed += ends_in(curve, End::closed) ? 1 : 0;
        CHECK(curve.special_points(PointType::resonance).size() <= 2);
    }
    CHECK(closed == 2);
    for (const Branch& curve : curves_in(found, BranchKind::torus)) {
        for (const Point& point : curve.points) CHECK(point.orbit()->error < 1e-6);
    }
}

TEST_CASE("two patches of blowflies keep Hopf curves that nearly coincide, and no orbit is run twice round") {
    const Model model = Model::parse({{"x", "p*x(t - 2)*exp(-x(t - 2)) - x + d*(y - x)"},
                                      {"y", "p*y(t - 2)*exp(-y(t - 2)) - y + d*(x - y)"}},
                                     {{"p", 8}, {"d", 0.05}});
    const std::vector<Range> search{{"x", 0, 6}, {"y", 0, 6}};
    const Exploration found = explore(search_steady_states(model, search),
                                      within(model, {3, 22}, {0.005, 0.2}), {.search = search});
    // The positive state has two, and the state at 0 six pairs.
    CHECK(curves_in(found, BranchKind::hopf).size() == 14);
    CHECK(curves_in(found, BranchKind::fold_of_cycles).empty());
}

TEST_CASE("the branches of three like cells pass their double branch point, and are listed once") {
    const auto [rate, start, place] = GENERATE(table<std::string, double, double>({
        {"k/(1 + (({1}(t - 0.6) + {2}(t - 0.6))/2)^4) - {0}", 3, 2},
        // The sigmoid has no curvature at the branch point, and the second start lies right on that.
        {"1/(1 + exp(2*k*({1}(t - 0.5) + {2}(t - 0.5)) - 4)) - {0}", 2.6, 2},
        {"1/(1 + exp(2*k*({1}(t - 0.5) + {2}(t - 0.5)) - 4)) - {0}", 2, 2},
    }));
    CAPTURE(rate, start);
    const std::array<std::string, 3> names{"u", "v", "w"};
    std::vector<Formula> equations;
    std::vector<Range> search;
    for (std::size_t k = 0; k < 3; ++k) {
        equations.push_back(
            {names[k], fmt::format(fmt::runtime(rate), names[k], names[(k + 1) % 3], names[(k + 2) % 3])});
        search.push_back({names[k], 0, 6});
    }
    const Model model = Model::parse(equations, {{"k", start}});
    const Exploration found =
        explore(search_steady_states(model, search), between(model, 0.7, 5, {4}), {.search = search});
    std::vector<Point> marks;
    for (const Branch& branch : curves_in(found, BranchKind::steady)) {
        CHECK(branch.ends == std::vector{End::bound, End::bound});
        const Point crossing = only(branch, PointType::branch_point);
        CHECK_THAT(value_of(crossing), WithinAbs(place, 1e-9));
        CHECK(crossing.special->multiplicity == 2);
        for (const Point& mark : branch.special_points(PointType::mark)) {
            CHECK(
                std::ranges::none_of(marks, [&](const Point& other) { return same_solution(mark, other); }));
            marks.push_back(mark);
        }
    }
    CHECK(marks.size() >= 3);
    if (start != place) return;
    const Point exact = find_steady_state(model, {{"u", 0.5}, {"v", 0.5}, {"w", 0.5}});
    CHECK(only(follow(exact, between(model, 0.7, 5)), PointType::branch_point).special->multiplicity == 2);
}

TEST_CASE("an orbit that meets two images of a fold at once ends there") {
    // The angle obeys phi' = a - cos(2 phi) on the unit circle.
    const Model model = Model::parse(
        {{"x", "(1 - x^2 - y^2)*x - y*(a - x^2 + y^2)"}, {"y", "(1 - x^2 - y^2)*y + x*(a - x^2 + y^2)"}},
        {{"a", 3}});
    const auto circle = [](double time) { return std::vector{std::cos(3 * time), std::sin(3 * time)}; };
    const Branch orbits = follow(find_orbit(model, circle, 2 * pi / 3), between(model, 0.5, 4));
    const Point end = only(orbits, PointType::saddle_node_on_cycle);
    CHECK_THAT(value_of(end), WithinAbs(1, 1e-9));
    CHECK_THAT(end.special->meaning, ContainsSubstring("at 2 places"));
}

TEST_CASE("a pitchfork of orbits in phase is located exactly, however weak the coupling") {
    // The orbit in phase is the unit circle, and a difference of the phases grows at the rate (a - 1 + (a -
    // 1)^2) / 1000.
    const auto cell = [](const std::string& own, const std::string& other) {
        const auto rate = [&](char name, char partner, char sign) {
            return fmt::format("(1 - x{0}^2 - y{0}^2)*{2}{0} {4} {3}{0} + (a - 1)*a*({2}{0} - {2}{1})/2000",
                               own, other, name, partner, sign);
        };
        return std::array<Formula, 2>{{{"x" + own, rate('x', 'y', '-')}, {"y" + own, rate('y', 'x', '+')}}};
    };
    std::vector<Formula> equations;
    for (const auto& pair : {cell("1", "2"), cell("2", "1")})
        equations.insert(equations.end(), pair.begin(), pair.end());
    const Model model = Model::parse(equations, {{"a", 0.5}});
    const auto circles = [](double time) {
        return std::vector{std::cos(time), std::sin(time), std::cos(time), std::sin(time)};
    };
    check_at(follow(find_orbit(model, circles, 2 * pi), between(model, 0.3, 3)), PointType::branch_point, {1},
             1e-6);
}

TEST_CASE("a ring of five has its rotating wave and its two standing ones, and no turned copy of those") {
    std::vector<Formula> equations;
    for (int k = 0; k < 5; ++k) {
        equations.push_back(
            {fmt::format("x{}", k),
             fmt::format("b*(tanh(x{1}(t - 1.2)) + tanh(x{2}(t - 1.2))) - 0.4*tanh(x{0}(t - 1.2)) - x{0}", k,
                         (k + 1) % 5, (k + 4) % 5)});
    }
    const Model model = Model::parse(equations, {{"b", 0.3}});
    CHECK(curves_in(diagram_from_rest(model, between(model, -0.7, 1)), BranchKind::periodic).size() == 3);
}

TEST_CASE(
    "a Hopf curve on the side branch ends at the symmetric Bogdanov-Takens point, though terms cancel") {
    // After Kaldor's business cycle, with the delay of Krawiec and Szydlowski (1999).
    const Model model = Model::parse(
        {{"Y", "3*(invested(Y) - 0.4*K - g*Y)"}, {"K", "invested(Y(t - tau)) - 0.9*K"}},
        {{"g", 0.26}, {"tau", 0.5}}, {.define = {{"invested(y)", "0.6*exp(4*y)/(1 + exp(4*y)) - 0.3"}}});
    const Exploration found = explore(search_steady_states(model, {{"Y", -2, 2}, {"K", -2, 2}}),
                                      within(model, {0.2, 0.6}, {0, 4}), {});
    const auto curves = curves_in(found, BranchKind::hopf);
    REQUIRE(curves.size() == 2);
    for (const Branch& curve : curves) {
        CHECK_FALSE(ends_in(curve, End::no_convergence));
        const Point end = only(curve, PointType::bogdanov_takens);
        CHECK_THAT(end.model.parameter("g"), WithinAbs(1.0 / 3, 1e-10));
        CHECK_THAT(end.model.parameter("tau"), WithinAbs(5.0 / 36, 1e-9));
        CHECK_THAT(end.steady()->state[0], WithinAbs(0, 1e-12));
    }
    CHECK(curves_in(found, BranchKind::homoclinic).size() == 1);
}

TEST_CASE("a state that is found right on a pitchfork starts no second copy of a branch") {
    const Model model =
        Model::parse({{"x", "3 - x + a*tanh(x - 3) - 0.8*atan(x(t - 1.5) - 3)"}}, {{"a", 2.3}});
    std::vector<Point> states = search_steady_states(model, {{"x", -1, 7}});
    const auto triple = search_steady_states(model.with({{"a", 1.8}}), {{"x", -1, 7}});
    REQUIRE(triple.size() == 1);
    states.push_back(triple.front());
    CHECK(curves_in(explore(states, between(model, 1, 2.6), {.depth = 1}), BranchKind::steady).size() == 2);
}

TEST_CASE("a side branch passes a pitchfork at which every rate vanishes") {
    // Ucar's (2002) equation.
    const Model model = Model::parse({{"x", "d*x(t - 1) - x(t - 1)^3"}}, {{"d", 1}});
    const Branch branch = steady_branch(model, 1, -1, 1);
    CHECK(branch.ends == std::vector{End::bound, End::bound});
    check_at(branch, PointType::branch_point, {0}, 1e-12);
    check_at(branch, PointType::hopf, {pi / 4, pi / 4});
    for (const Point& point : branch.points)
        CHECK_THAT(std::pow(point.steady()->state[0], 2), WithinAbs(value_of(point), 1e-9));
}

TEST_CASE("two like competitors") {
    const Model model = Model::parse({{"u", "u*(1 - u(t - tau) - a*v)"}, {"v", "v*(1 - v(t - tau) - a*u)"}},
                                     {{"a", 0.5}, {"tau", 1}});
    const Point even = find_steady_state(model, {{"u", 0.7}, {"v", 0.7}});
    SECTION("have a line of steady states, which an exploration names and leaves") {
        const Exploration found = explore({even}, between(model, 0.2, 1.5), {});
        // Both together, and each alone.
        CHECK(found.branches.size() == 3);
        CHECK(found.unexplored.size() == 3);
        for (const Unexplored& left : found.unexplored)
            CHECK_THAT(left.reason, Catch::Contains("not isolated"));
    }
    SECTION("get no curve from the resonances where their coupling vanishes") {
        const Exploration found = explore({even}, {.vary = {{"tau", 0.2, 2.2}, {"a", 0, 1.5}}}, {});
        const auto folds = curves_in(found, BranchKind::fold_of_cycles);
        REQUIRE_FALSE(folds.empty());
        for (const Branch& pitchforks : curves_in(found, BranchKind::branch_point_of_cycles)) {
            for (const Branch& fold : folds)
                CHECK_FALSE(same_solution(pitchforks.points.back(), fold.points.back()));
        }
    }
    SECTION("have a Bautin point at a = 1/2, which a curve lists though it starts right there") {
        const Point hopf = only(follow(even, {.vary = {{"tau", 1, 2}}}), PointType::hopf);
        const Branch curve = curve_of(BranchKind::hopf, hopf, within(model, {0.3, 0.52}, {1, 2}));
        check_place(only(curve, PointType::bautin), 0.5, pi / std::numbers::sqrt3);
    }
}

TEST_CASE("a diagram may begin right on a symmetric Bogdanov-Takens point, and its orbits end there") {
    const std::string rate = GENERATE("x - b*x(t - 1) - x^3", "2*tanh(x) - x - b*sin(x(t - 1))");
    const Model model = Model::parse({{"x", rate}}, {{"b", 1}});
    const Exploration found = diagram_from_rest(model, between(model, 0.5, 1.5));
    check_at(found.branches.at(0), PointType::branch_point, {1}, 1e-9);
    const auto orbits = curves_in(found, BranchKind::periodic);
    REQUIRE(orbits.size() == 1);
    CHECK(orbits.front().ends == std::vector{End::bogdanov_takens, End::bound});
    CHECK_THAT(value_of(orbits.front().points.front()), WithinAbs(1, 1e-9));
}

TEST_CASE("a slow unstable root of a stiff model counts at a branch point on which a branch begins") {
    const Model model =
        Model::parse({{"x", "p*x - x^3"}, {"y", "y(t - 1)/10"}, {"z", "1e9*(x - z)"}}, {{"p", 0}});
    const Point rest = find_steady_state(model, {{"x", 0}, {"y", 0}, {"z", 0}});
    CHECK(only(follow(rest, between(model, -1, 1)), PointType::branch_point).unstable == 1);
}
