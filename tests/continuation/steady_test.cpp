#include "branches.hpp"

using namespace tarry;
using enum PointType;

namespace {

Model scalar(const std::string& rate, double p) {
    return Model::parse({{"x", rate}}, {{"p", p}});
}

double state_of(const Point& point) {
    return point.steady()->state.front();
}

Model tristable() {
    return models::threshold(0.8, "(0.1*0.5^20 + 2*x^20)/(0.5^20 + x^20)", "(0.5 + x^20)/(1 + x^20)");
}

}  // namespace

TEST_CASE("Hopf points are exact, and the branch lands on its bounds") {
    const Branch branch = steady_branch(scalar("-p*x(t - 1)*(1 + x)", 1), 0, 0.5, 15);
    check_at(branch, hopf, {pi / 2, 5 * pi / 2, 9 * pi / 2});
    CHECK(branch.ends == std::vector{End::bound, End::bound});
    CHECK(value_of(branch.points.front()) == 0.5);
    CHECK(value_of(branch.points.back()) == 15);
    CHECK(branch.points.back().unstable == 6);
    CHECK(branch.hopf_points()[1].unstable == 2);
    CHECK(branch.warnings.empty());
}

TEST_CASE("a threshold delay has its known Hopf points, with l1") {
    const Branch branch = steady_branch(models::threshold(1), 1.2, 0.5, 3);
    check_at(branch, hopf, {1.34188175719, 2.1003806343, 2.21808802504, 2.29284058979}, 1e-9);
    const std::vector<double> l1{-0.64177086657, -3.48734832014, 23.65352855697, 175.72645475434};
    for (std::size_t i = 0; i < l1.size(); ++i) {
        CHECK_THAT(std::get<double>(rising(branch, hopf)[i].special->normal_form.at("l1")),
                   WithinRel(l1[i], 1e-7));
    }
}

TEST_CASE("a closed branch closes, and meets each mark on both sides") {
    const Branch branch = steady_branch(scalar("1 - x(t - 0.1)^2 - p^2", 0), 1, -2, 2, {0, 0.999999});
    CHECK(branch.ends == std::vector{End::closed, End::closed});
    check_at(branch, fold, {-1, 1});
    check_at(branch, mark, {0, 0, 0.999999, 0.999999}, 0);
    check_at(branch, branch_point, {});
}

TEST_CASE("a branch that starts on a fold knows it") {
    const Branch branch = steady_branch(scalar("p - x(t - 0.1)^2", 0), 0, -1, 1);
    check_at(branch, fold, {0});
    check_at(branch, branch_point, {});
    CHECK_THAT(state_of(branch.points.front()) * state_of(branch.points.back()), WithinAbs(-1, 1e-12));
}

TEST_CASE("crossings that cancel are not stepped over") {
    SECTION("two folds beside a cusp") {
        const double edge = 2 * std::pow(1e-4 / 3, 1.5);
        check_at(steady_branch(scalar("p + 1e-4*x(t - 1) - x^3", -1), -1, -2, 2), fold, {-edge, edge}, 1e-14);
    }
    SECTION("a pair that barely crosses and comes back") {
        check_at(steady_branch(scalar("-(pi/2 + 1e-6 - (p - 0.3)^2)*x(t - 1)", -0.5), 0, -0.6, 1.2), hopf,
                 {0.299, 0.301});
    }
    SECTION("one pair that leaves as another enters") {
        const Model model = Model::parse(
            {{"x", "-(pi/2 + p - 0.3)*x(t - 1)"}, {"y", "-(pi/4 + 0.3001 - p)*y(t - 2)"}}, {{"p", 0}});
        check_at(steady_branch(model, 0, -0.3, 1), hopf, {0.3, 0.3001});
    }
}

TEST_CASE("a branch point is exact, and leads to the other branch") {
    const Model model = scalar("(x(t - 0.2) - 1 - sin(p))*(x - exp(2*(p - 0.3)) - sin(0.3))", 1);
    const Branch first = steady_branch(model, 1.84, -0.2, 1.2);
    check_at(first, branch_point, {0.3}, 1e-13);
    const Branch other =
        follow(crossing_branch(first.special_points(branch_point).at(0)), between(model, -0.2, 1.2));
    CHECK(other.ends == std::vector{End::bound, End::bound});
    for (const Point& point : other.points) {
        CHECK_THAT(state_of(point), WithinAbs(std::exp(2 * (value_of(point) - 0.3)) + std::sin(0.3), 1e-11));
    }
}

TEST_CASE("a Hopf point is found after a start where every rate vanishes, and beside a fast variable") {
    const Model logistic = scalar("p*x - x(t - 1)^2", -0.5);
    const Point crossing = steady_branch(logistic, 0, -1, 1).special_points(branch_point).at(0);
    check_at(follow(crossing_branch(crossing), between(logistic, -1, 1)), hopf, {pi / std::sqrt(27)});

    const Model stiff =
        Model::parse({{"x", "(p - 0.3)*x - z"}, {"y", "x"}, {"z", "1e7*(y - z)"}}, {{"p", 0}});
    check_at(steady_branch(stiff, 0, -1, 1), hopf, {0.3 - 1e-7}, 1e-8);
}

TEST_CASE("a pitchfork is a branch point from its side branch too") {
    const Branch side = steady_branch(scalar("p*x(t - 1) - x - x^3", 2), 1, 0, 3);
    check_at(side, fold, {});
    check_at(side, branch_point, {1}, 1e-13);
    const Point crossing = side.special_points(branch_point).at(0);
    CHECK_THAT(state_of(crossing), WithinAbs(0, 1e-12));
    for (const Point& point : follow(crossing_branch(crossing), between(crossing.model, 0, 3)).points) {
        CHECK_THAT(state_of(point), WithinAbs(0, 1e-12));
    }
}

TEST_CASE("rounding makes no fold of a pitchfork, and no line of its triple state") {
    for (const auto* rate : {"p*sin(x(t - 1)) - x", "x - x^3 - (2 - p)*x(t - 2)"}) {
        const Branch side = steady_branch(scalar(rate, 1.25), 0.8, 0, 1.9);
        check_at(side, fold, {});
        check_at(side, branch_point, {1}, 1e-13);
        CHECK(state_of(find_steady_state(scalar(rate, 1), {{"x", 0.8}})) == 0);
    }
}

TEST_CASE("a search finds all five states, and they lie on one branch") {
    const auto states = search_steady_states(tristable(), {{"u", 0.01, 5}});
    const std::vector<std::pair<double, int>> expected{
        {0.1184183728, 0}, {0.4492644167, 3}, {0.8009692247, 0}, {0.9219468429, 1}, {1.5833847943, 0}};
    REQUIRE(states.size() == expected.size());
    for (std::size_t i = 0; i < states.size(); ++i) {
        CHECK_THAT(state_of(states[i]), WithinAbs(expected[i].first, 1e-9));
        CHECK(states[i].unstable == expected[i].second);
    }
    const auto all = follow_each({states.begin(), states.end()}, between(tristable(), 0.2, 1.5));
    REQUIRE(all.branches.size() == 1);
    check_at(all.branches[0], fold, {0.2771451607, 0.77031973647, 1.07831832344, 1.16851449703}, 1e-9);
}

TEST_CASE("a search finds every state of a grid") {
    const Model model = Model::parse({{"x", "sin(x(t - 1) + y)"}, {"y", "sin(x - y)"}});
    // x and y are multiples of pi / 2, both even or both odd.
    CHECK(search_steady_states(model, {{"x", -5, 5}, {"y", -5, 5}}).size() == 25);
}

TEST_CASE("the answers do not depend on the units") {
    const auto [size, unit] = GENERATE(table<double, double>({{1e9, 86400}, {1e-12, 1e-9}}));
    const Model model = Model::parse({{"x", "(2*x(t - tau)/(1 + (x(t - tau)/size)^10) - x)/unit"}},
                                     {{"tau", 0.2 * unit}, {"size", size}, {"unit", unit}});
    check_at(steady_branch(model, 1.1 * size, 0, unit), hopf, {std::acos(-0.25) / std::sqrt(15) * unit},
             1e-11 * unit);
}

TEST_CASE("a kernel's quadrature is refined until the roots stand") {
    // The integral of exp(-s) over [0, 40] is the chain y' = x - y, but for exp(-40).
    const Model kernel = scalar("-p*integral(exp(s - t)*x(s), s, t - 40, t - 1)*exp(1)", 0.5);
    const Model chain = Model::parse({{"x", "-p*y(t - 1)"}, {"y", "x - y"}}, {{"p", 0.5}});
    check_at(steady_branch(kernel, 0, 0.5, 2), hopf,
             {value_of(steady_branch(chain, 0, 0.5, 2).hopf_points().at(0))}, 1e-8);
}

TEST_CASE("a branch says why it ends early") {
    const Branch negative = steady_branch(scalar("-x(t - p)", 1), 0, -1, 1.2);
    CHECK(negative.ends.front() == End::negative_delay);
    CHECK_THAT(value_of(negative.points.front()), WithinAbs(0, 1e-8));

    const Branch undefined = steady_branch(scalar("sqrt(p) + 1 - x", 1), 2, -1, 2);
    CHECK(undefined.ends.front() == End::undefined);
    CHECK_THAT(undefined.warnings.at(0), ContainsSubstring("Stopped at p ="));

    const Point start = find_steady_state(scalar("p - x", 1), {{"x", 0}});
    CHECK(follow(start, {.vary = {{"p", 0, 2}}, .max_points = 3}).points.size() == 7);
    CHECK(
        follow(start, {.vary = {{"p", 0, 2}}, .progress = [](const Point&) { return false; }}).ends.back() ==
        End::interrupted);
}

TEST_CASE("a start that cannot be found says why") {
    const auto from_zero = [](const char* rate) { return find_steady_state(scalar(rate, 1), {{"x", 0}}); };
    CHECK_THROWS_WITH(from_zero("1 + x^2"), ContainsSubstring("residual"));
    CHECK_THROWS_WITH(from_zero("exp(-x)"), ContainsSubstring("no steady state"));
    CHECK_THROWS_WITH(from_zero("log(x - 1)"), ContainsSubstring("log(x - 1) is not a number"));
    CHECK_THROWS_WITH(from_zero("x(t - 1) - x"), ContainsSubstring("not isolated"));
    CHECK_THROWS_WITH(from_zero("2 - x(t - 1 + x)"), ContainsSubstring("advance"));
    CHECK(from_zero("-x^3").unstable == 0);
}

TEST_CASE("a variable at 0 has the size at which its sine bends, in any units") {
    for (double unit = 1e-9; unit < 1e9; unit *= 1.7) {
        CAPTURE(unit);
        const Point rest = find_steady_state(scalar("-sin(p*x(t - 1))/p", unit), {{"x", 0}});
        CHECK(rest.scales.at(0) * unit > 1);
        CHECK(rest.scales.at(0) * unit < 20);
    }
}
