#include "checks.hpp"
#include "transcript.hpp"

#include <numbers>

using namespace tarry;

namespace {

/// The step "next", written before those that it can start from.
std::string before_hopfs(const std::string& keys) {
    return wright_rest_and(R"({"name": "next", )" + keys + "},\n" + wright_hopfs + ",\n" + wright_cycles);
}

void check_curve(const std::string& keys, const std::string& words) {
    const std::string vary =
        keys.find("vary") == std::string::npos ? R"(, "vary": {"r": [1, 2], "tau": [0.5, 2]})" : "";
    check_mistake(before_hopfs(R"("do": "curve", )" + keys + vary), words);
}

}  // namespace

TEST_CASE("A curve needs a start and two parameters") {
    check_curve(R"("from": "rest.hopf", "vary": @{"r": [1, 2]})", "two parameters for a curve, not 1");
    check_curve(R"("from": "rest.hopf", "vary": @{"r": [1, 2], "tau": [2, 3]})",
                "tau = 1, outside its bounds");
    check_mistake(wright_rest_and(R"(@{"name": "c", "do": "curve", "from": "rest.hopf"})"), "lacks \"vary\"");
    check_mistake(wright_rest_and("@" + replaced(wright_hopfs, R"("from": "rest.hopf", )", "")),
                  "lacks \"from\"");
    check_curve(R"("from": "rest.hopf", "of": @"steady")", "cannot be \"steady\"");
    check_curve(R"("from": "rest.hopf", @"linearisation": "frozen")", "belongs to steady steps");
}

TEST_CASE("A start that has no such curve is refused on reading") {
    check_curve(R"("from": @"rest", "near": {"r": 1})", "an ordinary point of \"rest\" has no curve");
    check_curve(R"("from": @"cycles.mark.1")", "a mark of \"cycles\" has no curve");
    check_curve(R"("from": @"cycles.saddle_node_on_cycle")", "has no curve");
    check_curve(R"("from": @"rest.hopf", "of": "fold")", "Let \"of\" be hopf,");
    check_curve(R"("from": @"hopfs.bautin", "of": "torus")", "be hopf or fold_of_cycles,");
    check_curve(R"("from": @"hopfs.cusp")", "a hopf curve has no points of type \"cusp\"");
    check_curve(R"("from": @"hopfs")", "Add \"near\"");
    check_curve(R"("from": "rest.hopf", "set": @{"tau": 1.5})", "is no bifurcation at the 1.5");
    check_mistake(wright_with(R"({"name": "run", "do": "simulate", "history": {"x": 1}, "time": [0, 1]},)" +
                              replaced(wright_hopfs, "\"rest.hopf\"", "@\"run\"")),
                  "a simulation is no bifurcation");
    check_mistake(before_hopfs(R"("do": "periodic", "from": @"hopfs.bogdanov_takens")"),
                  "mark on a Hopf curve");
}

TEST_CASE("No curve starts from a frozen linearisation") {
    const std::string spec = wright_rest_and(wright_hopfs);
    CHECK_THAT(
        message_for(replaced(spec, R"("do": "steady")", R"("do": "steady", "linearisation": "frozen")")),
        ContainsSubstring("freezes"));
}

TEST_CASE("The points of a curve can be named as starts") {
    for (
        const auto* keys :
        {R"("do": "steady", "from": "hopfs.hopf_hopf.1")",
         R"("do": "periodic", "from": "hopfs.bautin", "vary": {"r": [1, 2]})",
         R"("do": "periodic", "from": "hopfs", "near": {"x": 0, "tau": 1}, "vary": {"r": [1, 2]})",
         R"("do": "simulate", "from": "hopfs.mark.1", "time": [0, 1])",
         R"("do": "curve", "from": "hopfs.bogdanov_takens", "of": "homoclinic", "vary": {"r": [1, 2], "tau": [1, 2]})"})
        CHECK(message_for(before_hopfs(keys)).empty());
}

TEST_CASE("A Hopf curve is followed, and its points start other steps") {
    const Results results = run(parse_spec(wright_rest_and(std::string(wright_hopfs) + R"(,
        {"name": "born", "do": "periodic", "from": "hopfs.mark.1", "vary": {"r": [1, 1.3]}},
        {"name": "beside", "do": "periodic", "from": "hopfs", "near": {"tau": 1}, "vary": {"r": [1, 1.65]}},
        {"name": "state", "do": "steady", "from": "hopfs.mark.1"})")));
    for (const StepResult& step : results.steps) CHECK(step.message.empty());
    const StepResult& hopfs = results.steps.at(1);
    REQUIRE(hopfs.special.size() == 1);
    CHECK(hopfs.special[0].label == "hopfs.mark.1");
    CHECK_THAT(hopfs.special[0].point.model.parameter("r"), WithinRel(std::numbers::pi / 2.5, 1e-8));
    CHECK_THAT(results.steps.at(2).branches.at(0).points.at(0).orbit()->period, WithinRel(5, 1e-6));
    check_read_back(results, Scratch());
}

TEST_CASE("What only the computed start can tell fails the curve step") {
    check_failure(
        last_step(wright_rest_and(replaced(wright_hopfs, "\"mark\"", R"("set": {"r": 1.2}, "mark")"))),
        "is no bifurcation at the 1.2");
    check_failure(last_step(wright_rest_and(replaced(wright_hopfs, "[1, 2]", "[1, 1.5]"))),
                  "outside the bounds");
}

TEST_CASE("A mark on a curve of folds of cycles starts the orbits through it") {
    // With R = x^2 + y^2, the orbits are p + q*R - R^2 = 0, and fold where p = -q^2/4.
    const auto steps = run(parse_spec(R"j({"parameters": {"p": 0.1, "q": 1},
        "define": {"R": "x^2 + y^2", "g": "p + q*R - R^2"}, "equations": {"x": "g*x - y", "y": "g*y + x"}, "steps": [
        {"name": "rest", "do": "steady", "guess": {"x": 0, "y": 0}, "vary": {"p": [-1, 0.1]}},
        {"name": "cycles", "do": "periodic", "from": "rest.hopf", "vary": {"p": [-1, 0.1]}},
        {"name": "folds", "do": "curve", "from": "cycles.fold_of_cycles", "vary": {"p": [-1, 0], "q": [0.9, 1.3]},
         "mark": {"q": 1.2}},
        {"name": "across", "do": "periodic", "from": "folds.mark.1", "vary": {"p": [-1, -0.3]}}]})j"))
                           .steps;
    CHECK_THAT(steps.at(2).special.at(0).point.model.parameter("p"), WithinRel(-0.36, 1e-6));
    CHECK(steps.at(3).branches.at(0).ends == std::vector{End::bound, End::bound});
}
