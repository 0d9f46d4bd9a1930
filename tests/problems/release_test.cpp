// first_release/ was written by release 8cba89e, and must never be written again.
#include "testing.hpp"
#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/linearisation.hpp>
#include <tarry/problems/folder.hpp>
#include <tarry/problems/named.hpp>

#include <numbers>

using namespace tarry;

namespace {

constexpr double critical = std::numbers::pi / 2;

const StepResult& saved(const std::string& name) {
    static const Results results =
        load_results(std::filesystem::path(FORMAT_1_FOLDER).parent_path() / "first_release");
    const StepResult* step = find_named(results.steps, name);
    REQUIRE(step != nullptr);
    REQUIRE(step->status == Status::ok);
    return *step;
}

const Point& point_in(const StepResult& step, const std::string& label) {
    const auto found = std::ranges::find(step.special, label, &LabelledPoint::label);
    REQUIRE(found != step.special.end());
    return found->point;
}

}  // namespace

TEST_CASE("Every kind of step of the first release opens") {
    CHECK_THAT(point_in(saved("rest"), "rest.hopf.1").model.parameter("r"), WithinRel(critical, 1e-8));
    CHECK_THAT(point_in(saved("hopfs"), "hopfs.mark.1").model.parameter("tau"),
               WithinRel(critical / 1.7, 1e-8));
    CHECK_THAT(point_in(saved("cycles"), "cycles.mark.1").orbit()->period, WithinAbs(4, 0.03));
    // By steps, 1 + x = 1.5 exp(-t/2) up to t = 1.
    const Simulation& run = saved("run").simulation.value().run;
    CHECK_THAT(run.values.at(0).at(1), WithinAbs(1.5 * std::exp(-0.5) - 1, 1e-7));
    CHECK(run.lyapunov.size() == 1);
    CHECK(saved("out").manifold.value().trajectories.size() == 2);
    CHECK(saved("chart").runs.at(0).branches.at(0).points.at(0).unstable == 0);
    CHECK(saved("chart").runs.at(2).branches.at(0).points.at(0).unstable == 2);
    CHECK(saved("all").branches.size() == 2);
}

TEST_CASE("The solutions of the first release can be continued") {
    const Options onwards{.vary = {{"r", 1.5, 1.7}}};
    const auto last_period = [&](const auto& start) {
        const Branch branch = follow(start, onwards);
        const auto end = std::ranges::max_element(
            branch.points, {}, [](const Point& point) { return point.model.parameter("r"); });
        CHECK(end->model.parameter("r") == 1.7);
        return end->orbit()->period;
    };
    const Point& orbit = point_in(saved("cycles"), "cycles.mark.1");
    const double period = last_period(orbit);
    CHECK_THAT(last_period(orbit_from(point_in(saved("rest"), "rest.hopf.1"))), WithinRel(period, 1e-7));
    CHECK_THAT(last_period(orbit_from(point_in(saved("all"), "all.hopf.1"))), WithinRel(period, 1e-7));
    CHECK(floquet_mode(orbit, 0).multiplier == orbit.orbit()->multipliers.at(0));

    const Start along_curve = curves_from(point_in(saved("hopfs"), "hopfs.mark.1")).at(0);
    for (const Point& point : follow(along_curve, {.vary = {{"r", 1, 3}, {"tau", 0.5, 2}}}).points)
        CHECK_THAT(point.model.parameter("r") * point.model.parameter("tau"), WithinRel(critical, 1e-7));

    const auto& [model, run] = saved("run").simulation.value();
    const Simulation rest = simulate(model, {.history = run.last_stretch, .end = 2});
    const Simulation whole = simulate(model, {.history = std::vector<Formula>{{"x", "0.5"}}, .end = 8});
    CHECK_THAT(rest.values.at(0).back(), WithinAbs(whole.values.at(0).back(), 1e-6));
}
