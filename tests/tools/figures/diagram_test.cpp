#include "made_up.hpp"
#include "testing.hpp"
#include <tarry/continuation/kinds.hpp>
#include <tarry/tools/figures/diagram.hpp>
#include <tarry/tools/figures/notation.hpp>

#include <algorithm>
#include <cmath>
#include <sstream>

using namespace tarry;
using namespace tarry::drawing;
using namespace made_up;

namespace {

Chart diagram_of(const std::vector<StepResult>& steps, const PlotRequest& request = {}) {
    return diagram_chart(results(steps), request).value();
}

/// The parameter where each curve begins and ends, with "=" for a solid curve and "-" for a dashed one.
std::string styles_of(const std::vector<Point>& points,
                      const std::vector<End>& ends = {End::bound, End::bound}) {
    std::ostringstream styles;
    for (const Curve& curve :
         diagram_of({branch_step("step", points, ends)}, {.orbits = PlotRequest::Measure::l2}).curves) {
        styles << '[' << curve.points.front().x << (curve.pen.dashed ? '-' : '=') << curve.points.back().x
               << ']';
    }
    return styles.str();
}

Point hopf(double gamma, int unstable = 0) {
    return special(PointType::hopf, steady(gamma, 1, unstable));
}

}  // namespace

TEST_CASE("dashes begin and end exactly at special points") {
    CHECK(styles_of({steady(0, 1), hopf(1), steady(2, 1, 2), hopf(3, 2), steady(4, 1, 4)}) == "[0=1][1-4]");
    CHECK(styles_of({steady(0, 1, 2), hopf(1), steady(2, 1)}) == "[0-1][1=2]");
}

TEST_CASE("between two special points in a row, stability is the opposite of that beside them") {
    CHECK(styles_of({steady(0, 1), hopf(1), hopf(2), steady(3, 1)}) == "[0=1][1-2][2=3]");
    CHECK(styles_of({steady(0, 1, 2), hopf(1), hopf(2), steady(3, 1, 2)}) == "[0-1][1=2][2-3]");
    CHECK(styles_of({hopf(0), hopf(1), steady(2, 1)}) == "[0-1][1=2]");
    CHECK(styles_of({hopf(0), hopf(1), hopf(2), steady(3, 1)}) == "[0=1][1-2][2=3]");
    CHECK(styles_of({steady(0, 1), hopf(1), hopf(2, 2), steady(3, 1, 4)}) == "[0=1][1-3]");
}

TEST_CASE("orbits born unstable are dashed right from the Hopf point") {
    const Point fold = special(PointType::fold_of_cycles, orbit(1, 1, 3));
    CHECK(styles_of({orbit(3, 2, 2), orbit(2, 1.5, 2.5, 1), fold, orbit(4, 0, 4)}, {End::hopf, End::bound}) ==
          "[3-1][1=4]");
    CHECK(styles_of({orbit(3, 2, 2), fold, orbit(4, 0, 4)}, {End::hopf, End::bound}) == "[3-1][1=4]");
}

TEST_CASE("a change of stability without a special point is drawn half way") {
    CHECK(styles_of({orbit(0, 1, 2), special(PointType::mark, orbit(1, 1, 2)), orbit(2, 1, 2, 1)}) ==
          "[0=1.5][1.5-2]");
}

TEST_CASE("orbits are shown by their extrema, their norm or their period") {
    const Results hopf_results = hopf_bifurcation();
    const auto marked_heights = [&](const PlotRequest& request) {
        std::vector<double> heights;
        const Chart chart = diagram_chart(hopf_results, request).value();
        for (const Marker& marker : chart.markers) heights.push_back(marker.place.y);
        return heights;
    };
    CHECK(marked_heights({}) == std::vector<double>{2, 3, 1});
    CHECK(marked_heights({.orbits = PlotRequest::Measure::l2}) ==
          std::vector<double>{2, std::sqrt(13.0 / 3)});
    CHECK(marked_heights({.y = "period"}) == std::vector<double>{3});
}

TEST_CASE("labels name their step only where two steps share a type") {
    const Point crossing = special(PointType::branch_point, steady(3, 1));
    const StepResult first =
        branch_step("rest", {special(PointType::fold, steady(0, 1)), hopf(1), hopf(2), crossing});
    const StepResult second = branch_step("other", {crossing, hopf(4)});
    CHECK(labels_of(diagram_of({first})) == "F1, BP1, H1, H2");
    CHECK(labels_of(diagram_of({first, second})) == "F1, BP1, rest H1, rest H2, other H1");
}

TEST_CASE("an unbounded branch does not flatten the rest") {
    std::vector<Point> points{steady(1, 1), special(PointType::hopf, steady(0.5, 2))};
    for (int halvings = 2; halvings < 40; ++halvings)
        points.push_back(steady(std::ldexp(1, -halvings), std::ldexp(1, halvings)));
    const Extent heights = diagram_of({branch_step("rest", points, {End::bound, End::unbounded})}).y.extent;
    CHECK(heights.holds(1));
    CHECK(heights.holds(2));
    CHECK(heights.high < 10);
}

TEST_CASE("a requested range hides the special points outside it, and the other axis fits what is left") {
    const Chart chart = diagram_of({branch_step("rest", {steady(0, 0), hopf(1), hopf(3), steady(4, 100)})},
                                   {.x_range = {0.5, 2}});
    CHECK(chart.x.extent.low == 0.5);
    CHECK(chart.x.extent.high == 2);
    CHECK_THAT(chart.y.extent.span(), WithinRel(0.5 * (1 + 2 * usual_margin), 1e-12));
    CHECK(labels_of(chart) == "H1");
}

TEST_CASE("every type of point has a notation") {
    for (const PointType type : all_of_kind<PointType>)
        CHECK(std::ranges::count(notations, type, &Notation::type) == 1);
}

TEST_CASE("one step's steady states, orbits and doubled orbits share a diagram, in three colours") {
    const Results both = hopf_bifurcation();
    Branch doubled = curve(BranchKind::periodic, {orbit(1.5, 1, 3, 1, 6), orbit(2, 0, 5, 0, 6)});
    doubled.ends.front() = End::period_doubling;
    const Results all =
        results({step_of("all", {"gamma"}, {both.steps[0].branches[0], both.steps[1].branches[0], doubled})});
    CHECK(file_names(all) == Names{"diagram.svg", "diagram-l2.svg", "diagram-period.svg",
                                   "roots-all-hopf-1.svg", "profiles-all.svg", "multipliers-all-mark-1.svg"});
    const Chart chart = diagram_chart(all, {}).value();
    CHECK(texts_of(chart.legend).at(2) == "all: doubled orbits, min and max");
    CHECK(chart.curves.back().pen == Pen{colour_number(2)});
    CHECK(labels_of(chart) == "H1, M1");
    CHECK(labels_of(diagram_chart(all, {.y = "period"}).value()) == "M1");
}

TEST_CASE("a heap of tiny folds has one label, until it is enlarged") {
    std::vector<Point> points{orbit(0, 1, 2), special(PointType::fold_of_cycles, orbit(0.5, 1, 2))};
    for (int i = 0; i < 4; ++i)
        points.push_back(special(PointType::fold_of_cycles, orbit(1 + 1e-4 * i, 0, 3)));
    const Chart chart = diagram_of({branch_step("cycles", points)});
    CHECK(labels_of(chart) == "FC1, FC2–5");
    CHECK(chart.markers.size() == 4);
    CHECK(labels_of(diagram_of({branch_step("cycles", points)}, {.x_range = {0.999, 1.001}})) ==
          "FC2, FC3, FC4, FC5");
}

TEST_CASE("crossings show a delayed value where each orbit passes the level") {
    // The orbit falls through 0 at t = 2.25, and a time 0.5 earlier it is 2/3 of its amplitude.
    const Results cycles = results({branch_step("cycles", {orbit(1, -3, 3), orbit(2, -6, 6, 1)})});
    const Chart chart = crossings_chart(cycles, {.y = "u(t - 0.5)"}).value();
    CHECK(utf8(chart.subtitle) == "where u = 0, falling");
    REQUIRE(chart.curves.size() == 2);
    CHECK_THAT(chart.curves.front().points.front().y, WithinAbs(2, 1e-9));
    CHECK_THAT(chart.curves.back().points.back().y, WithinAbs(4, 1e-9));
    CHECK(chart.curves.back().pen.dashed);
    const Chart rising = crossings_chart(cycles, {.y = "u(t - gamma/4)", .level = 1, .direction = 1}).value();
    CHECK_THAT(rising.curves.back().points.back().y, WithinAbs(-3, 1e-9));
    CHECK_FALSE(crossings_chart(cycles, {.level = 7}));
}

TEST_CASE("each crossing is joined to its own, at whatever phase an orbit begins") {
    const auto two_peaks = [](double gamma, double first, double second) {
        Point point = orbit(gamma, -1, 3, 0, 4);
        std::get<Orbit>(point.solution).profile = {{0, 0.25, 0.5, 0.75, 1}, 1, {-1, first, -1, second, -1}};
        return point;
    };
    const Results cycles =
        results({branch_step("cycles", {two_peaks(1, 1, 3), two_peaks(2, 3, 1), two_peaks(3, -0.5, 3)})});
    const Chart chart = crossings_chart(cycles, {.y = "u(t - 0.1)", .level = 0}).value();
    REQUIRE(chart.curves.size() == 2);
    for (const Curve& line : chart.curves) {
        const Polyline drawn = clipped(line.points, {0, -9, 9, 9}).at(0);
        CHECK_THAT(drawn.back().y, WithinAbs(drawn.front().y, 1e-9));
        CHECK(drawn.back().x == (drawn.back().y > 0.3 ? 3 : 2));
    }
}
