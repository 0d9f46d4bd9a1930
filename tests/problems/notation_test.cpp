// Each form of notation against the same model written out by hand, or against a closed form.
#include "checks.hpp"
#include "transcript.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <random>

using namespace tarry;

namespace {

Results notation_results(const std::string& text) {
    Results results = run(parse_spec(text));
    for (const StepResult& step : results.steps) {
        CAPTURE(step.name, step.message, step.warnings);
        REQUIRE(step.status == Status::ok);
        CHECK(step.warnings.empty());
    }
    return results;
}

void check_close(const std::vector<double>& first, const std::vector<double>& second, double tolerance) {
    REQUIRE(first.size() <= second.size());
    for (std::size_t i = 0; i < first.size(); ++i) CHECK_THAT(first[i], WithinAbs(second[i], tolerance));
}

void check_same_point(const Point& short_form, const Point& by_hand) {
    CHECK(short_form.special->type == by_hand.special->type);
    CHECK(short_form.unstable == by_hand.unstable);
    CHECK_THAT(short_form.model.parameter("p"), WithinAbs(by_hand.model.parameter("p"), 1e-8));
    if (const Orbit* orbit = short_form.orbit()) {
        CHECK_THAT(orbit->period, WithinRel(by_hand.orbit()->period, 1e-7));
        check_close(orbit->max, by_hand.orbit()->max, 1e-6);
        CHECK_THAT(std::abs(orbit->multipliers.at(0)),
                   WithinAbs(std::abs(by_hand.orbit()->multipliers.at(0)), 1e-5));
        return;
    }
    check_close(short_form.steady()->state, by_hand.steady()->state, 1e-9);
    CHECK_THAT(std::get<double>(short_form.special->normal_form.at("l1")),
               WithinRel(std::get<double>(by_hand.special->normal_form.at("l1")), 1e-7));
}

struct Written {
    std::string model;
    std::string guess;
    std::string history;
};

/// Both must have a Hopf point for p between 0.5 and 2, with orbits at 1.9, and the same variables.
void check_same(const Written& short_form, const Written& by_hand) {
    const auto results_for = [](const Written& written) {
        return notation_results(fmt::format(R"({{{}, "steps": [
            {{"name": "rest", "do": "steady", "guess": {}, "vary": {{"p": [0.5, 2]}}}},
            {{"name": "cycles", "do": "periodic", "from": "rest.hopf.1", "vary": {{"p": [0.5, 2]}}, "mark": {{"p": 1.9}}}},
            {{"name": "run", "do": "simulate", "set": {{"p": 1.9}}, "history": {}, "time": [0, 9], "at": [0.5, 9]}}]}})",
                                            written.model, written.guess, written.history));
    };
    const Results first = results_for(short_form);
    const Results second = results_for(by_hand);
    for (const int step : {0, 1}) {
        REQUIRE_FALSE(first.steps[step].special.empty());
        REQUIRE(first.steps[step].special.size() == second.steps[step].special.size());
        check_same_point(first.steps[step].special[0].point, second.steps[step].special[0].point);
    }
    for (std::size_t i = 0; i < first.spec.model.variables().size(); ++i)
        check_close(first.steps[2].simulation->run.values[i], second.steps[2].simulation->run.values[i],
                    1e-6);
}

std::string simulated(const std::string& model, const std::string& keys) {
    return fmt::format(R"({{{}, "steps": [{{"name": "run", "do": "simulate", {}}}]}})", model, keys);
}

void check_model(const std::string& marked, const std::string& words) {
    check_mistake("{" + marked + R"(, "steps": [{"name": "s", "do": "simulate", "from": "r", "time": [0, 1]},
        {"name": "r", "do": "steady", "guess": {"u[k]": 0}}]})",
                  words);
}

constexpr const char* three_cells = R"("indices": {"k": {"from": 0, "to": 2}}, )";

}  // namespace

TEST_CASE("An equation of higher order is its chain of first-order ones") {
    const Written by_hand{
        R"j("parameters": {"p": 1}, "equations": {"x": "v", "v": "a", "a": "-2*a - v - p*tanh(x(t - 0.3)) - 0.1*v(t - 1)"})j",
        R"({"x": 0, "v": 0, "a": 0})", R"j({"x": "sin(2*t)", "v": "2*cos(2*t)", "a": "-4*sin(2*t)"})j"};
    for (const char* key : {"x'''", "d^3x/dt^3"}) {
        check_same(
            {fmt::format(
                 R"j("parameters": {{"p": 1}}, "equations": {{"{}": "-2*x'' - dx/dt - p*tanh(x(t - 0.3)) - 0.1*x'(t - 1)"}})j",
                 key),
             R"({"x": 0})", R"j({"x": "sin(2*t)"})j"},
            by_hand);
    }
}

TEST_CASE("A present derivative is its equation, and a prime differentiates a function") {
    check_same(
        {R"j("parameters": {"p": 1}, "define": {"V(z)": "log(cosh(z))", "w": "y^2/2"},
                    "equations": {"x": "-p*V'(x(t - 1))", "y": "x' - y", "z": "w' - z"})j",
         R"({"x": 0, "y": 0, "z": 0})", R"({"x": 1, "y": 0, "z": 0})"},
        {R"j("parameters": {"p": 1}, "equations": {"x": "-p*tanh(x(t - 1))", "y": "-p*tanh(x(t - 1)) - y", "z": "y*(-p*tanh(x(t - 1)) - y) - z"})j",
         R"({"x": 0, "y": 0, "z": 0})", R"({"x": 1, "y": 0, "z": 0})"});
}

TEST_CASE("Indices, sums and matrices stand for their entries") {
    const Written by_hand{
        R"j("parameters": {"p": 1}, "equations": {"a": "-a - p*tanh(c(t - 1))", "b": "-b - 2*p*tanh(a(t - 1))", "c": "-2*c - p*tanh(b(t - 1))"})j",
        R"({"a": 0, "b": 0, "c": 0})", R"({"a": 0, "b": "t", "c": 5})"};
    const std::string history = R"({"u[k]": "k*t", "u[N - 1]": 5})";
    check_same(
        {R"j("parameters": {"p": 1, "N": 3, "w": [1, 2, 1]}, "indices": {"k": {"from": 0, "to": "N - 1", "wrap": true}},
                    "define": {"f[k]": "w[k]*tanh(u[k - 1])"}, "equations": {"u[k]": "-u[k] - p*f[k](t - 1)", "u[2]": "-2*u[2] - p*f[2](t - 1)"})j",
         R"({"u[k]": 0})", history},
        by_hand);
    check_same(
        {R"j("parameters": {"p": 1, "N": 3, "A": [[0, 0, 1], [2, 0, 0], [0, 1, 0]]}, "indices": {"k": {"from": 0, "to": 2}},
                    "equations": {"du[k]/dt": "-(1 + floor(k/2))*u[k] - p*sum(A[k][j]*tanh(u[j](t - 1)), j, 0, N - 1) + if(k > 5, u[k + 9], 0)"})j",
         R"({"u[k]": 0})", history},
        by_hand);
}

TEST_CASE("Each cell may have a threshold delay of its own") {
    check_same(
        {R"j("parameters": {"p": 1}, "indices": {"k": {"from": 1, "to": 2}}, "delays": {"tau[k]": {"speed": "1 + u[k]^2", "distance": "1/k"}},
                    "equations": {"u[k]": "-p*u[k](t - tau[k]) - u[k]^3 + (k - 1)*u[1]"})j",
         R"({"u[k]": 0})", R"({"u[k]": 0.1})"},
        {R"j("parameters": {"p": 1}, "delays": {"r": {"speed": "1 + a^2", "distance": 1}, "s": {"speed": "1 + b^2", "distance": 0.5}},
                    "equations": {"a": "-p*a(t - r) - a^3", "b": "-p*b(t - s) - b^3 + a"})j",
         R"({"a": 0, "b": 0})", R"({"a": 0.1, "b": 0.1})"});
}

TEST_CASE("A complex variable is its two parts") {
    check_same(
        {R"j("parameters": {"p": 1}, "complex": ["E"], "equations": {"E": "(p - 1 + 2*im - abs(E)^2)*E + 0.2*exp(im)*E(t - 1) + 0.1*conj(E)"})j",
         R"({"E": 0})", R"j({"E": "exp(im*t)"})j"},
        {R"j("parameters": {"p": 1}, "define": {"g": "p - 1 - x^2 - y^2"}, "equations": {
                    "x": "g*x - 2*y + 0.2*(cos(1)*x(t - 1) - sin(1)*y(t - 1)) + 0.1*x",
                    "y": "g*y + 2*x + 0.2*(cos(1)*y(t - 1) + sin(1)*x(t - 1)) - 0.1*y"})j",
         R"({"x": 0, "y": 0})", R"j({"x": "cos(t)", "y": "sin(t)"})j"});
}

TEST_CASE("Functions of complex numbers agree with the standard library's") {
    std::mt19937 generator(3);
    std::uniform_real_distribution<double> part(-2, 2);
    for (int trial = 0; trial < 20; ++trial) {
        const std::complex<double> z(part(generator), part(generator));
        const std::complex<double> w(0.5, -1);
        for (const auto& [text, value] : {std::pair("exp(Z)", exp(z)),
                                          {"log(Z)", log(z)},
                                          {"sqrt(Z)", sqrt(z)},
                                          {"tan(Z)", tan(z)},
                                          {"tanh(Z)", tanh(z)},
                                          {"Z^-3", pow(z, -3)},
                                          {"Z^(0.5 - im)", pow(z, w)},
                                          {"abs(Z)^3 + arg(Z)*im", {pow(abs(z), 3), arg(z)}}}) {
            std::string written = text;
            while (written.find('Z') != std::string::npos)
                written = replaced(written, "Z", fmt::format("({} + {}*im)", z.real(), z.imag()));
            const std::complex<double> found(evaluate_constant("real(" + written + ")"),
                                             evaluate_constant("imag(" + written + ")"));
            CHECK(std::abs(found - value) < 1e-13 * std::abs(value));
        }
    }
}

TEST_CASE("A table is the function through its values") {
    // The spline reproduces a cubic.
    check_same(
        {R"j("parameters": {"p": 1}, "tables": {"f": {"x": [-2, -1.5, 0.5, 1, 2], "y": [-1.2, -1.1625, 0.4875, 0.9, 1.2], "between": "cubic"}},
                    "equations": {"x": "-p*f(x(t - 1))"})j",
         R"({"x": 0})", R"({"x": 0.3})"},
        {R"j("parameters": {"p": 1}, "equations": {"x": "-p*(x(t - 1) - 0.1*x(t - 1)^3)"})j", R"({"x": 0})",
         R"({"x": 0.3})"});

    std::mt19937 generator(5);
    std::uniform_real_distribution<double> random(0.001, 1);
    FunctionTable noise{"f", {1}, {0.5}};
    double area = 0.5;
    while (noise.x.size() < 1000) {
        const double width = std::pow(random(generator), 2);
        const double value = random(generator);
        area += width * (noise.y.back() + value) / 2;
        noise.x.push_back(noise.x.back() + width);
        noise.y.push_back(value);
    }
    const Model model = Model::parse({{"x", "f(t)"}}, {}, {.tables = {noise}});
    const Simulation found =
        simulate(model, {.history = std::vector<Formula>{{"x", "0"}}, .end = noise.x.back() + 2});
    CHECK_THAT(found.values[0].back(), WithinRel(area + 2 * noise.y.back(), 1e-10));
}

TEST_CASE("A steady branch turns at the knots of a table") {
    const StepResult step =
        last_step(R"j({"parameters": {"p": 0.2}, "tables": {"f": {"x": [0, 1, 2, 3], "y": [0, 2, 0.5, 3]}},
        "equations": {"x": "p - f(x(t - 0.2))"}, "steps": [{"name": "s", "do": "steady", "guess": {"x": 0.1}, "vary": {"p": [0.1, 2.9]}}]})j");
    const Branch& branch = step.branches.at(0);
    CHECK(branch.ends == std::vector{End::bound, End::bound});
    REQUIRE(branch.special.size() == 2);
    CHECK_THAT(branch.special[0].model.parameter("p"), WithinAbs(2, 1e-8));
    CHECK_THAT(branch.special[1].model.parameter("p"), WithinAbs(0.5, 1e-8));
    CHECK(warns(step, "the equations have a kink"));
}

TEST_CASE("floor, ceil and mod are exact at whole numbers, and no pulse is missed") {
    for (const double x : {-3.0, -2.0, -1.5, -1e-20, 0.0, 1.0, 2 - 1e-15, 2.0, 1e9 + 1}) {
        CHECK(evaluate_constant(fmt::format("floor({})", x)) == std::floor(x));
        CHECK(evaluate_constant(fmt::format("ceil({})", x)) == std::ceil(x));
    }
    CHECK(evaluate_constant("mod(-1, 3) + 10*mod(1, -3)") == -18);
    const auto values =
        last_step(simulated(R"j("equations": {"dose": "mod(t, 24) < 0.01", "c": "-c(floor(t))/2"})j",
                            R"("history": {"dose": 0, "c": 1}, "time": [0, 100], "at": [3.5, 100])"))
            .simulation->run.values;
    CHECK_THAT(values[0][1], WithinAbs(0.05, 1e-11));
    CHECK_THAT(values[1][0], WithinAbs(0.75 / 8, 1e-11));
}

TEST_CASE("Outputs are listed, marked and saved as variables are") {
    // The squared radius is p, and the frequency 2 - p.
    const Results results = notation_results(
        R"j({"parameters": {"p": -0.5}, "outputs": {"power": "x^2 + y^2", "change": "x - x(t - 1)", "on": "x > 0"},
        "equations": {"x": "(p - power)*x - (2 - power)*y", "y": "(p - power)*y + (2 - power)*x"}, "steps": [
        {"name": "rest", "do": "steady", "guess": {"x": 0, "y": 0}, "vary": {"p": [-0.5, 1.5]}},
        {"name": "cycles", "do": "periodic", "from": "rest.hopf", "vary": {"p": [-0.5, 1.5]}, "mark": {"period": "2*pi", "max(power)": 0.25, "min(x)": -1.1}},
        {"name": "run", "do": "simulate", "from": "cycles.mark", "near": {"max(power)": 1}, "time": [0, 3], "at": [3]}]})j");
    const auto& marks = results.steps[1].special;
    REQUIRE(marks.size() == 3);
    for (std::size_t k = 0; const double p : {0.25, 1.0, 1.21})
        CHECK_THAT(marks[k++].point.model.parameter("p"), WithinAbs(p, 1e-7));
    const Orbit& orbit = *marks[1].point.orbit();
    check_close(orbit.output_max, {1, 2 * std::sin(0.5), 1}, 1e-7);
    check_close(orbit.output_min, {1, -2 * std::sin(0.5), 0}, 1e-7);
    check_close(orbit.output_l2, {1, std::sqrt(2) * std::sin(0.5), std::sqrt(0.5)}, 1e-7);
    CHECK_THAT(results.steps[2].simulation->run.values.at(2).back(), WithinAbs(1, 1e-6));

    const Scratch folder;
    OutputFolder(folder.path()).save(results);
    CHECK(Transcript(load_results(folder.path())).text() == Transcript(results).text());
}

TEST_CASE("A mark is found on both sides of a turn within one step") {
    const StepResult step =
        last_step(R"j({"parameters": {"p": -1}, "equations": {"x": "1 - (p - 0.013)^2 - x"}, "steps": [
        {"name": "s", "do": "steady", "guess": {"x": 0}, "vary": {"p": [-1, 1]}, "mark": {"x": [0.999999, 2]}}]})j");
    REQUIRE(step.special.size() == 2);
    CHECK_THAT(step.special[0].point.model.parameter("p"), WithinAbs(0.012, 1e-9));
    CHECK_THAT(step.special[1].point.model.parameter("p"), WithinAbs(0.014, 1e-9));
    CHECK(step.warnings == std::vector<std::string>{"No branch reaches the mark x = 2."});
}

TEST_CASE("A range of many decades is stepped logarithmically") {
    // The gain passes pi/2 twice, a millionth of the way along.
    const StepResult step = last_step(
        R"j({"parameters": {"k": 1}, "equations": {"x": "-1.7*exp(-log(k/1e-3)^2)*tanh(x(t - 1)) - 1e-9*x"}, "steps": [
        {"name": "s", "do": "steady", "guess": {"x": 0}, "vary": {"k": [1e-6, 1e3]}}]})j");
    REQUIRE(step.special.size() == 2);
    const double reach = std::sqrt(std::log(1.7 / (std::numbers::pi / 2)));
    CHECK_THAT(step.special[0].point.model.parameter("k"), WithinRel(1e-3 * std::exp(-reach), 1e-7));
    CHECK_THAT(step.special[1].point.model.parameter("k"), WithinRel(1e-3 * std::exp(reach), 1e-7));
    const auto& points = step.branches.at(0).points;
    for (std::size_t i = 1; i < points.size(); ++i)
        CHECK(points[i].model.parameter("k") < 1.6 * points[i - 1].model.parameter("k"));
}

TEST_CASE("Jumps that the state triggers are those made at their times") {
    const std::string model = R"j("equations": {"h''": "-2", "q": "h'(t - 0.25)"})j";
    const std::string start = R"("history": {"h": 1, "q": 0}, "time": [0, 2.4], "at": [1.5, 2.4], "jumps": )";
    const auto triggered =
        last_step(simulated(model, start + R"([{"when": "h", "direction": -1, "set": {"h'": "-h'/2"}}])"));
    const auto timed = last_step(
        simulated(model, start + R"([{"at": 1, "set": {"h'": 1}}, {"at": 2, "set": {"h'": 0.5}}])"));
    for (const int i : {0, 1, 2})
        check_close(triggered.simulation->run.values[i], timed.simulation->run.values[i], 1e-12);

    const auto spikes = last_step(simulated(R"("equations": {"v": "2 - v", "n": "0"})",
                                            R"("history": {"v": 0, "n": 0}, "time": [0, 100],
        "jumps": [{"when": "v - 1", "set": {"v": 0}}, {"when": "v - 0.5", "set": {"n": "n + 1"}}])"));
    CHECK(spikes.simulation->run.values[1].back() ==
          std::floor((100 - std::log(4.0 / 3)) / std::numbers::ln2) + 1);
}

TEST_CASE("Jumps that pile up stop the run") {
    for (const auto& [floor, restitution] : {std::pair(0.0, 0.5), {50.0, 0.9}, {0.0, 0.0}}) {
        const StepResult step = last_step(simulated(
            R"("equations": {"h''": "-2"})",
            fmt::format(
                R"("history": {{"h": {0}}}, "time": [0, 30], "jumps": [{{"when": "h - {1}", "set": {{"h'": "-{2}*h'"}}}}])",
                floor + 1, floor, restitution)));
        check_failure(step, "pile up");
        CHECK(step.simulation->run.end == SimulationEnd::jumps_pile_up);
        CHECK_THAT(step.simulation->run.reached, WithinRel((1 + restitution) / (1 - restitution), 1e-4));
    }
}

TEST_CASE("Mistakes in the notation point into the text") {
    const std::string cells = three_cells;
    check_model(cells + R"("equations": {"u[k]": "@u[k - 1] - u[k]"})",
                "equation for u[k]: at k = 0 the index of u[-1] is out of range");
    check_model(cells + R"("parameters": {"w": [1, 2]}, "equations": {"u[k]": "-@w[k]*u[k]"})",
                "at k = 2 the index of w[2]");
    check_model(cells + R"("equations": {"u[k]": "-@u"})", "u needs 1 index");
    check_model(cells + R"("equations": {"u[k]": "-u[@k/2]"})", "whole number");
    check_model(cells + R"("equations": {"u[k]": "-u[@u[0]]"})", "not constant");
    check_model(cells + R"("equations": {"u[k]": "-u[k]", @"v[j]": "1"})", "j is no index");
    check_model(cells + R"("equations": {"u[k]": "-u[k]", "v": "@k"})", "k is an index");
    check_model(cells + R"j("equations": {"u[k]": "-u[k]'@'(t - 1)"})j", "own order");
    check_model(cells + R"j("define": {"v": "u[0]'@'"}, "equations": {"u[k]": "-u[k] + (k == 1)*v(t - 1)"})j",
                "own order");
    check_model(cells + R"("equations": {"u[k]": "u[k]@'/2"})",
                "Solve the equations for their highest derivatives");
    check_model(cells + R"("equations": {"u[k]": "@im*u[k]"})", "this is complex");
    check_model(cells + R"("parameters": {"A": [[1, 2], @[3]]}, "equations": {"u[k]": "1"})",
                "a list of 2 in each row");
    check_model(cells + R"("tables": {"f": @{"x": [0, 2, 1], "y": [0, 1, 2]}}, "equations": {"u[k]": "1"})",
                "x must rise");
    check_mistake(
        R"({"parameters": {"N": 2}, "indices": {"k": {"from": 1, "to": "N"}}, "equations": {"u[k]": "-u[k]"},
        "steps": [{"name": "s", "do": "steady", "guess": {"u[k]": 0}, "vary": {@"N": [1, 3]}}]})",
        "no step can change it");
    check_mistake(
        "{" + cells +
            R"("equations": {"u[k]": "-u[k]"}, "steps": [{"name": "s", "do": "steady", "guess": @{"u[0]": 0}}]})",
        "lacks u[1] and u[2]");
}

TEST_CASE("An expansion beyond the limits is refused") {
    check_model(R"("indices": {"k": {"from": 0, "to": 1e8}}, "equations": {"u[k]": "@1"})",
                "more than 100000");
    check_model(
        three_cells + std::string(R"j("equations": {"u[k]": "@sum(sum(i*j, i, 0, 9999), j, 0, 9999)"})j"),
        "more than 2000000 symbols");
}
