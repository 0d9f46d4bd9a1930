#include "made_up.hpp"
#include "testing.hpp"
#include <tarry/tools/figures/profiles.hpp>
#include <tarry/tools/figures/spectrum.hpp>

#include <algorithm>

using namespace tarry;
using namespace tarry::drawing;
using namespace made_up;

TEST_CASE("a profile keeps a spike that is far narrower than a pixel") {
    Point spiky = orbit(1, 0, 7);
    std::get<Orbit>(spiky.solution).profile = {{0, 0.3, 0.300001, 1}, 2, {0, 0, 0, 7, 0, 0, 0}};
    const Chart chart = profiles_chart(results({single_step("spike", {spiky})}), {}).value();
    REQUIRE(chart.curves.size() == 1);
    CHECK_THAT(std::ranges::max(chart.curves.front().points, {}, &Xy::y).y, WithinRel(7, 1e-6));
    CHECK(chart.curves.front().points.back().x == 3);
}

TEST_CASE("profiles of very different periods share a scaled time") {
    const Chart chart =
        profiles_chart(results({single_step("two", {orbit(1, 0, 1), orbit(2, 0, 1, 0, 300)})}), {}).value();
    CHECK(utf8(chart.x.name) == "t / period");
    CHECK(utf8(chart.legend.at(1).text) == "γ = 2, period 300");
}

TEST_CASE("a step stands for its special points, or else for a few along its branch") {
    CHECK(utf8(profiles_chart(hopf_bifurcation(), {.of = {"cycles"}}).value().subtitle) ==
          "Periodic orbit: cycles M1, γ = 1.5, period 3");

    std::vector<Point> points;
    for (int i = 0; i <= 41; ++i) points.push_back(orbit(i, -i, i));
    const Chart chart =
        profiles_chart(results({branch_step("cycles", points, {End::hopf, End::bound})}), {}).value();
    REQUIRE(chart.legend.size() == 5);
    CHECK(utf8(chart.legend.front().text) == "γ = 1, period 3");
    CHECK(utf8(chart.legend.back().text) == "γ = 41, period 3");
}

TEST_CASE("a label names one special point, and a type names each") {
    std::vector<Point> points;
    for (int i = 1; i <= 12; ++i) points.push_back(special(PointType::mark, orbit(i, 0, 1)));
    const Results marked = results({branch_step("cycles", points)});
    CHECK(profiles_chart(marked, {.of = {"cycles.mark.1"}}).value().curves.size() == 1);
    CHECK_THAT(utf8(profiles_chart(marked, {.of = {"cycles.mark"}}).value().subtitle),
               ContainsSubstring("7 of 12 shown"));
}

TEST_CASE("roots are shown with the imaginary axis, and the unstable ones are filled") {
    Point point = steady(1, 1, 1);
    std::get<SteadyState>(point.solution).roots = {0.5, -2};
    const Chart chart = roots_chart(results({single_step("rest", {point})}), {}).value();
    REQUIRE(chart.markers.size() == 2);
    CHECK(chart.markers[0].glyph.fill == chart.markers[0].glyph.outline);
    CHECK(chart.markers[1].glyph.fill == no_fill);
    CHECK(roots_chart(results({single_step("stable", {steady(1, 1)})}), {}).value().x.extent.holds(0));
}

TEST_CASE("a huge multiplier stands at the edge with its value") {
    Point point = orbit(1, 0, 1, 1);
    std::get<Orbit>(point.solution).multipliers = {-2.5e21, 0.1};
    const Chart chart = multipliers_chart(results({single_step("saddle", {point})}), {}).value();
    CHECK(chart.equal_aspect);
    CHECK(chart.x.extent.span() < 5);
    const Marker& huge = chart.markers.front();
    CHECK(Extent{chart.x.extent.low, -1.5}.holds(huge.place.x));
    CHECK(utf8(huge.label) == "−2.5×1021");
}
