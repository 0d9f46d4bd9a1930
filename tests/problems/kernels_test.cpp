// Kernels over an infinite past, and kernels with kinks and jumps.
#include "checks.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

using namespace tarry;

namespace {

using std::numbers::pi;

/// N' = r N (1 - the mean of its past), with a gamma kernel of order n and rate a.
std::string logistic_with(double order, const std::string& mean, const std::string& steps) {
    return fmt::format(
        R"j({{"parameters": {{"r": 1, "a": 1, "n": {}}}, "define": {{"g(s)": "a^n*s^(n - 1)*exp(-a*s)/Gamma(n)"}},
        "equations": {{"N": "r*N*(1 - {})"}}, "steps": [{{"name": "rest", "do": "steady", "guess": {{"N": 1}}, "vary": {{"r": [0.5, 3]}}}}{}]}})j",
        order, mean, steps);
}

constexpr const char* over_the_past = "integral(g(t - s)*N(s), s, -inf, t)";
constexpr const char* orbit_and_run = R"j(,
    {"name": "cycles", "do": "periodic", "from": "rest.hopf", "vary": {"r": [0.5, 2.5]}, "mark": {"r": 2.5}},
    {"name": "run", "do": "simulate", "set": {"r": 2.5}, "history": {"N": "1 + exp(t)"}, "time": [0, 10], "at": [10]})j";

double gamma_onset(double order) {
    return std::tan(pi / (2 * order)) / std::pow(std::cos(pi / (2 * order)), order);
}

double l1_of(const Point& hopf) {
    return std::get<double>(hopf.special->normal_form.at("l1"));
}

/// x' = -r (the mean of tanh x under a kernel about the lag 1), whose Hopf point has the frequency pi/2.
Results about_lag_one(const std::string& kernel) {
    return run(parse_spec(fmt::format(
        R"j({{"parameters": {{"r": 1, "w": 0.5}}, "tables": {{"tent": {{"x": [-1, 0, 1], "y": [0, 1, 0]}}}},
        "define": {{"k(z)": "{}"}}, "equations": {{"x": "-r*integral(k((t - s - 1)/w)/w*tanh(x(s)), s, t - 2, t)"}}, "steps": [
        {{"name": "rest", "do": "steady", "guess": {{"x": 0}}, "vary": {{"r": [1, 3]}}}},
        {{"name": "onset", "do": "curve", "from": "rest.hopf", "vary": {{"r": [1, 3], "w": [0.2, 0.95]}}}},
        {{"name": "run", "do": "simulate", "set": {{"r": 2.3}}, "history": {{"x": 1}}, "time": [0, 60]}},
        {{"name": "orbit", "do": "periodic", "from": "run"}}]}})j",
        kernel)));
}

}  // namespace

TEST_CASE("A gamma kernel gives the results of its chain, whether it becomes one or is cut off") {
    const Results by_hand = run(parse_spec(
        R"j({"parameters": {"r": 1}, "equations": {"N": "r*N*(1 - z)", "y": "N - y", "z": "y - z"}, "steps": [
        {"name": "rest", "do": "steady", "guess": {"N": 1, "y": 1, "z": 1}, "vary": {"r": [0.5, 3]}})j" +
        replaced(orbit_and_run, R"j("1 + exp(t)")j", R"(2, "y": 1.5, "z": 1.25)") + "]}"));
    const Orbit& expected = *by_hand.steps[1].special.at(0).point.orbit();
    for (const auto& [mean, variables] : {std::pair(over_the_past, 3),
                                          {"integral(s*N(t - s)/exp(s), s, 0, inf)", 3},
                                          {"integral(abs(t - s)*exp(s - t)*N(s), s, -inf, t)", 1}}) {
        CAPTURE(mean);
        const Results results = run(parse_spec(logistic_with(2, mean, orbit_and_run)));
        CHECK(std::ssize(results.spec.model.variables()) == variables);
        const Point& hopf = results.steps[0].special.at(0).point;
        CHECK_THAT(hopf.model.parameter("r"), WithinRel(2, 1e-9));
        // The chain by hand has |q| = 1 over the sizes 1, 1/2 and 1/4.
        CHECK_THAT(l1_of(hopf), WithinRel(1.75 * l1_of(by_hand.steps[0].special.at(0).point), 1e-7));
        const Orbit& orbit = *results.steps[1].special.at(0).point.orbit();
        CHECK_THAT(orbit.period, WithinRel(expected.period, 1e-7));
        CHECK_THAT(orbit.max[0], WithinRel(expected.max[0], 2e-7));
        CHECK_THAT(orbit.multipliers.at(0).real(), WithinAbs(expected.multipliers[0].real(), 1e-5));
        CHECK_THAT(results.steps[2].simulation->run.values[0][0],
                   WithinRel(by_hand.steps[2].simulation->run.values[0][0], 1e-6));
        for (const Point& point : results.steps[0].branches[0].points) {
            for (const auto root : point.steady()->roots) CHECK(root.real() > -1);
        }
    }
}

TEST_CASE("The cut-off follows the order and the rate of a gamma kernel") {
    const Results results = run(parse_spec(logistic_with(2.5, over_the_past, R"(,
        {"name": "orders", "do": "curve", "from": "rest.hopf", "vary": {"r": [0.1, 9], "n": [1.3, 8]}},
        {"name": "rates", "do": "curve", "from": "rest.hopf", "vary": {"r": [0.01, 90], "a": [0.05, 40]}})")));
    for (const int step : {1, 2}) {
        const Branch& curve = results.steps[step].branches.at(0);
        CHECK(curve.ends == std::vector{End::bound, End::bound});
        for (const Point& point : curve.points) {
            const Model& at = point.model;
            CHECK_THAT(at.parameter("r"),
                       WithinRel(at.parameter("a") * gamma_onset(at.parameter("n")), 1e-7));
        }
    }
}

TEST_CASE("A guess, a search and a steady history give the memories their values") {
    const Results results =
        run(parse_spec(logistic_with(3, "integral(g(t - 0.1 - s)*N(s)^2, s, -inf, t - 0.1)", R"j(,
        {"name": "all", "do": "steady", "search": {"N": [-2, 2]}},
        {"name": "still", "do": "simulate", "from": "all", "near": {"N": -1}, "time": [0, 1], "at": [1]},
        {"name": "orbit", "do": "periodic", "set": {"r": 0.45}, "guess": {"N": "1 + 0.4*cos(0.55*t)"}, "period": 11.5})j")));
    CHECK(results.steps[1].branches.at(0).points.size() == 3);
    CHECK_THAT(results.steps[2].simulation->run.values[0][0], WithinAbs(-1, 1e-8));
    CHECK(results.steps[3].branches.at(0).points.at(0).unstable == 0);
}

TEST_CASE("A kernel with no transform left of the axis has no stable roots listed") {
    const StepResult step = last_step(
        logistic_with(1, "integral(exp(-log(t - s)^2/0.32)/((t - s)*0.4*sqrt(2*pi))*N(s), s, -inf, t)", ""));
    REQUIRE(step.special.size() == 1);
    for (const Point& point : step.branches.at(0).points) {
        for (const auto root : point.steady()->roots) CHECK(root.real() > -1e-6);
    }
}

TEST_CASE("An infinite integral that has no value is refused") {
    const auto check_kernel = [](const std::string& body, const std::string& words) {
        check_mistake(logistic_with(2, "@integral(" + body + ", s, -inf, t)", ""), words);
    };
    check_kernel("N(s)", "does not decay");
    check_kernel("exp(t - s)*N(s)", "does not decay");
    check_kernel("N(s)/(1 + t - s)^2", "too slowly");
    check_kernel("exp(-N*(t - s))*N(s)", "does not depend on the variables");
    check_mistake(logistic_with(2, "@" + std::string(over_the_past),
                                R"(, {"name": "s", "do": "steady", "guess": {"N": 1}, "set": {"a": -1}})"),
                  "does not decay");
    CHECK(
        warns(last_step(logistic_with(
                  2, over_the_past,
                  R"j(, {"name": "s", "do": "simulate", "history": {"N": "exp(-t)"}, "time": [0, 1e-3]})j")),
              "the history grows"));
}

TEST_CASE("Kinks and jumps of a kernel move with the parameters") {
    const auto tent = [](double z) { return 2 * (1 - std::cos(z)) / (z * z); };
    const auto box = [](double z) { return std::sin(z) / z; };
    const auto parabola = [](double z) { return 3 * (std::sin(z) - z * std::cos(z)) / (z * z * z); };
    for (const auto& [kernel, transform] : {std::pair("max(0, 1 - abs(z))", +tent),
                                            {"tent(z)", +tent},
                                            {"(z > -1 and z < 1)/2", +box},
                                            {"0.75*max(0, 1 - z^2)", +parabola}}) {
        CAPTURE(kernel);
        const Results results = about_lag_one(kernel);
        for (const StepResult& step : results.steps) CHECK(step.warnings.empty());
        for (const Point& point : results.steps[1].branches.at(0).points)
            CHECK_THAT(point.model.parameter("r") * transform(pi / 2 * point.model.parameter("w")),
                       WithinRel(pi / 2, 1e-9));
        CHECK_THAT(results.steps[3].branches.at(0).points.at(0).orbit()->period, WithinRel(4, 1e-8));
    }
}
