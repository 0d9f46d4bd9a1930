#include "made_up.hpp"
#include "testing.hpp"
#include <tarry/tools/figures/diagram.hpp>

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

std::string labels_of(const Chart& chart) {
    std::vector<Text> labels;
    for (const Marker& marker : chart.markers) labels.push_back(marker.label);
    return utf8(joined(labels));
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
