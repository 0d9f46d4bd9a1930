#include "curves.hpp"

using namespace tarry;
using enum PointType;

namespace {

/// z' = (growth + i) z, for z = x + i y.
std::vector<Formula> spiral(const std::string& growth) {
    return {{"x", "(" + growth + ")*x - y"}, {"y", "(" + growth + ")*y + x"}};
}

}  // namespace

TEST_CASE("a fold curve turns through its cusp") {
    const Model model = Model::parse({{"x", "a + b*x - x(t - 0.1)^3"}}, {{"a", 0}, {"b", 0.75}});
    const Options options = within(model, {-1, 1}, {-1, 1}, {{"b", 0.75}, {"b", 1e-4}});
    const Branches folds =
        follow_each(starts_of(BranchKind::fold, rising(steady_branch(model, 1, -1, 1), fold)), options);
    REQUIRE(folds.branches.size() == 1);
    const Branch& curve = folds.branches.front();
    for (const Point& point : curve.points)
        CHECK_THAT(27 * std::pow(value_of(point), 2), WithinAbs(4 * std::pow(second_of(point), 3), 1e-12));
    const double near = 2 * std::pow(1e-4 / 3, 1.5);
    check_at(curve, mark, {-0.25, -near, near, 0.25});
    const Point tip = only(curve, cusp);
    check_place(tip, 0, 0);
    CHECK_THAT(form(tip, "c"), WithinRel(-1, 1e-8));
    CHECK_THAT(tip.special->meaning, ContainsSubstring("outer two are stable"));
    CHECK(curve_of(BranchKind::fold, tip, options).special_points(mark).size() == 4);
}

TEST_CASE("the boundary of stability of the linear equation ends where its frequency vanishes") {
    const Model model = Model::parse({{"u", "a*u + b*u(t - 1)"}}, {{"b", -1}, {"a", 0}});
    const Branch curve = curve_of(BranchKind::hopf, only(steady_branch(model, 0, -2, -1), hopf),
                                  within(model, {-4, 0}, {-3, 3}));
    for (const Point& point : curve.points) {
        const double omega = point.special->omega.value_or(1e-9);
        check_place(point, -omega / std::sin(omega), omega / std::tan(omega), 1e-11);
        CHECK(point.unstable == 0);
    }
    CHECK(ends_in(curve, End::bogdanov_takens));
    CHECK_THAT(only(curve, bogdanov_takens).special->meaning, ContainsSubstring("do not fold"));
}

TEST_CASE("a closed Hopf curve closes, and has its Bautin points") {
    const Model model = Model::parse(spiral("1 - a^2 - b^2 + (a - 0.6)*r2 - r2^2"), {{"a", 0}, {"b", 0}},
                                     {{{"r2", "x^2 + y^2"}}});
    const Branches hopfs =
        follow_each(starts_of(BranchKind::hopf, rising(steady_branch(model, 0, -2, 2), hopf)),
                    within(model, {-2, 2}, {-2, 2}, {{"b", 0.9999}}));
    REQUIRE(hopfs.branches.size() == 1);
    const Branch& curve = hopfs.branches.front();
    CHECK(curve.ends == std::vector{End::closed, End::closed});
    check_at(curve, bautin, {0.6, 0.6});
    check_at(curve, mark, {-std::sqrt(1 - 0.9999 * 0.9999), std::sqrt(1 - 0.9999 * 0.9999)});
    for (const Point& point : curve.points)
        CHECK_THAT(form(point, "l1"), WithinAbs(2 * (value_of(point) - 0.6), 1e-12));
    CHECK_THAT(form(rising(curve, bautin).at(0), "l2"), WithinRel(-4, 1e-10));
}

TEST_CASE("a curve may run along an axis, a mark and a bound") {
    const Model model = Model::parse(spiral("a - 1 - (2 + b)*(x^2 + y^2)"), {{"a", 0}, {"b", 0}});
    const Point start = only(steady_branch(model, 0, 0, 2), hopf);
    const Branch curve = curve_of(BranchKind::hopf, start,
                                  within(model, {0, value_of(start)}, {-1, 1}, {{"a", value_of(start)}}));
    CHECK(std::abs(second_of(curve.points.front()) - second_of(curve.points.back())) == 2);
    CHECK(curve.special.size() <= 1);
}

TEST_CASE("a Bogdanov-Takens point is met from both sides, and starts its Hopf curve") {
    // Delta = lambda^2 / 2 - lambda^3 / 6 + ..., so that a = 2 * 3 and b = 4 * 3 / 3 - 2.
    const Model model =
        Model::parse({{"x", "p + q*(x - x(t - 1)) + 2*x^2 + x*x(t - 1)"}}, {{"p", -0.01}, {"q", 0.95}});
    const Options options = within(model, {-0.05, 0.05}, {0.8, 1.2});
    const Branch rest = follow(find_steady_state(model, {{"x", -0.05}}), between(model, -0.05, 0.05));
    const Point from_fold = only(curve_of(BranchKind::fold, only(rest, fold), options), bogdanov_takens);
    const Branch hopfs = curve_of(BranchKind::hopf, from_fold, options);
    const Point from_hopf =
        only(curve_of(BranchKind::hopf, hopfs.points.at(hopfs.points.size() / 2), options), bogdanov_takens);
    for (const Point& point : {from_fold, from_hopf}) {
        check_place(point, 0, 1);
        CHECK_THAT(form(point, "a"), WithinRel(6, 1e-8));
        CHECK_THAT(form(point, "b"), WithinRel(2, 1e-7));
    }
    CHECK(hopfs.ends == std::vector{End::bogdanov_takens, End::bound});
}

TEST_CASE("the pole of l1 at a fold-Hopf point is no Bautin point, and hides none") {
    auto equations = spiral("b - 2*w + c*(x^2 + y^2)");
    equations.push_back({"w", "a + w^2 + x^2 + y^2"});
    const Model model = Model::parse(equations, {{"a", -0.5}, {"b", -1}, {"c", 2000}});
    const Branch rest =
        follow(find_steady_state(model, {{"x", 0}, {"y", 0}, {"w", -0.7}}), between(model, -1, 1));
    const Branch curve = curve_of(BranchKind::hopf, only(rest, hopf), within(model, {-1, 1}, {-2, 2}));
    const Point point = only(curve, fold_hopf);
    check_place(point, 0, 0);
    CHECK_THAT(form(point, "s"), WithinRel(2, 1e-9));
    CHECK_THAT(form(point, "theta"), WithinRel(-2, 1e-9));
    // Re c1 = 2 (c + 1 / w), on the curve b = 2 w.
    check_place(only(curve, bautin), -0.25e-6, -1e-3);
    CHECK(same_solution(point,
                        only(curve_of(BranchKind::fold, point, within(model, {-1, 1}, {-2, 2})), fold_hopf)));
}

TEST_CASE("a threshold delay has its known points of codimension two") {
    const Model model = hill_threshold(2.35);
    const Options options = within(model, {0.5, 6}, {1.2, 6});
    const Branch rest = steady_branch(model, 1.2, 0.5, 3);
    const Branch folds = curve_of(BranchKind::fold, rising(rest, fold).at(0), options);
    check_place(only(folds, cusp), 2.032862842006, 40.0 / 19);
    check_place(only(folds, bogdanov_takens), 1.05121877843, 3.28616280398);
    CHECK_THAT(form(only(folds, bogdanov_takens), "a_over_b"), WithinRel(0.0875487419113, 1e-8));
    check_at(folds, fold_hopf, {1.725606043025, 1.91573131282}, 1e-9);
    CHECK_THAT(form(rising(folds, fold_hopf).at(1), "s"), WithinRel(2.16627527238, 1e-8));
    check_at(curve_of(BranchKind::hopf, rising(rest, hopf).at(3), options), bautin, {1.4374028897}, 1e-9);
}

TEST_CASE("l2 with a threshold delay foretells the size of the orbits that fold") {
    const Model model = hill_threshold(2.35);
    const Point start = rising(steady_branch(model, 1.2, 0.5, 3), hopf).at(3);
    const Options options = within(model, {0.5, 6}, {2, 3.06}, {{"m", 3.055}});
    const Branch hopfs = curve_of(BranchKind::hopf, start, options);
    Options short_way = options;
    short_way.max_points = 10;
    const Orbit orbit =
        *only(curve_of(BranchKind::fold_of_cycles, only(hopfs, bautin), short_way), mark).orbit();
    const double square = std::pow((orbit.max[0] - orbit.min[0]) / 4, 2);
    CHECK_THAT(-form(only(hopfs, mark), "l1") / (2 * square),
               WithinRel(form(only(hopfs, bautin), "l2"), 0.02));
}

TEST_CASE("the torus curves leave the first Hopf-Hopf point along its rays") {
    const Model model =
        Model::parse({{"u", "-4.75*u - k1*u(t - 1.3 - u) - k2*u(t - 6 - u)"}}, {{"k1", 1}, {"k2", 3}});
    Options options = within(model, {0, 5}, {2.7, 4.2});
    const Point point =
        only(curve_of(BranchKind::hopf, only(steady_branch(model, 0, 0, 3.5), hopf), options), hopf_hopf);
    const Special& special = point.special.value();
    check_place(point, 2.08092022707, 3.786800923406);
    CHECK_THAT(form(point, "theta"), WithinRel(5.291049995477, 1e-9));
    CHECK_THAT(special.unfolding.at(1)[0], WithinRel(0.0199142081175, 1e-9));
    CHECK_THAT(special.meaning, ContainsSubstring("simple case III"));
    CHECK(follow_each(starts_of(BranchKind::hopf, {point}), options).branches.size() == 2);

    options.max_points = 2;
    const Branches tori = follow_each(starts_of(BranchKind::torus, {point}), options);
    REQUIRE(tori.branches.size() == 2);
    for (std::size_t k = 0; k < 2; ++k) {
        const Point& first = tori.branches[k].points.at(1);
        const double direction =
            std::atan2(second_of(first) - second_of(point), value_of(first) - value_of(point));
        CHECK_THAT(direction,
                   WithinAbs(std::atan2(special.torus_rays.at(k)[1], special.torus_rays.at(k)[0]), 1e-3));
    }
    CHECK(only(tori.branches[1], resonance).special->resonance == std::array{3, 7});
}

TEST_CASE("a Hopf-Hopf point warns of a strong resonance and of a degenerate form") {
    const auto warning_with = [](double omega, double coupling) {
        auto equations = spiral("a - x^2 - y^2 - c*(v^2 + w^2)");
        equations.insert(equations.end(), {{"v", "(b - v^2 - w^2 - x^2)*v - omega*w"},
                                           {"w", "(b - v^2 - w^2 - x^2)*w + omega*v"}});
        const Model model =
            Model::parse(equations, {{"a", -1}, {"b", -0.5}, {"omega", omega}, {"c", coupling}});
        const auto warnings = curve_of(BranchKind::hopf, only(steady_branch(model, 0, -1, 1), hopf),
                                       within(model, {-1, 1}, {-1, 1}))
                                  .warnings;
        return warnings.empty() ? "" : warnings.front();
    };
    CHECK(warning_with(1.6, 0.5).empty());
    CHECK_THAT(warning_with(2.01, 0.5), ContainsSubstring("strong resonance 1:2"));
    CHECK_THAT(warning_with(1.6, 2), ContainsSubstring("degenerate"));
}

TEST_CASE("a curve needs two parameters and a bifurcation") {
    const Model model = Model::parse({{"x", "a + b*x - x^2"}}, {{"a", 1}, {"b", 0}});
    const Branch rest = steady_branch(model, 1, -1, 1, {0.5});
    CHECK(curves_from(rising(rest, mark).at(0)).empty());
    CHECK_THROWS_WITH(follow(curves_from(only(rest, fold)).at(0), between(model, -1, 1)),
                      ContainsSubstring("two parameters"));
    CHECK_THROWS_WITH(follow(rest.points.front(), within(model, {-1, 1}, {-1, 1})),
                      ContainsSubstring("one parameter"));
}

TEST_CASE(
    "a Bogdanov-Takens point among branch points starts their curve, a Hopf curve and a homoclinic one") {
    const Model model = Model::parse({{"x", "a*x + b*x(t - 1) + x^2"}}, {{"b", -1}, {"a", 0}});
    const Options options = within(model, {-6, 3}, {-3, 3});
    const Point point = only(curve_of(BranchKind::hopf, only(steady_branch(model, 0, -6, 3), hopf), options),
                             bogdanov_takens);
    check_place(point, -1, 1);
    CHECK_THAT(point.special->meaning, ContainsSubstring("do not fold"));
    const Branches curves = follow_each(curves_from(point), options);
    REQUIRE(curves.branches.size() == 3);
    CHECK(curves.branches.front().ends == std::vector{End::bogdanov_takens, End::bound});
    CHECK(curves.branches[1].kind == BranchKind::homoclinic);
    for (const Point& each : curves.branches.back().points)
        CHECK_THAT(value_of(each), WithinAbs(-second_of(each), 1e-10));
    CHECK(curves.failures.empty());
}

TEST_CASE("a Hopf-Hopf point with a double pair has no normal form") {
    const Model model = Model::parse({{"x", "-x + b*(f(y(t - tau)) + f(z(t - tau)))"},
                                      {"y", "-y + b*(f(x(t - tau)) + f(z(t - tau)))"},
                                      {"z", "-z + b*(f(x(t - tau)) + f(y(t - tau)))"}},
                                     {{"b", 2.4}, {"tau", 1}}, {{{"f(u)", "tanh(u)"}}});
    const Branch curve = curve_of(BranchKind::hopf, only(steady_branch(model, 0, 2.3, 3), hopf),
                                  within(model, {1, 3}, {0.5, 3}));
    CHECK(only(curve, hopf_hopf).special->normal_form.empty());
    CHECK_THAT(curve.warnings.at(0), ContainsSubstring("multiple"));
}

TEST_CASE("a start that does not suit its point is refused") {
    const Model model = Model::parse({{"x", "a - x*b"}}, {{"a", 0}, {"b", 1}});
    const Point rest = find_steady_state(model, {{"x", 0}});
    CHECK_THROWS_AS(follow({rest, Start::Way::orbits}, between(model, -1, 1)), std::invalid_argument);
    CHECK_THROWS_AS(follow({rest, Start::Way::curve}, within(model, {-1, 1}, {0, 2})), std::invalid_argument);
}

TEST_CASE("a fold has its curve though the only rate vanishes there") {
    const auto [rate, guess, fold] = GENERATE(table<std::string, double, double>({
        {"w - sin(x(t - tau))", 0.5, 1},
        {"w - 3*x(t - tau)*exp(-x(t - tau))", 0.2, 3 / std::numbers::e},
    }));
    const Model model = Model::parse({{"x", rate}}, {{"w", 0.5}, {"tau", 0.5}});
    const Point start = only(steady_branch(model, guess, 0.1, 1.6), PointType::fold);
    const Branch curve = curve_of(BranchKind::fold, start, within(model, {0.1, 1.6}, {0, 1.5}));
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    CHECK(curve.special.empty());
    for (const Point& point : curve.points) CHECK_THAT(value_of(point), WithinAbs(fold, 1e-10));
}
