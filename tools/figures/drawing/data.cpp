#include <tarry/tools/figures/drawing/data.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace tarry::drawing {
namespace {

/// Less than a printer shows.
constexpr double curve_tolerance = 0.03;
constexpr std::size_t max_dots = 12'000;
/// The more dots there are the smaller they are drawn, within these diameters.
constexpr Extent dot_sizes{1.6, 6};
constexpr double dot_size_of_one = 40;
/// More dots in columns than this are rounded to the grid, and drawn finer.
constexpr std::size_t many_in_columns = 3000;
constexpr Xy column_grid{1, 0.5};
constexpr double column_width_of_many = 1.3;
constexpr Pen hatch_pen{dark_grey, 0.6};
constexpr double hatch_spacing = 6;

Polyline page_places(Polyline points, const View& view) {
    std::ranges::transform(points, points.begin(), view);
    return points;
}

/// The lines belong to one pattern for the whole page, so they run on from one rectangle to the next.
void add_hatching(std::vector<Segment>& lines, const Polyline& rectangle) {
    const auto [left, right] = std::ranges::minmax(rectangle, {}, &Xy::x);
    const auto [top, bottom] = std::ranges::minmax(rectangle, {}, &Xy::y);
    const Box box{left.x, top.y, right.x, bottom.y};
    for (double sum = hatch_spacing * std::ceil((box.left + box.top) / hatch_spacing);
         sum < box.right + box.bottom; sum += hatch_spacing) {
        if (const auto line = clipped(Segment{{box.left, sum - box.left}, {box.right, sum - box.right}}, box))
            lines.push_back(*line);
    }
}

void draw_region(Canvas& canvas, const Region& region, const View& view, std::vector<Polyline>& drawn) {
    std::vector<Polyline> polygons;
    for (const Polyline& polygon : region.polygons) {
        Polyline inside = clipped_polygon(page_places(polygon, view), view.frame);
        if (inside.size() > 2) polygons.push_back(std::move(inside));
    }
    canvas.elements += draw_fill(polygons, region.fill);
    drawn.insert(drawn.end(), polygons.begin(), polygons.end());
}

/// Without the dots that others hide, and with fewer still if more than `most` are left.
std::vector<Xy> thinned(const std::vector<Xy>& dots, std::size_t most) {
    constexpr double finest_cell = 0.5;
    constexpr double coarsening = 1.2;
    std::vector<Xy> kept = one_in_each_cell(dots, finest_cell);
    for (double cell = coarsening * finest_cell; kept.size() > most; cell *= coarsening)
        kept = one_in_each_cell(kept, cell);
    return kept;
}

/// The dots as upright strokes, each for a run of dots that touch.
std::vector<Segment> merged_in_columns(const std::vector<Xy>& dots) {
    std::vector<std::pair<double, double>> places;
    std::map<double, double> columns;  // each keeps the x of its first dot, since rounding would make stripes
    for (const auto& [x, y] : dots) {
        const double column = columns.try_emplace(std::round(x / column_grid.x), x).first->second;
        places.emplace_back(column, column_grid.y * std::round(y / column_grid.y));
    }
    std::sort(places.begin(), places.end());
    // Some renderers leave out a stroke of no length.
    constexpr double least_length = 0.1;
    std::vector<Segment> strokes;
    for (const auto& [x, y] : places) {
        if (strokes.empty() || strokes.back().to.x != x || y - strokes.back().to.y > column_width_of_many) {
            strokes.push_back({{x, y}, {x, y + least_length}});
        } else {
            strokes.back().to.y = std::max(strokes.back().to.y, y);
        }
    }
    return strokes;
}

void draw_cloud(Canvas& canvas, const Cloud& cloud, const View& view, std::size_t most,
                std::vector<Polyline>& drawn) {
    std::vector<Xy> dots = page_places(cloud.points, view);
    std::erase_if(dots, [&](Xy dot) { return !contains(view.visible(), dot); });
    if (dots.empty()) return;
    if (cloud.in_columns && dots.size() > many_in_columns) {
        const std::vector<Segment> strokes = merged_in_columns(dots);
        canvas.elements += svg::strokes(strokes, {cloud.colour, column_width_of_many});
        for (const auto& [from, to] : strokes) drawn.push_back({from, to});
        return;
    }
    dots = thinned(dots, most);
    const double size = std::clamp(dot_size_of_one / std::sqrt(dots.size()), dot_sizes.low, dot_sizes.high);
    canvas.elements += svg::dots(dots, {cloud.colour, size});
    for (const Xy dot : dots) drawn.push_back({dot, dot});
}

}  // namespace

std::string draw_fill(const std::vector<Polyline>& polygons, const Fill& fill) {
    if (polygons.empty()) return {};
    std::string elements = svg::area(polygons, fill.colour);
    if (!fill.hatched) return elements;
    std::vector<Segment> lines;
    for (const Polyline& rectangle : polygons) add_hatching(lines, rectangle);
    return elements + svg::strokes(lines, hatch_pen);
}

Ink draw_data(Canvas& canvas, const Chart& chart, const View& view) {
    std::vector<Polyline> drawn;
    for (const Region& region : chart.regions) draw_region(canvas, region, view, drawn);
    // A map's regions are the ground on which its labels stand.
    if (chart.is_map) drawn.clear();
    for (const Cloud& cloud : chart.clouds)
        draw_cloud(canvas, cloud, view, max_dots / chart.clouds.size(), drawn);
    for (const Curve& curve : chart.curves) {
        for (const Polyline& part : clipped(page_places(curve.points, view), view.visible())) {
            drawn.push_back(simplified(part, curve_tolerance));
            canvas.elements += svg::line(drawn.back(), curve.pen);
        }
    }
    return {view.frame, drawn};
}

}  // namespace tarry::drawing
