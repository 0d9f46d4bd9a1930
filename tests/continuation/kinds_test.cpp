// Every analysis, on models that are written in two ways.
#include "curves.hpp"

#include <map>

using namespace tarry;
using enum PointType;

namespace {

using Findings = std::map<std::string, double>;

/// In these units x is 1 at rest, and a unit of time is 1.
struct Units {
    double x = 1;
    double time = 1;
};

/// For a model like Mackey and Glass's, in its delay and then its exponent n.
Findings analysed(const Model& model, const std::vector<NamedValue>& rest, Units units = {}) {
    const double unit = units.time;
    Findings found;
    const Point state = find_steady_state(model.with({{"tau", unit}}), rest);
    found["root"] = state.steady()->roots.at(0).real() * unit;
    const Point onset = rising(follow(state, between(model, 0.25 * unit, unit)), hopf).at(0);
    found["hopf"] = value_of(onset) / unit;
    Options plane = within(model, {0.25 * unit, 3 * unit}, {10, 10.2}, {{"n", 10.2}});
    plane.max_step = 1e300;
    const Point on_curve = only(curve_of(BranchKind::hopf, onset, plane), mark);
    found["hopf curve"] = value_of(on_curve) / unit;
    if (rest.size() == 1) found["l1"] = form(on_curve, "l1") * units.x * units.x;

    Options line = between(model, 0.25 * unit, 1.6 * unit, {0.8 * unit});
    line.max_step = 0.2 * unit;
    const Branch cycles = follow(orbit_from(onset), line);
    const Point cycle = only(cycles, mark);
    found["period"] = cycle.orbit()->period / unit;
    found["multiplier"] = std::abs(cycle.orbit()->multipliers.at(0));
    found["doubling curve"] =
        value_of(
            only(curve_of(BranchKind::period_doubling, rising(cycles, period_doubling).at(0), plane), mark)) /
        unit;

    // A run that starts on the orbit stays on it.
    const double end = 3 * cycle.orbit()->period;
    const Simulation run = simulate(cycle.model, {.history = history_of(cycle), .end = end, .at = {end}});
    CHECK_THAT(run.values.at(0).at(0) / units.x, WithinAbs(cycle.orbit()->profile(0, 0) / units.x, 1e-6));
    return found;
}

void check_alike(const Findings& one, const Findings& other) {
    for (const auto& [name, value] : other) {
        CAPTURE(name);
        CHECK_THAT(one.at(name), WithinAbs(value, 1e-6));
    }
}

/// With `feedback` in the place of x(t - tau). `none` is 0, and keeps a kernel from being seen through.
Model blood(const std::string& feedback, Definitions definitions = {}, std::vector<Formula> others = {}) {
    definitions.define.push_back({"X", feedback});
    others.insert(others.begin(), {"x", "2*X/(1 + X^n) - x"});
    return Model::parse(others, {{"tau", 1}, {"n", 10}, {"none", 0}}, definitions);
}

Findings analysed(const std::string& feedback, const Definitions& definitions = {}) {
    return analysed(blood(feedback, definitions), {{"x", 1}});
}

}  // namespace

TEST_CASE("an integral with moving limits agrees with its Gauss rule") {
    check_alike(analysed("integral(x(s), s, t - tau - 0.1*x, t - tau + 0.1*x) / (0.2*x)"),
                analysed("integral((1 + none*(t - s))*x(s), s, t - tau - 0.1*x, t - tau + 0.1*x) / (0.2*x)"));
}

TEST_CASE("an integral with a kernel agrees with its differentiated form") {
    const Model differentiated =
        blood("w", {}, {{"w", "(x(t - tau + 0.1) - exp(-2)*x(t - tau - 0.1))*10/(1 - exp(-2)) - 10*w"}});
    check_alike(
        analysed(
            "integral(exp(10*(s - t + tau - 0.1))*x(s), s, t - tau - 0.1, t - tau + 0.1)*10/(1 - exp(-2))"),
        analysed(differentiated, {{"x", 1}, {"w", 1}}));
}

TEST_CASE("a nested delay agrees with an implicit one") {
    check_alike(
        analysed("x(t - tau - 0.1*(x(t - 0.3 - 0.1*x) - 1))"),
        analysed("x(t - outer)", {.implicit = {{"outer", "sinh(tau + 0.1*(x(t - inner) - 1) - outer)"},
                                               {"inner", "exp(inner) - exp(0.3 + 0.1*x)"}}}));
}

TEST_CASE("two threshold delays agree with their conditions written out") {
    const std::string feedback = "0.7*x(t - one) + 0.3*x(t - two)";
    check_alike(
        analysed(feedback,
                 {.thresholds = {{"one", "0.9 + 0.1*x", "tau"}, {"two", "2/(1 + x^0.2)", "0.95*tau"}}}),
        analysed(feedback, {.implicit = {{"one", "0.9*one + 0.1*integral(x(s), s, t - one, t) - tau"},
                                         {"two", "integral(2/(1 + x(s)^0.2), s, t - two, t) - 0.95*tau"}}}));
}

TEST_CASE("a neutral equation agrees with its algebraic form") {
    const std::string lag = GENERATE("0.6", "(0.5 + 0.1*x)");
    const Model neutral = Model::parse({{"x", "2*X/(1 + X^n) - x - 0.1*x*x'(t - " + lag + ")"}},
                                       {{"tau", 1}, {"n", 10}}, {{{"X", "x(t - tau)"}}});
    const Model algebraic =
        Model::parse({{"x", "v"}}, {{"tau", 1}, {"n", 10}},
                     {.define = {{"X", "x(t - tau)"}},
                      .algebraic = {{"v", "2*X/(1 + X^n) - x - 0.1*x*v(t - " + lag + ")"}}});
    check_alike(analysed(neutral, {{"x", 1}}), analysed(algebraic, {{"x", 1}, {"v", 0}}));
}

TEST_CASE("a threshold equation agrees with its renewal form") {
    const Model renewal =
        blood("x(t - age)", {.algebraic = {{"age", "age + tau - integral(0.9 + 0.1*x(s), s, t - age, t)"}}});
    check_alike(analysed("x(t - age)", {.thresholds = {{"age", "0.9 + 0.1*x", "tau"}}}),
                analysed(renewal, {{"x", 1}, {"age", 1}}));
}

TEST_CASE("a constraint agrees with its solution, also under a kernel") {
    const std::string kernel = "integral((1 + s - t + tau)*y(s), s, t - tau - 0.1, t - tau + 0.1)/0.2";
    check_alike(analysed(kernel, {.define = {{"y", "x"}}}),
                analysed(blood(kernel, {.algebraic = {{"y", "x + x^3 - y^3"}}}), {{"x", 1}, {"y", 1}}));
}

TEST_CASE("no analysis depends on the units") {
    const auto in_units = [](Units units, const std::string& offset) {
        const Model model =
            Model::parse({{"x", "(2*X/(1 + X^n) - x/size - " + offset + ")*size/time"}},
                         {{"tau", units.time}, {"n", 10}, {"size", units.x}, {"time", units.time}},
                         {{{"X", "x(t - lag)/size + " + offset}},
                          {{"lag", "0.9 + 0.1*(x/size + " + offset + ")", "tau"}}});
        return analysed(model, {{"x", offset == "0" ? units.x : 0}}, units);
    };
    const Findings plain = in_units({}, "0");
    for (const Units units : {Units{1e9, 1e-9}, Units{1e-12, 86400}}) {
        CAPTURE(units.x);
        check_alike(plain, in_units(units, "0"));
        // At rest x is then exactly zero, and has no size of its own.
        check_alike(plain, in_units(units, "1"));
    }
}

TEST_CASE("variables and parameters of very different sizes give the same diagram") {
    const auto in_units = [](double large, double small) {
        const Model model = Model::parse(
            {{"x", "y/small*large"},
             {"y", "(a/large + b/small*x(t - 0.1)/large + (x/large)^2 - x*y/(large*small))*small"}},
            {{"a", 0}, {"b", -0.5 * small}, {"large", large}, {"small", small}});
        const Options line = between(model, -0.2 * large, 0.2 * large);
        const Branch rest = follow(find_steady_state(model, {{"x", 0}, {"y", 0}}), line);
        const Point end = only(follow(orbit_from(only(rest, hopf)), line), homoclinic);
        const Options plane =
            within(model, {-0.2 * large, 0.2 * large}, {-0.6 * small, 0.5 * small}, {{"b", -0.2 * small}});
        const Point point = only(curve_of(BranchKind::fold, only(rest, fold), plane), bogdanov_takens);
        return Findings{
            {"homoclinic", value_of(end) / large},
            {"a over b", form(point, "a_over_b")},
            {"curve", value_of(only(curve_of(BranchKind::homoclinic, point, plane), mark)) / large}};
    };
    check_alike(in_units(1, 1), in_units(1e9, 1e-12));
}

TEST_CASE("a gamma kernel of any shape has its Hopf point, and orbits from there") {
    // The roots solve lambda = -k (1 + lambda / 3)^-2.5.
    const Model model =
        Model::parse({{"x", "-k*integral(g(t - s)*tanh(x(s)), s, t - 12, t) / integral(g(s), s, 0, 12)"}},
                     {{"k", 0.5}}, {{{"g(s)", "s^1.5*exp(-3*s)"}}});
    const Point point = only(steady_branch(model, 0, 0.5, 4), hopf);
    const double omega = 3 * std::tan(pi / 5);
    CHECK_THAT(value_of(point), WithinRel(omega / std::pow(std::cos(pi / 5), 2.5), 1e-7));
    const Branch orbits = follow(orbit_from(point), between(model, 0.5, 3.75));
    CHECK_THAT(orbits.points.front().orbit()->period, WithinRel(2 * pi / omega, 1e-7));
    CHECK(orbits.ends.back() == End::bound);
}

TEST_CASE("a sharp kernel is resolved wherever it stands") {
    const Model model = Model::parse(
        {{"x", "1 - x"}, {"y", "integral(exp(-200*(t - s - 1)^2)*x(s), s, t - 3, t) - y"}}, {{"w", 1e5}});
    CHECK_THAT(find_steady_state(model, {{"x", 1}, {"y", 1}}).steady()->state[1],
               WithinRel(std::sqrt(pi / 200), 1e-7));
    CHECK_THAT(model.constant("integral(exp(-w*(s - 1)^2), s, 0, 3)"), WithinRel(std::sqrt(pi / 1e5), 1e-9));
    CHECK_THAT(model.constant("integral(1/sqrt(s), s, 0, 1)"), WithinRel(2, 1e-9));
    CHECK_THAT(model.constant("integral(sign(s - 0.3), s, 0, 1)"), WithinAbs(0.4, 1e-13));
    CHECK_THROWS_WITH(model.constant("integral(1/(s - 0.3)^2, s, 0, 1)"), ContainsSubstring("split"));
}

TEST_CASE("cusps, fold-Hopf points and their tori do not depend on the units of each variable") {
    const auto [big, small] = GENERATE(std::pair(1.0, 1.0), std::pair(1e9, 1e-12), std::pair(1e-4, 1.0));
    const std::vector<NamedValue> values{{"a", -0.2}, {"b", 0.9}, {"X", big}, {"Y", small}};
    const Model cubic =
        Model::parse({{"x", "X*(a + b*y(t - 0.2)/Y - (x/X)^3)"}, {"y", "10*(x*Y/X - y)"}}, values);
    const Options options = within(cubic, {-1, 1}, {-1, 1});
    const auto first_fold = [](const Model& model, const std::vector<NamedValue>& guess) {
        return follow(find_steady_state(model, guess), between(model, -1, 1)).special_points(fold).at(0);
    };
    const Branch folds = curve_of(BranchKind::fold, first_fold(cubic, {{"x", big}, {"y", small}}), options);
    check_place(only(folds, cusp), 0, 0);

    const Model flow =
        Model::parse({{"w", "X*(a + (w/X)^2 + (x^2 + y^2)/Y^2)"}, {"x", "g*x - 2*y"}, {"y", "g*y + 2*x"}},
                     values, {{{"g", "b - w/X + 0.2*(w/X)^2"}}});
    const Branch line =
        curve_of(BranchKind::fold, first_fold(flow, {{"w", 0.4 * big}, {"x", 0}, {"y", 0}}), options);
    CHECK(line.warnings.empty());
    const Branch tori = curve_of(BranchKind::torus, only(line, fold_hopf), within(flow, {-0.3, 1}, {-1, 1}));
    check_place(tori.points.back(), -0.3, 0, 1e-8);
}
