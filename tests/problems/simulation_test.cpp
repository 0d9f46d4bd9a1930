#include "scratch.hpp"
#include "specs.hpp"
#include "testing.hpp"
#include <tarry/problems/folder.hpp>
#include <tarry/problems/run.hpp>

#include <cmath>

using namespace tarry;

namespace {

/// Its solution from the history cos(pi*t/2) is that same function.
std::string cosine_with(const std::string& steps) {
    return R"j({"equations": {"u": "-pi/2*u(t - 1)"}, "steps": [)j" + steps + "]}";
}

constexpr const char* cosine_run = R"j({"name": "run", "do": "simulate", "history": {"u": "cos(pi*t/2)"},
    "time": [0, 14], "every": 2, "section": {"when": "u", "direction": -1, "record": ["u(t - 1)", "max(u, 2)"], "after": 2}})j";

/// The speed of the threshold falls to zero at t = 3.
constexpr const char* stalling = R"j({"delays": {"tau": {"speed": "v", "distance": 1}},
    "equations": {"v": "-1", "x": "-x(t - tau)"}, "steps": [
    {"name": "run", "do": "simulate", "history": {"v": 3, "x": 1}, "time": [0, 10], "at": [0, 1, 9], "lyapunov": 1},
    {"name": "rest", "do": "steady", "from": "run"}]})j";

Results results_of(const std::string& text) {
    return run(parse_spec(text));
}

const Simulation& last_run(const Results& results) {
    const StepResult& step = results.steps.back();
    CAPTURE(step.message);
    REQUIRE(step.status == Status::ok);
    return step.simulation.value().run;
}

void check_values(const std::vector<double>& values, const std::vector<double>& expected) {
    REQUIRE(values.size() == expected.size());
    for (std::size_t i = 0; i < values.size(); ++i) CHECK_THAT(values[i], WithinAbs(expected[i], 1e-6));
}

}  // namespace

TEST_CASE("A simulation gives its outputs and its section") {
    const Results results = results_of(cosine_with(cosine_run));
    const Simulation& found = last_run(results);
    check_values(found.times, {0, 2, 4, 6, 8, 10, 12, 14});
    check_values(found.values.at(0), {1, -1, 1, -1, 1, -1, 1, -1});
    check_values(found.section.times, {5, 9, 13});
    check_values(found.section.values.at(0), {1, 1, 1});
}

TEST_CASE("A simulation takes time dependence, set, initial values and jumps") {
    const Results results = results_of(R"j({"parameters": {"dose": 1}, "equations": {"u": "2*t"}, "steps": [
        {"name": "run", "do": "simulate", "set": {"dose": 10}, "history": {"u": 5}, "initial": {"u": 0},
         "time": [0, 3], "at": [1, 3], "jumps": [{"at": 2, "set": {"u": "u + dose"}}]}]})j");
    check_values(last_run(results).values.at(0), {1, 19});
}

TEST_CASE("A simulation takes its method, step and tracking from the spec") {
    const Results results = results_of(cosine_with(R"({"name": "run", "do": "simulate", "history": {"u": 1},
        "time": [0, 2], "method": "FCRK1", "step": 0.25, "breaking_points": false})"));
    const Simulation& found = last_run(results);
    CHECK(found.statistics.steps == 8);
    CHECK(found.statistics.evaluations < 2 * found.statistics.steps + 4);
    CHECK(found.breaking_points.empty());
}

TEST_CASE("A spec names an approximation of breaking points, and results say how a stiff run was solved") {
    const Results line = results_of(R"j({"equations": {"u": "-u(t - 1 - u/4)"}, "steps": [{"name": "run",
        "do": "simulate", "history": {"u": 1}, "time": [0, 1.5], "step": 0.3, "breaking_points": "line"}]})j");
    check_values({last_run(line).breaking_points.at(0).time}, {1});

    const Scratch folder;
    OutputFolder(folder.path()).save(results_of(R"j({"equations": {"u": "1e6*(cos(t) - u)"}, "steps": [
        {"name": "run", "do": "simulate", "history": {"u": 1}, "time": [0, 10]}]})j"));
    const Results loaded = load_results(folder.path());
    CHECK(last_run(loaded).statistics.switches == 1);
    CHECK(last_run(loaded).statistics.implicit_steps > 100);
}

TEST_CASE("A run that cannot go on fails, keeps what it has, and seeds nothing") {
    const Results results = results_of(stalling);
    const StepResult& step = results.steps.front();
    CHECK(step.status == Status::failed);
    CHECK_THAT(step.message, ContainsSubstring("speed"));
    check_values(step.simulation.value().run.values.at(0), {3, 2});
    CHECK_THAT(results.steps.back().message, ContainsSubstring("which failed"));
}

TEST_CASE("An interrupted run keeps what it has") {
    double reached = 0;
    const Watcher watcher{.time_reached = [&](const Step& /*step*/, double time) { reached = time; },
                          .interrupted = [&] { return reached > 0; }};
    const auto text =
        cosine_with(R"({"name": "run", "do": "simulate", "history": {"u": 1}, "time": [0, 1e7]})");
    const StepResult step = run(parse_spec(text), watcher).steps.front();
    CHECK(step.status == Status::interrupted);
    CHECK(step.simulation.value().run.times.back() >= reached);
}

TEST_CASE("A run that is carried on agrees with one made in one piece") {
    const std::string first =
        R"({"name": "a", "do": "simulate", "set": {"r": 2}, "history": {"x": 0.5}, "tolerance": 1e-10, )";
    const Results whole = results_of(wright_with(first + R"("time": [0, 9], "at": 9})"));
    const auto halves_at = [&](const std::string& split) {
        const std::string second =
            R"({"name": "b", "do": "simulate", "from": "a", "tolerance": 1e-10, "at": 9, )";
        return results_of(wright_with(first + "\"time\": [0, " + split + "]}, " + second + "\"time\": [" +
                                      split + ", 9]}"));
    };
    for (const char* split : {"0.4", "4.5"})
        check_values(last_run(halves_at(split)).values.at(0), last_run(whole).values.at(0));
}

TEST_CASE("A leap of time between two runs is told if the equations feel it") {
    const Results results = results_of(R"j({"equations": {"u": "sin(t) - u"}, "steps": [
        {"name": "a", "do": "simulate", "history": {"u": 0}, "time": [0, 1]},
        {"name": "b", "do": "simulate", "from": "a", "time": [0, 1]}]})j");
    CHECK_THAT(results.steps.back().warnings.at(0), ContainsSubstring("leaps from t = 1"));
}

TEST_CASE("A run from an orbit stays on it, with that orbit's parameters") {
    const Results results = results_of(wright_rest_and(
        std::string(wright_cycles) +
        R"(, {"name": "run", "do": "simulate", "from": "cycles.mark.1", "time": [5, 12], "at": 12})"));
    const Orbit& orbit = *results.steps.at(1).special.at(0).point.orbit();
    check_values(last_run(results).values.at(0), {orbit.profile(0, 7 / orbit.period - 1)});
    CHECK(results.steps.back().simulation->model.parameter("r") == 1.65);
}

TEST_CASE("A run from steady states needs one of them") {
    const std::string steps = R"({"name": "all", "do": "steady", "search": {"x": [-2, 2]}},
        {"name": "run", "do": "simulate", "from": "all", "time": [0, 5], "at": 5)";
    CHECK_THAT(results_of(cubic_with(steps + "}")).steps.back().message,
               ContainsSubstring("names 3 solutions"));
    check_values(last_run(results_of(cubic_with(steps + R"(, "near": {"x": -2}})"))).values.at(0), {-1});
}

TEST_CASE("A seeded step carries the solution to the values that it sets") {
    const Results results =
        results_of(cubic_with(R"({"name": "run", "do": "simulate", "history": {"x": 0.1}, "time": [0, 30]},
        {"name": "rest", "do": "steady", "from": "run", "set": {"p": 6}})"));
    check_values(results.steps.back().branches.at(0).points.at(0).steady()->state, {2});
}

TEST_CASE("Simulations read back exactly") {
    for (const std::string& text : {cosine_with(cosine_run), std::string(stalling)}) {
        const Results results = results_of(text);
        const Scratch first;
        const Scratch second;
        OutputFolder(first.path()).save(results);
        const Results loaded = load_results(first.path());
        OutputFolder(second.path()).save(loaded);
        REQUIRE(first.names() == second.names());
        for (const std::string& name : first.names()) CHECK(first.read(name) == second.read(name));

        const Simulation& before = results.steps.front().simulation.value().run;
        const Simulation& after = loaded.steps.front().simulation.value().run;
        CHECK(after.end == before.end);
        CHECK(after.values == before.values);
        CHECK(after.threshold_residual == before.threshold_residual);
        CHECK(after.last_stretch.mesh == before.last_stretch.mesh);
        CHECK(after.last_stretch.coefficients == before.last_stretch.coefficients);
    }
}

TEST_CASE("A simulation has tables, and damage to its record is found") {
    const Scratch folder;
    OutputFolder(folder.path()).save(results_of(cosine_with(cosine_run)));
    CHECK(folder.read("run.series.csv").starts_with("t,u\n0,1\n2,"));
    CHECK(folder.read("run.section.csv").starts_with("t,u(t - 1),\"max(u, 2)\"\n"));

    const std::string dense = *folder.names().lower_bound("run.dense-");
    folder.write(dense, replaced(folder.read(dense), "\"coefficients\": [", "\"coefficients\": [0,"));
    CHECK_THROWS_WITH(load_results(folder.path()), ContainsSubstring("does not fit its mesh"));
}
