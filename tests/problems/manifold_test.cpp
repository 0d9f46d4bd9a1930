#include "checks.hpp"
#include "transcript.hpp"
#include <tarry/problems/running/coarsening.hpp>

using namespace tarry;

namespace {

/// Of the steady states -1, 0 and 1, the middle one is a saddle.
std::string manifold_with(const std::string& keys) {
    return cubic_with(R"({"name": "three", "do": "steady", "search": {"x": [-2, 2]}}, )"
                      R"({"name": "out", "do": "manifold", "from": "three")" +
                      keys + "}");
}

}  // namespace

TEST_CASE("A manifold starts from the one saddle, and is saved with its ends and its section") {
    const Results results = run(parse_spec(manifold_with(R"(, "section": {"when": "x^2 - 0.25"})")));
    const Manifold& manifold = results.steps.back().manifold.value();
    REQUIRE(manifold.trajectories.size() == 2);
    CHECK_THAT(manifold.trajectories[0].values.at(0).back(), WithinAbs(1, 1e-3));
    CHECK_THAT(manifold.trajectories[1].values.at(0).back(), WithinAbs(-1, 1e-3));
    CHECK_THAT(manifold.section.values.at(0).at(0), WithinAbs(0.5, 1e-6));

    const Scratch folder;
    check_read_back(results, folder);
    CHECK_THAT(folder.read("results.json"),
               ContainsSubstring(R"("end": {"x":-)") || ContainsSubstring(R"("end":{"x":-)"));
    CHECK(folder.read("out.side2.csv").starts_with("t,x\n0,"));
    CHECK(folder.read("out.section.csv").starts_with("t,x\n"));
}

TEST_CASE("A manifold's saddle is carried by set, and its runs last as long as asked") {
    const Manifold manifold =
        last_step(manifold_with(R"(, "set": {"p": 0.099}, "duration": 2)")).manifold.value();
    CHECK_THAT(manifold.saddle.steady()->state[0], WithinAbs(-0.1, 1e-8));
    CHECK(manifold.trajectories.at(0).reached == 2);
}

TEST_CASE("A run that is only drawn keeps its shape in far fewer polynomials") {
    const auto step = last_step(wright_with(
        R"({"name": "run", "do": "simulate", "set": {"r": 2}, "history": {"x": 1e-6}, "time": [0, 150],
            "method": "dop853"})"));
    const DenseSolution& fine = step.simulation.value().run.last_stretch;
    const DenseSolution coarse = running::coarsened(fine);
    CHECK(coarse.mesh.size() * 5 < fine.mesh.size());
    CHECK(coarse.mesh.back() == fine.mesh.back());
    for (int i = 0; i < 400; ++i) {
        const double time = 0.37 * i;
        CHECK_THAT(coarse(0, time), WithinAbs(fine(0, time), time < 5 ? 1e-9 : 5e-4));
    }
}

TEST_CASE("A manifold that cannot be had is refused") {
    check_failure(last_step(manifold_with(R"(, "near": {"x": 1})")), "unstable");
    check_mistake(manifold_with(R"(, "section": {"when": "@y"})"), "unknown name");
    check_mistake(manifold_with(R"(, @"runs": 3)"), "Add \"section\"");
    check_mistake(manifold_with(R"(, "duration": @0)"), "greater than zero");
    check_mistake(cubic_with(R"(@{"name": "out", "do": "manifold"})"), "lacks \"from\"");
    check_mistake(cubic_with(R"({"name": "run", "do": "simulate", "history": {"x": 1}, "time": [0, 1]}, )"
                             R"({"name": "out", "do": "manifold", "from": @"run"})"),
                  "does not end on a saddle");
}
