#include <tarry/tools/figures/selection.hpp>
#include <tarry/tools/figures/spectrum.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <functional>
#include <numbers>

namespace tarry::drawing {
namespace {

using Complex = std::complex<double>;

/// With the colours, these tell solutions apart in black and white too.
constexpr std::array<Shape, palette.size()> shapes{Shape::circle,      Shape::square,        Shape::diamond,
                                                   Shape::triangle_up, Shape::triangle_down, Shape::star,
                                                   Shape::circle};
constexpr Glyph trivial_glyph{.shape = Shape::cross, .radius = 3};
/// A larger multiplier would shrink the unit circle too far, so it is shown at the edge.
constexpr double largest_modulus_in_view = 3;
/// How far the view reaches on a side where it shows such a multiplier.
constexpr double room_for_far_multipliers = 1.9;
/// The share of the way to the edge at which its arrowhead stands.
constexpr double arrowhead_distance = 0.96;

Glyph glyph_for(std::size_t solution, bool unstable) {
    const Colour colour = colour_number(solution);
    return {.shape = shapes[solution], .outline = colour, .fill = unstable ? colour : no_fill};
}

const std::vector<Complex>& spectrum_of(const Point& point) {
    return point.orbit() != nullptr ? point.orbit()->multipliers : point.steady()->roots;
}

std::vector<LegendEntry> legend_for(const std::vector<ShownPoint>& points) {
    std::vector<LegendEntry> legend;
    if (points.size() == 1) {
        if (points.front().point->model.has_advances())
            return {{glyph_for(0, false), words("those near the axis")}};
        const int unstable = points.front().point->unstable;
        legend.push_back({glyph_for(0, false), words("stable or critical")});
        if (unstable > 0)
            legend.push_back({glyph_for(0, true), words("unstable (" + std::to_string(unstable) + ")")});
        return legend;
    }
    for (const ShownPoint& shown : points) legend.push_back({glyph_for(legend.size(), false), shown.name});
    if (std::ranges::any_of(points, [](const ShownPoint& shown) { return shown.point->unstable > 0; })) {
        legend.push_back({Glyph{.outline = grey, .fill = grey}, words("filled: unstable")});
    }
    return legend;
}

/// All but the extents of the axes and the boundary of stability.
Chart spectrum_chart(const Selection& selection, std::string_view heading, std::string_view letter) {
    Chart chart{.subtitle = joined({words(heading), selection.description}, ": "),
                .x = Axis{words("Re ") + symbol(letter)},
                .y = Axis{words("Im ") + symbol(letter)},
                .legend = legend_for(selection.points)};
    for (std::size_t solution = 0; solution < selection.points.size(); ++solution) {
        const Point& point = *selection.points[solution].point;
        // The unstable ones are listed first, which spares a tolerance here.
        for (int rank = 0; const Complex value : spectrum_of(point)) {
            chart.markers.push_back(
                {{value.real(), value.imag()}, glyph_for(solution, rank++ < point.unstable)});
        }
    }
    return chart;
}

/// Adds the line or the circle of each solution that has one, unless an earlier solution has the same.
void add_essential(Chart& chart, const Selection& selection,
                   const std::function<Polyline(const Point&)>& outline_of) {
    constexpr double width = 1.1;
    std::vector<Polyline> outlines;
    for (std::size_t solution = 0; solution < selection.points.size(); ++solution) {
        const Point& point = *selection.points[solution].point;
        if (!point.essential) continue;
        const Polyline outline = outline_of(point);
        const auto is_same = [&](const Polyline& other) {
            return std::abs(other[0].x - outline[0].x) <= 1e-6 * std::abs(other[0].x);
        };
        if (std::ranges::any_of(outlines, is_same)) continue;
        chart.curves.push_back({outlines.emplace_back(outline), Pen{colour_number(solution), width, true}});
    }
    if (!outlines.empty())
        chart.legend.push_back({Pen{outlines.size() > 1 ? grey : chart.curves.back().pen.colour, width, true},
                                words("essential spectrum")});
}

Curve unit_circle() {
    constexpr int sides = 180;
    Curve circle{.pen = guide_pen};
    for (int i = 0; i <= sides; ++i) circle.points.push_back(direction(2 * std::numbers::pi * i / sides));
    return circle;
}

Text complex_number(Xy value) {
    constexpr int digits = 3;
    if (value.y == 0) return number(value.x, digits);
    return number(value.x, digits) + words(value.y > 0 ? " + " : " − ") + number(std::abs(value.y), digits) +
           words(" i");
}

Xy heading_of(Xy place) {
    return direction(std::atan2(place.y, place.x));
}

bool is_far(const Marker& marker) {
    return length(marker.place) > largest_modulus_in_view;
}

/// Turns the marker into an arrowhead where its ray from the origin leaves the view, with its value beside
/// it.
void move_to_edge(Marker& marker, const Chart& chart) {
    const Xy heading = heading_of(marker.place);
    const Xy corner{heading.x < 0 ? chart.x.extent.low : chart.x.extent.high,
                    heading.y < 0 ? chart.y.extent.low : chart.y.extent.high};
    const double to_edge = std::min(std::abs(corner.x / heading.x), std::abs(corner.y / heading.y));
    marker.label = complex_number(marker.place);
    marker.place = arrowhead_distance * to_edge * heading;
    marker.glyph.shape = Shape::arrowhead;
    marker.glyph.angle = std::atan2(heading.y, heading.x);
}

void fit_around_unit_circle(Chart& chart) {
    Extent real{-1, 1};
    Extent imaginary{-1, 1};
    for (const Marker& marker : chart.markers) {
        const Xy place = is_far(marker) ? room_for_far_multipliers * heading_of(marker.place) : marker.place;
        real.include(place.x);
        imaginary.include(place.y);
    }
    chart.x.extent = padded(real, 2 * usual_margin);
    chart.y.extent = padded(imaginary, 2 * usual_margin);
}

}  // namespace

std::optional<Chart> roots_chart(const Results& results, const PlotRequest& request) {
    const Selection selection = select_points(results, request, BranchKind::steady);
    Chart chart = spectrum_chart(selection, "Characteristic roots", "lambda");
    Extent real{0, 0};
    for (const ShownPoint& shown : selection.points) real.include(shown.point->essential.value_or(0));
    if (chart.markers.empty() && real.span() == 0) return std::nullopt;
    Extent imaginary{0, 0};
    for (const Marker& marker : chart.markers) {
        real.include(marker.place.x);
        imaginary.include(marker.place.y);
    }
    // Roots that all lie on one of the axes take the other's scale.
    const double scale = std::max(real.span(), imaginary.span());
    chart.x.extent = requested_or(request.x_range, padded(real, 2 * usual_margin, scale));
    chart.y.extent = requested_or(request.y_range, padded(imaginary, usual_margin, scale));
    chart.curves.push_back({{{0, chart.y.extent.low}, {0, chart.y.extent.high}}, guide_pen});
    add_essential(chart, selection, [&](const Point& point) {
        return Polyline{{point.essential.value(), chart.y.extent.low},
                        {point.essential.value(), chart.y.extent.high}};
    });
    return chart;
}

std::optional<Chart> multipliers_chart(const Results& results, const PlotRequest& request) {
    const Selection selection = select_points(results, request, BranchKind::periodic);
    if (selection.points.empty() || results.spec.model.has_advances()) return std::nullopt;
    Chart chart = spectrum_chart(selection, "Floquet multipliers", "mu");
    chart.equal_aspect = true;
    chart.curves.push_back(unit_circle());
    add_essential(chart, selection, [](const Point& point) {
        Polyline circle = unit_circle().points;
        for (Xy& place : circle) place = std::exp(point.essential.value() * point.orbit()->period) * place;
        return circle;
    });
    if (!selection.points.front().point->model.forcing_period()) {
        for (const ShownPoint& shown : selection.points)
            chart.markers.push_back({{shown.point->orbit()->trivial_multiplier, 0}, trivial_glyph});
        chart.legend.push_back({trivial_glyph, words("trivial")});
    }

    fit_around_unit_circle(chart);
    chart.x.extent = requested_or(request.x_range, chart.x.extent);
    chart.y.extent = requested_or(request.y_range, chart.y.extent);
    if (request.x_range.empty() && request.y_range.empty()) {
        for (Marker& marker : chart.markers) {
            if (is_far(marker)) move_to_edge(marker, chart);
        }
    }
    return chart;
}

}  // namespace tarry::drawing
