#include "checks.hpp"
#include "transcript.hpp"
#include <tarry/problems/running/workers.hpp>

#include <atomic>

using namespace tarry;

namespace {

std::string exploring(const std::string& keys, const std::string& later_steps = "") {
    return wright_with(R"({"name": "all", "do": "explore", "guess": {"x": 0}, )" + keys + "}" + later_steps);
}

/// Two of its Hopf points repeat the orbits of the others.
const char* const many_hopf_points = R"j({"parameters": {"a": 0.5},
    "define": {"g": "sin(a) - x^2 - y^2"}, "equations": {"x": "g*x - y", "y": "g*y + x"}, "steps": [
    {"name": "all", "do": "explore", "guess": {"x": 0, "y": 0}, "vary": {"a": [-1, 23]}, "budget": 200}]})j";

Results run_with(const Spec& spec, Couriers::Send send) {
    return run(spec, spec.steps, {}, Workers{.couriers = {5, std::move(send)}}, {});
}

}  // namespace

TEST_CASE("An exploration holds steady states and orbits, and later steps take the points that suit them") {
    const Results results = run(parse_spec(exploring(R"("vary": {"r": [1, 1.7]}, "mark": {"r": 1.65})", R"(,
        {"name": "state", "do": "steady", "from": "all.mark"},
        {"name": "orbit", "do": "periodic", "from": "all.mark"},
        {"name": "long", "do": "periodic", "from": "all", "near": {"period": 10}})")));
    const StepResult& all = results.steps.at(0);
    REQUIRE(all.branches.size() == 2);
    CHECK(all.branches[1].kind == BranchKind::periodic);
    CHECK(all.unexplored.empty());
    for (const StepResult& step : results.steps) CHECK(step.warnings.empty());
    CHECK(results.steps.at(1).branches.at(0).points.size() == 1);
    CHECK(results.steps.at(2).branches.at(0).points.at(0).model.parameter("r") == 1.65);
    CHECK(results.steps.at(3).branches.at(0).points.at(0).model.parameter("r") == 1.7);
    check_read_back(results, Scratch());
}

TEST_CASE("Branches and explorations give the same on any number of threads") {
    // Two of the four Hopf points repeat the orbits of the others, and the budget runs out among them.
    const Spec spec = parse_spec(R"j({"parameters": {"a": 0.5},
        "define": {"g": "sin(a) - x^2 - y^2"}, "equations": {"x": "g*x - y", "y": "g*y + x"}, "steps": [
        {"name": "rest", "do": "steady", "guess": {"x": 0, "y": 0}, "vary": {"a": [-1, 10]}},
        {"name": "cycles", "do": "periodic", "from": "rest.hopf", "vary": {"a": [-1, 10]}},
        {"name": "all", "do": "explore", "guess": {"x": 0, "y": 0}, "vary": {"a": [-1, 23]}, "budget": 200}]})j");
    const Results results = run(spec, spec.steps, {}, 4);
    CHECK(results.steps.at(1).branches.size() == 2);
    CHECK_FALSE(results.steps.at(2).unexplored.empty());
    const bool same =
        Transcript(untimed(results)).text() == Transcript(untimed(run(spec, spec.steps, {}, 1))).text();
    CHECK(same);
}

TEST_CASE("An exploration gives the same when its branches are sent away") {
    const char* const plane =
        R"j({"parameters": {"r": 1, "tau": 1}, "equations": {"x": "-r*x(t - tau)*(1 + x)"},
        "outputs": {"y": "x^2"}, "steps": [{"name": "all", "do": "explore", "guess": {"x": 0}, "roots": 3,
        "vary": {"r": [1, 1.8], "tau": [0.8, 1.2]}, "mark": {"r": 1.7}}]})j";
    const char* const in_frame = R"j({"parameters": {"mu": 0.5, "tau": 9}, "complex": ["z"],
        "symmetry": {"rotate": ["z"]}, "equations": {"z": "(mu + im - abs(z)^2)*z + 0.3*z(t - tau)"}, "steps": [
        {"name": "all", "do": "explore", "guess": {"z": 0}, "vary": {"mu": [-0.5, 0.6]}, "depth": 1}]})j";
    for (const char* text : {many_hopf_points, plane, in_frame}) {
        CAPTURE(text);
        const Spec spec = parse_spec(text);
        const Model elsewhere = parse_spec(text).model;
        std::atomic<int> sent = 0;
        const Results results = run_with(spec, [&](const std::string& errand, const auto& /*is_wanted*/) {
            ++sent;
            return run_errand(elsewhere, errand);
        });
        CHECK(sent > 1);
        const bool same =
            Transcript(untimed(results)).text() == Transcript(untimed(run(spec, spec.steps, {}, 1))).text();
        CHECK(same);
    }
}

TEST_CASE("A branch that does not come back interrupts an exploration, and a damaged one fails it") {
    const Spec spec = parse_spec(many_hopf_points);
    const StepResult lost = run_with(spec, [](const auto&...) { return std::nullopt; }).steps.at(0);
    CHECK(lost.status == Status::interrupted);
    CHECK(lost.branches.at(0).ends == std::vector(2, End::bound));
    CHECK_FALSE(lost.unexplored.empty());

    const auto cut_short = [&](const std::string& errand, const auto& /*is_wanted*/) {
        return run_errand(spec.model, errand).substr(0, 1000);
    };
    CHECK_THAT(run_with(spec, cut_short).steps.at(0).message, Catch::Contains("damaged"));
}

TEST_CASE("What an exploration leaves is listed by label") {
    const auto step = last_step(exploring(R"("vary": {"r": [1, 1.7]}, "depth": 0)"));
    REQUIRE(step.unexplored.size() == 1);
    CHECK(step.unexplored[0].label == "all.hopf.1");
    CHECK(step.unexplored[0].kind == BranchKind::periodic);
}

TEST_CASE("An exploration's search finds branches that do not reach the parameter's own value") {
    // A circle of steady states for p between 2 and 4, and perhaps a line of them at x = 3.
    const auto with_factor = [](const std::string& factor) {
        return last_step(
            R"j({"parameters": {"p": 1.9}, "equations": {"x": "(x(t - 0.01)^2 + (p - 3)^2 - 1)*)j" + factor +
            R"j("}, "steps": [
            {"name": "all", "do": "explore", "search": {"x": [-4, 4]}, "vary": {"p": [1.9, 3.9]}}]})j");
    };
    CHECK(with_factor("(x - 3)").branches.size() == 2);
    const StepResult circle = with_factor("1");
    CHECK(circle.branches.size() == 1);
    CHECK(circle.warnings ==
          std::vector<std::string>{
              "No branch has anything stable for p from 1.9 to 2. Runs grew without bound."});
}

TEST_CASE("Regions, attractors and both kinds of curve of branch points are read back") {
    const Results results =
        run(parse_spec(R"j({"parameters": {"a": -0.2, "b": 1}, "define": {"g": "a - x^2 - y^2"},
        "equations": {"x": "g*x - y", "y": "g*y + x", "z": "(2*x^2 - b)*z + z^3"}, "steps": [
        {"name": "all", "do": "explore", "guess": {"x": 0, "y": 0, "z": 0}, "within": {"z": ["-inf", "inf"]},
         "vary": {"a": [-0.5, 2], "b": [-0.4, 1.5]}}]})j"));
    const StepResult& all = results.steps.at(0);
    for (const BranchKind kind : {BranchKind::branch_point, BranchKind::branch_point_of_cycles})
        CHECK(std::ranges::count(all.branches, kind, &Branch::kind) == 1);
    CHECK(all.regions.size() == 3);
    CHECK_FALSE(all.attractors.empty());
    CHECK_THAT(all.searched, Catch::Contains("lines across the box"));
    check_read_back(results, Scratch());
}

TEST_CASE("Mistakes in an exploration are placed and named") {
    check_mistake(exploring(R"("vary": {"r": [1, 2]}, "within": {@"y": [0, "inf"]})"), "variable");
    check_mistake(exploring(R"("vary": @{})"), "one or two parameters, not 0");
    check_mistake(exploring(R"("vary": {"r": [1, 2]}, "depth": @-1)"), "a whole number");
    check_mistake(wright_with(R"(@{"name": "all", "do": "explore", "guess": {"x": 0}})"), "lacks \"vary\"");
    check_mistake(
        exploring(R"("vary": {"r": [1, 2]})", R"(, {"name": "s", "do": "steady", "from": @"all.bautin"})"),
        "no points of type");
    check_mistake(
        exploring(R"("vary": {"r": [1, 2]})", R"(, {"name": "s", "do": "steady", "from": @"all.torus"})"),
        "cannot start from the orbits");
}
