#include <tarry/tools/figures/drawing/chart.hpp>
#include <tarry/tools/figures/drawing/cube.hpp>
#include <tarry/tools/figures/drawing/labels.hpp>
#include <tarry/tools/figures/drawing/legend.hpp>
#include <tarry/tools/figures/drawing/svg.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tarry::drawing {
namespace {

using svg::Anchor;

constexpr Xy frame_size{510, 340};
constexpr Xy cube_size{480, 420};
/// The most that the sides of a frame at equal aspect may differ by.
constexpr double max_aspect = 2;
constexpr double page_margin = 12;
constexpr Xy least_tick_spacing{60, 40};
constexpr int least_tick_intervals = 5;
constexpr double line_spacing = 1.35;
constexpr int max_title_lines = 3;
constexpr double widest_level_title = 22;
/// Less than a printer shows.
constexpr double curve_tolerance = 0.03;
/// Keeps what lies on the frame but for rounding errors.
constexpr double clipping_slack = 0.01;
constexpr std::size_t max_dots = 12'000;
/// The more dots there are the smaller they are drawn, within these diameters.
constexpr Extent dot_sizes{1.6, 6};
constexpr double dot_size_of_one = 40;
constexpr Pen leader_pen{dark_grey, 0.6};

constexpr svg::Type title_type{.size = 15};
constexpr svg::Type subtitle_type{.size = 12, .colour = dark_grey};
constexpr svg::Type x_title_type{.size = axis_title_size, .anchor = Anchor::middle};
constexpr svg::Type y_title_type{.size = axis_title_size, .anchor = Anchor::middle, .upwards = true};
constexpr svg::Type level_y_title_type{.size = axis_title_size, .anchor = Anchor::end};
constexpr svg::Type x_tick_type{.size = tick_label_size, .anchor = Anchor::middle};
constexpr svg::Type y_tick_type{.size = tick_label_size, .anchor = Anchor::end};
constexpr svg::Type label_type{.size = 12, .anchor = Anchor::middle};
constexpr svg::Type note_type{.size = 10, .anchor = Anchor::end, .colour = dark_grey};

/// The map from data to the page.
struct View {
    Extent x;
    Extent y;
    Box frame;

    [[nodiscard]] Xy operator()(Xy data) const {
        return {frame.left + x.part_at(data.x) * frame.width(),
                frame.bottom - y.part_at(data.y) * frame.height()};
    }
};

Extent widened(Extent extent, double span) {
    const double lack = std::max(0.0, span - extent.span());
    return {extent.low - lack / 2, extent.high + lack / 2};
}

View view_of(const Chart& chart) {
    if (chart.z) return {{0, 1}, {0, 1}, {0, 0, cube_size.x, cube_size.y}};
    if (!chart.equal_aspect) return {chart.x.extent, chart.y.extent, {0, 0, frame_size.x, frame_size.y}};
    const Extent x = widened(chart.x.extent, chart.y.extent.span() / max_aspect);
    const Extent y = widened(chart.y.extent, chart.x.extent.span() / max_aspect);
    const double scale = std::min(frame_size.x / x.span(), frame_size.y / y.span());
    return {x, y, {0, 0, scale * x.span(), scale * y.span()}};
}

int tick_intervals(double length, double spacing) {
    return std::max(least_tick_intervals, static_cast<int>(length / spacing));
}

void draw_x_axis(Canvas& canvas, const Text& name, const View& view) {
    const Box& frame = view.frame;
    const Ticks ticks = ticks_for(view.x, tick_intervals(frame.width(), least_tick_spacing.x));
    for (const auto& [value, label] : ticks.ticks) {
        const Xy foot = view({value, view.y.low});
        canvas.elements += svg::line({foot, foot + Xy{0, tick_length}}, frame_pen);
        canvas.write(foot + Xy{0, text_gap + x_tick_type.size / 2}, label, x_tick_type);
    }
    canvas.write({frame.centre().x, canvas.page.bottom + text_gap + x_title_type.size / 2},
                 axis_title(name, ticks), x_title_type);
}

void draw_y_axis(Canvas& canvas, const Text& name, const View& view, double tick_spacing) {
    const Box& frame = view.frame;
    const Ticks ticks = ticks_for(view.y, tick_intervals(frame.height(), tick_spacing));
    for (const auto& [value, label] : ticks.ticks) {
        const Xy foot = view({view.x.low, value});
        canvas.elements += svg::line({foot, foot - Xy{tick_length, 0}}, frame_pen);
        canvas.write(foot - Xy{text_gap, 0}, label, y_tick_type);
    }
    const Text title = axis_title(name, ticks);
    const double right = canvas.page.left - text_gap;
    // On its side a lone "u" reads as an "n".
    if (width_of(title, level_y_title_type.size) <= widest_level_title) {
        canvas.write({right, frame.centre().y}, title, level_y_title_type);
    } else {
        canvas.write({right - y_title_type.size / 2, frame.centre().y}, title, y_title_type);
    }
}

/// Line by line, upwards from the frame.
void draw_headings(Canvas& canvas, const Chart& chart, const Box& frame) {
    const double width = frame_size.x;
    double bottom = frame.top - text_gap;
    const auto write_above = [&](const Text& line, const svg::Type& type) {
        canvas.write({frame.left, bottom - line_spacing * type.size / 2}, line, type);
        bottom -= line_spacing * type.size;
    };
    if (!chart.subtitle.empty())
        write_above(shortened(chart.subtitle, subtitle_type.size, width), subtitle_type);
    const std::vector<Text> lines = wrapped(chart.title, title_type.size, width, max_title_lines);
    std::for_each(lines.rbegin(), lines.rend(), [&](const Text& line) { write_above(line, title_type); });
}

void draw_frame(Canvas& canvas, const Chart& chart, const View& view) {
    canvas.elements += svg::outline(view.frame, frame_pen);
    draw_y_axis(canvas, chart.y.name, view, chart.equal_aspect ? least_tick_spacing.x : least_tick_spacing.y);
    draw_x_axis(canvas, chart.x.name, view);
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

/// Returns the dots that it drew.
std::vector<Xy> draw_cloud(Canvas& canvas, const Cloud& cloud, const View& view, std::size_t most) {
    std::vector<Xy> dots;
    for (const Xy point : cloud.points) {
        if (contains(grown(view.frame, clipping_slack), view(point))) dots.push_back(view(point));
    }
    dots = thinned(dots, most);
    if (dots.empty()) return dots;
    const double size = std::clamp(dot_size_of_one / std::sqrt(dots.size()), dot_sizes.low, dot_sizes.high);
    canvas.elements += svg::dots(dots, {cloud.colour, size});
    return dots;
}

Ink draw_data(Canvas& canvas, const Chart& chart, const View& view) {
    std::vector<Polyline> drawn;
    for (const Cloud& cloud : chart.clouds) {
        for (const Xy dot : draw_cloud(canvas, cloud, view, max_dots / chart.clouds.size()))
            drawn.push_back({dot, dot});
    }
    for (const Curve& curve : chart.curves) {
        Polyline on_page(curve.points.size());
        std::ranges::transform(curve.points, on_page.begin(), view);
        for (const Polyline& part : clipped(on_page, grown(view.frame, clipping_slack))) {
            drawn.push_back(simplified(part, curve_tolerance));
            canvas.elements += svg::line(drawn.back(), curve.pen);
        }
    }
    return {view.frame, drawn};
}

std::vector<Marker> visible_on_page(const std::vector<Marker>& markers, const View& view) {
    std::vector<Marker> visible;
    for (const auto& [place, glyph, label] : markers) {
        if (contains(grown(view.frame, clipping_slack), view(place)))
            visible.push_back({view(place), glyph, label});
    }
    return visible;
}

Box box_of(const Marker& marker) {
    return grown(box_around(marker.place, {}), marker.glyph.reach());
}

Box add_legend(Canvas& canvas, const std::vector<LegendEntry>& entries, const Box& frame,
               const std::vector<Box>& markers, const Ink& ink) {
    const LegendPlace place = legend_inside(entries, frame, markers, ink)
                                  .value_or(legend_below(entries, frame, canvas.page.bottom + 2 * text_gap));
    canvas.elements += draw_legend(entries, place);
    canvas.cover(place.box);
    return place.box;
}

/// Returns a note for the reader if some found no room.
Text draw_labels(Canvas& canvas, std::vector<Marker> markers, const Box& frame,
                 const std::vector<Box>& obstacles, const Ink& ink) {
    std::erase_if(markers, [](const Marker& marker) { return marker.label.empty(); });
    std::vector<Label> labels(markers.size());
    std::ranges::transform(markers, labels.begin(), [](const Marker& marker) {
        return Label{box_of(marker), {width_of(marker.label, label_type.size), label_type.size}};
    });
    const auto placements = place_labels(labels, frame, obstacles, ink);
    std::size_t placed = 0;
    for (std::size_t i = 0; i < markers.size(); ++i) {
        if (!placements[i]) continue;
        const auto& [box, leader] = *placements[i];
        if (leader) canvas.elements += svg::line({leader->from, leader->to}, leader_pen);
        canvas.write(box.centre(), markers[i].label, label_type);
        ++placed;
    }
    return words(placed < markers.size() ? fmt::format("{} of {} points are labelled", placed, markers.size())
                                         : "");
}

}  // namespace

std::string render(const Chart& chart) {
    const View view = view_of(chart);
    Canvas canvas{view.frame};
    if (chart.z) draw_cube(canvas, chart, view.frame);
    const Ink ink = draw_data(canvas, chart, view);
    if (!chart.z) draw_frame(canvas, chart, view);

    const std::vector<Marker> markers = visible_on_page(chart.markers, view);
    std::vector<Box> obstacles(markers.size());
    std::ranges::transform(markers, obstacles.begin(), box_of);
    const Xy note_place{view.frame.right, canvas.page.bottom - note_type.size / 2};
    // The corners of a cube's frame hold its axes.
    if (chart.z) obstacles.push_back(view.frame);
    if (!chart.legend.empty())
        obstacles.push_back(add_legend(canvas, chart.legend, view.frame, obstacles, ink));
    const Text note = draw_labels(canvas, markers, view.frame, obstacles, ink);
    canvas.write(note_place, note, note_type);
    for (const Marker& marker : markers) canvas.elements += svg::glyph(marker.place, marker.glyph);

    draw_headings(canvas, chart, view.frame);
    return svg::document(grown(canvas.page, page_margin), joined({words(chart.title), chart.subtitle}, ". "),
                         canvas.elements);
}

}  // namespace tarry::drawing
