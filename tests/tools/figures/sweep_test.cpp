#include "made_up.hpp"
#include "testing.hpp"
#include <tarry/tools/figures/lyapunov.hpp>
#include <tarry/tools/figures/orbit_diagram.hpp>
#include <tarry/tools/figures/stability.hpp>

#include <cmath>

using namespace tarry;
using namespace tarry::drawing;
using namespace made_up;

namespace {

StepResult failed_cell() {
    return {.status = Status::failed};
}

StepResult steady_cell(int unstable) {
    static const Model shared_model = model();
    return single_step("", {steady(1, 1, unstable, shared_model)});
}

StepResult simulated_cell(const Simulation& run) {
    static const Model shared_model = model();
    return {.simulation = Simulated{shared_model, run}};
}

}  // namespace

TEST_CASE("a stability chart merges equal cells, and hatches those that failed") {
    const Results drawn = results({sweep(100, 100, [](double gamma, double m) {
        return gamma == 7 && m == 9 ? failed_cell() : steady_cell(gamma < 50 ? 0 : 2);
    })});
    const Chart chart = stability_chart(drawn, {}).value();
    REQUIRE(texts_of(chart.legend) == Names{"stable", "2 unstable", "failed"});
    CHECK(chart.regions[1].polygons == std::vector<Polyline>{corners_of({49.5, -0.5, 99.5, 99.5})});
    CHECK(chart.regions[2].polygons == std::vector<Polyline>{corners_of({6.5, 8.5, 7.5, 9.5})});
    CHECK(chart.regions[2].fill.hatched);
    CHECK(render(chart).size() < 10'000);
    CHECK(file_names(drawn) == Names{"stability-grid.svg"});
}

TEST_CASE("high counts share a colour, and a cell of several solutions shows the least unstable") {
    StepResult grid = sweep(12, 1, [](double gamma, double) { return steady_cell(static_cast<int>(gamma)); });
    grid.runs[0] = single_step("", {steady(0, 1), steady(0, 2, 1), steady(0, 3)});
    grid.runs[1] = single_step("", {steady(1, 1, 3), steady(1, 2)});
    const Names legend = texts_of(stability_chart(results({grid}), {}).value().legend);
    REQUIRE(legend.size() == 9);
    CHECK(Names{legend[0], legend[1], legend[8]} == Names{"several stable", "stable", "8 or more unstable"});
}

TEST_CASE("in one parameter the count is a height, and cells that were not reached are marked") {
    StepResult grid = sweep(4, 0, [](double gamma, double) { return steady_cell(gamma < 1 ? 0 : 2); });
    grid.status = Status::interrupted;
    grid.runs.pop_back();
    const Chart chart = stability_chart(results({grid}), {}).value();
    REQUIRE(texts_of(chart.legend) == Names{"stable", "unstable", "failed or not reached"});
    const Polyline& bar = chart.regions[1].polygons.at(0);
    CHECK(length(0.5 * (bar[0] + bar[2]) - Xy{1.5, 2}) < 1e-12);
    CHECK(file_names(results({grid})) == Names{"stability-grid.svg", "orbit-diagram-grid.svg"});
}

TEST_CASE("without a section an orbit diagram shows the solutions, or the special points") {
    const Results orbits = results({sweep(2, 0, [](double gamma, double) {
        return single_step("", {orbit(gamma, 1.0, 2.0, gamma > 0 ? 1 : 0)});
    })});
    const Chart chart = orbit_diagram_chart(orbits, {}).value();
    CHECK(texts_of(chart.legend) == Names{"stable", "unstable"});
    CHECK(chart.clouds.at(1).points == Polyline{{1, 1}, {1, 2}});
    const Results branches =
        results({sweep(2, 0, [](double, double) { return hopf_bifurcation().steps[0]; })});
    CHECK(texts_of(orbit_diagram_chart(branches, {}).value().legend) == Names{"Hopf point"});
}

TEST_CASE("a hundred thousand dots give a modest file") {
    const Results drawn = results({sweep(500, 0, [](double gamma, double) {
        Simulation run{.values = {{}}};
        for (int i = 0; i < 200; ++i) run.values[0].push_back(gamma * std::sin(i * (i + gamma)));
        return simulated_cell(run);
    })});
    CHECK(render(orbit_diagram_chart(drawn, {}).value()).size() < 400'000);
}

TEST_CASE("a map of exponents gives each sign its own scale, and zero no colour of either") {
    const std::vector<double> exponents{-0.5, 1e-4, 0.08};
    const auto cell = [&](double gamma, double m) {
        return m > 0 ? failed_cell() : simulated_cell({.lyapunov = {exponents[static_cast<int>(gamma)], -9}});
    };
    const Chart map = lyapunov_chart(results({sweep(3, 2, cell)}), {}).value();
    const ColourBar& bar = map.colour_bar.value();
    CHECK(utf8(joined(bar.labels)) == "−0.5, −0.25, 0, 0.04, 0.08");
    REQUIRE(map.regions.size() == 4);
    for (std::size_t i = 0; i < 3; ++i)
        CHECK(map.regions[i].fill.colour == bar.bands[i * (bar.bands.size() / 2)]);
    CHECK(lyapunov_chart(results({sweep(3, 0, cell)}), {}).value().curves.back().points ==
          Polyline{{0, -0.5}, {1, 1e-4}, {2, 0.08}});
}

TEST_CASE("points on a map have their labels") {
    Chart chart = stability_chart(results({sweep(10, 10,
                                                 [](double gamma, double m) {
                                                     return steady_cell(static_cast<int>(gamma + m) % 2);
                                                 })}),
                                  {})
                      .value();
    chart.markers = {{.place = {2, 2}, .label = words("BT1")},
                     {.place = {6, 6}, .label = words("1:4"), .minor = true}};
    const std::string svg = render(chart);
    CHECK(svg.find(">BT1</text>") != std::string::npos);
    CHECK(svg.find(">1:4</text>") != std::string::npos);
}
