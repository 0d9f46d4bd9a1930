#include "made_up.hpp"
#include "testing.hpp"
#include <tarry/problems/run.hpp>
#include <tarry/tools/figures/drawing/cube.hpp>
#include <tarry/tools/figures/embedding.hpp>
#include <tarry/tools/figures/figures.hpp>
#include <tarry/tools/figures/path.hpp>
#include <tarry/tools/figures/section.hpp>
#include <tarry/tools/figures/series.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

using namespace tarry;
using namespace tarry::drawing;
using std::numbers::pi;

namespace {

/// A run whose solution is cos(pi*t/2).
Results cosine(const std::string& keys = R"("time": [0, 40])") {
    return run(parse_spec(R"j({"equations": {"u": "-pi/2*u(t - 1)"}, "steps": [
        {"name": "run", "do": "simulate", "history": {"u": "cos(pi*t/2)"}, )j" +
                          keys + "}]}"));
}

template <class Error>
double largest(const std::vector<Xy>& points, Error error) {
    REQUIRE_FALSE(points.empty());
    double worst = 0;
    for (const Xy point : points) worst = std::max(worst, std::abs(error(point)));
    return worst;
}

/// As if the run had made a million steps, with a spike in one of them.
Results long_run() {
    constexpr int steps = 1'000'000;
    Results results =
        cosine(R"j("time": [0, 40], "section": {"when": "u", "record": ["u(t - 1)", "u(t - 2)"]})j");
    Simulation& made = results.steps.front().simulation->run;
    made = {.reached = steps, .values = {{}}, .section = {.values = {{}, {}}}, .longest_delay = 1};
    for (int i = 0; i <= steps; ++i) {
        made.times.push_back(i);
        made.values[0].push_back(i == 1234 ? 9 : std::sin(0.2 * i) + std::sin(0.2 * pi * i));
        if (i % 10 != 0) continue;
        made.section.times.push_back(i);
        made.section.values[0].push_back(std::sin(i));
        made.section.values[1].push_back(std::sin(std::numbers::sqrt2 * i));
    }
    return results;
}

/// As if the run were both sides of the manifold of an orbit, with a marked orbit in another step.
Results as_manifold(const std::string& section) {
    Results results = cosine(R"("time": [0, 40], "section": )" + section);
    StepResult& step = results.steps.front();
    const Simulation side = std::exchange(step.simulation, std::nullopt)->run;
    Point saddle = made_up::orbit(1, -3, 3, 1);
    Point marked = made_up::special(PointType::mark, made_up::orbit(1, -6, 6));
    saddle.model = marked.model = results.spec.model;
    step.manifold = {saddle, {side, side}, side.section};
    results.steps.push_back(made_up::step_of("cycles", {}, {made_up::curve(BranchKind::periodic, {marked})}));
    return results;
}

}  // namespace

TEST_CASE("by default a run gets its series and embeddings, and its section if it has one") {
    CHECK(made_up::file_names(cosine()) ==
          made_up::Names{"series-run.svg", "embedding-run.svg", "embedding-3d-run.svg"});
}

TEST_CASE("a series follows the solution between its outputs") {
    const Chart chart = series_chart(cosine(R"("time": [0, 40], "at": [40])"), {}).value();
    const Polyline& line = chart.curves.at(0).points;
    CHECK(line.size() > 400);
    CHECK((line.front().x == 0 && line.back().x == 40));
    CHECK(largest(line, [](Xy point) { return point.y - std::cos(pi * point.x / 2); }) < 1e-5);
}

TEST_CASE("outputs that lie far apart are not joined") {
    Results results = cosine(R"("time": [0, 40], "every": 10)");
    results.steps.front().simulation->run.last_stretch = {};
    const Chart chart = series_chart(results, {}).value();
    CHECK(chart.curves.at(0).points.empty());
    CHECK(chart.clouds.at(0).points.size() == 5);
    CHECK_FALSE(embedding_chart(results, {}));
}

TEST_CASE("an embedding takes the model's delay, and the second half of the run") {
    const Chart chart = embedding_chart(cosine(), {}).value();
    CHECK(utf8(chart.y.name) == "u(t − 1)");
    CHECK(utf8(chart.subtitle) == "run, t from 20 to 40");
    CHECK(largest(chart.curves.at(0).points, [](Xy point) { return length(point) - 1; }) < 1e-5);
}

TEST_CASE("an embedding shows the lags and times asked for") {
    const Chart chart = embedding_chart(cosine(), {.y = "u(t - 4/2)", .time = {0, 6}}).value();
    CHECK(utf8(chart.subtitle) == "run, t from 2 to 6");
    CHECK(largest(chart.curves.at(0).points, [](Xy point) { return point.x + point.y; }) < 1e-5);
    CHECK_FALSE(embedding_chart(cosine(), {.time = {50, 60}}));
}

TEST_CASE("a third axis is drawn, and the cube fills its frame") {
    const Chart chart = embedding_chart(cosine(), {.dimensions = 3, .z = "u(t - 0.25)"}).value();
    CHECK_THAT(render(chart), ContainsSubstring("0.25"));
    CHECK_THAT(projected({0, 1, 0}).x, WithinAbs(0, 1e-12));
    CHECK_THAT(projected({1, 1, 1}).y, WithinAbs(1, 1e-12));
    CHECK(std::isnan(projected({0, 0, 1.1}).x));
}

TEST_CASE("a section shows one recorded value as a return map, or against time") {
    const Results results = cosine(R"j("time": [0, 8], "section": {"when": "u", "record": "u(t - 1)"})j");
    const std::vector<Xy> map = section_chart(results, {}).value().clouds.at(0).points;
    CHECK(map.size() == 3);
    CHECK(largest(map, [](Xy point) { return point.x * point.y + 1; }) < 1e-5);
    const Chart in_time = section_chart(results, {.x = "t"}).value();
    CHECK(largest(in_time.clouds.at(0).points,
                  [](Xy point) { return point.y - std::sin(pi * point.x / 2); }) < 1e-5);
}

TEST_CASE("a million steps give small figures, and lose no spike") {
    const Results results = long_run();
    const Figures drawn = draw_figures(results);
    CHECK(drawn.figures.size() == 4);
    for (const Figure& figure : drawn.figures) CHECK(figure.svg.size() < 250'000);
    CHECK(std::ranges::count(series_chart(results, {}).value().curves.at(0).points, Xy{1234, 9}) == 1);
}

TEST_CASE("a manifold is drawn with its saddle and the orbits asked for") {
    const Results results = as_manifold(R"({"when": "u"})");
    const Chart chart = embedding_chart(results, {.y = "u(t - 1)", .with = {"cycles.mark.1"}}).value();
    CHECK(utf8(chart.subtitle) == "selected turns");
    CHECK(made_up::texts_of(chart.legend) ==
          made_up::Names{"run: side 1", "run: side 2", "saddle orbit", "cycles M1, stable"});
    CHECK(chart.curves.at(2).pen.dashed);
    CHECK(chart.x.extent.holds(6));
    CHECK(series_chart(results, {}).value().curves.size() == 2);
}

TEST_CASE("orbits are marked where they cross a section, if their profiles tell") {
    const auto chart_for = [](const std::string& when) {
        const Results results =
            as_manifold(R"({"when": ")" + when + R"j(", "direction": -1, "record": ["u", "u(t - 0.5)"]})j");
        return section_chart(results, {.with = {"cycles.mark"}}).value();
    };
    const Chart chart = chart_for("u - 1/2");
    CHECK(chart.clouds.size() == 1);
    REQUIRE(chart.markers.size() == 2);
    CHECK(length(chart.markers[0].place - Xy{0.5, 2.5}) < 1e-9);
    CHECK(length(chart.markers[1].place - Xy{0.5, 4.5}) < 1e-9);
    CHECK_THAT(utf8(chart_for("u - u(t - 1)").note), ContainsSubstring("Cannot be shown here: saddle orbit"));
}

TEST_CASE("turns that retrace others are left out") {
    Path circles;
    for (int i = 0; i <= 1000; ++i) {
        const Xy point = (i <= 600 ? 1 : 2) * direction(2 * pi * i / 100);
        circles.times.push_back(i);
        circles.points.push_back({point.x, point.y, 0});
    }
    const Path kept = without_retraced_turns(circles, 100, 0.03);
    REQUIRE(kept.times.size() == 203);
    CHECK(std::isnan(kept.points[101][0]));
    CHECK(kept.times.back() == 700);
}

TEST_CASE("the series of an orbit's manifold shows where its sides part") {
    Results results = as_manifold(R"({"when": "u"})");
    Simulation& side = results.steps.front().manifold->trajectories.front();
    for (std::size_t i = 0; i < side.times.size(); ++i) side.values[0][i] += side.times[i] > 20 ? 4 : 0;
    const Extent shown = series_chart(results, {}).value().x.extent;
    CHECK_THAT(shown.low, WithinAbs(*std::ranges::upper_bound(side.times, 20) - 15, 1e-9));
    CHECK_THAT(shown.span(), WithinAbs(30, 1e-9));
}
