#include <tarry/tools/figures/drawing/chart.hpp>
#include <tarry/tools/figures/drawing/cube.hpp>
#include <tarry/tools/figures/drawing/data.hpp>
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
constexpr Box panel_frame{0, 0, 310, 310};
constexpr double panel_gap = 26;
/// The most that the sides of a frame at equal aspect may differ by.
constexpr double max_aspect = 2;
constexpr double page_margin = 12;
constexpr Xy least_tick_spacing{60, 40};
constexpr int least_tick_intervals = 5;
constexpr double line_spacing = 1.35;
constexpr int max_title_lines = 3;
constexpr double widest_level_title = 22;
constexpr Pen leader_pen{dark_grey, 0.6};

constexpr svg::Type title_type{.size = 15};
constexpr svg::Type subtitle_type{.size = 12, .colour = dark_grey};
constexpr svg::Type panel_title_type{.size = 13};
constexpr svg::Type x_title_type{.size = axis_title_size, .anchor = Anchor::middle};
constexpr svg::Type y_title_type{.size = axis_title_size, .anchor = Anchor::middle, .upwards = true};
constexpr svg::Type level_y_title_type{.size = axis_title_size, .anchor = Anchor::end};
constexpr svg::Type x_tick_type{.size = tick_label_size, .anchor = Anchor::middle};
constexpr svg::Type y_tick_type{.size = tick_label_size, .anchor = Anchor::end};
constexpr svg::Type label_type{.size = 12, .anchor = Anchor::middle};
constexpr svg::Type minor_label_type{.size = 10, .anchor = Anchor::middle};
constexpr svg::Type note_type{.size = 10, .anchor = Anchor::end, .colour = dark_grey};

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

Ticks ticks_of(const Axis& axis, Extent shown, int intervals) {
    if (axis.marks == Axis::Marks::none) return {};
    if (axis.logarithmic) return ticks_for_decades(shown, intervals);
    if (axis.marks == Axis::Marks::whole_numbers)
        intervals = static_cast<int>(std::clamp<double>(shown.span(), 1, intervals));
    return ticks_for(shown, intervals);
}

void draw_x_axis(Canvas& canvas, const Axis& axis, const View& view) {
    const Box& frame = view.frame;
    const Ticks ticks = ticks_of(axis, view.x, tick_intervals(frame.width(), least_tick_spacing.x));
    for (const auto& [value, label] : ticks.ticks) {
        const Xy foot = view({value, view.y.low});
        canvas.elements += svg::line({foot, foot + Xy{0, tick_length}}, frame_pen);
        canvas.write(foot + Xy{0, text_gap + x_tick_type.size / 2}, label, x_tick_type);
    }
    canvas.write({frame.centre().x, canvas.page.bottom + text_gap + x_title_type.size / 2},
                 axis_title(axis.name, ticks), x_title_type);
}

void draw_y_axis(Canvas& canvas, const Axis& axis, const View& view, double tick_spacing) {
    const Box& frame = view.frame;
    const Ticks ticks = ticks_of(axis, view.y, tick_intervals(frame.height(), tick_spacing));
    for (const auto& [value, label] : ticks.ticks) {
        const Xy foot = view({view.x.low, value});
        canvas.elements += svg::line({foot, foot - Xy{tick_length, 0}}, frame_pen);
        canvas.write(foot - Xy{text_gap, 0}, label, y_tick_type);
    }
    const Text title = axis_title(axis.name, ticks);
    const double right = canvas.page.left - text_gap;
    // On its side a lone "u" reads as an "n".
    if (width_of(title, level_y_title_type.size) <= widest_level_title) {
        canvas.write({right, frame.centre().y}, title, level_y_title_type);
    } else {
        canvas.write({right - y_title_type.size / 2, frame.centre().y}, title, y_title_type);
    }
}

/// Heads the page line by line, upwards from the top of `under`.
std::string finished(Canvas& canvas, const std::string& title, const Text& subtitle, const Box& under) {
    const double width = std::max(frame_size.x, under.width());
    double bottom = under.top - text_gap;
    const auto write_above = [&](const Text& line, const svg::Type& type) {
        canvas.write({under.left, bottom - line_spacing * type.size / 2}, line, type);
        bottom -= line_spacing * type.size;
    };
    if (!subtitle.empty()) write_above(shortened(subtitle, subtitle_type.size, width), subtitle_type);
    const std::vector<Text> lines = wrapped(title, title_type.size, width, max_title_lines);
    std::for_each(lines.rbegin(), lines.rend(), [&](const Text& line) { write_above(line, title_type); });
    return svg::document(grown(canvas.page, page_margin), joined({words(title), subtitle}, ". "),
                         canvas.elements);
}

void draw_frame(Canvas& canvas, const Chart& chart, const View& view) {
    canvas.elements += svg::outline(view.frame, frame_pen);
    draw_y_axis(canvas, chart.y, view, chart.equal_aspect ? least_tick_spacing.x : least_tick_spacing.y);
    draw_x_axis(canvas, chart.x, view);
}

std::vector<Marker> visible_on_page(const std::vector<Marker>& markers, const View& view) {
    std::vector<Marker> visible;
    for (const Marker& marker : markers) {
        if (contains(view.visible(), view(marker.place)))
            visible.emplace_back(marker).place = view(marker.place);
    }
    return visible;
}

svg::Type type_of_label(const Marker& marker) {
    return marker.minor ? minor_label_type : label_type;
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
        const double size = type_of_label(marker).size;
        return Label{box_of(marker), {width_of(marker.label, size), size}, marker.minor};
    });
    const auto placements = place_labels(labels, frame, obstacles, ink);
    std::size_t placed = 0;
    for (std::size_t i = 0; i < markers.size(); ++i) {
        if (!placements[i]) continue;
        const auto& [box, leader] = *placements[i];
        if (leader) canvas.elements += svg::line({leader->from, leader->to}, leader_pen);
        canvas.write(box.centre(), markers[i].label, type_of_label(markers[i]));
        ++placed;
    }
    return words(placed < markers.size() ? fmt::format("{} of {} points are labelled", placed, markers.size())
                                         : "");
}

/// Returns the room that they take.
std::vector<Box> draw_captions(Canvas& canvas, const std::vector<Caption>& captions, const View& view) {
    std::vector<Box> boxes;
    for (const auto& [place, text] : captions) {
        const Box box = box_around(view(place), {width_of(text, label_type.size), label_type.size});
        if (!contains(view.frame, box)) continue;
        canvas.write(box.centre(), text, label_type);
        boxes.push_back(box);
    }
    return boxes;
}

/// All but the headings.
Canvas draw_chart(const Chart& chart, const View& view) {
    Canvas canvas{view.frame};
    if (chart.z) draw_cube(canvas, chart, view.frame);
    const Ink ink = draw_data(canvas, chart, view);
    if (!chart.z) draw_frame(canvas, chart, view);
    if (chart.colour_bar) draw_colour_bar(canvas, *chart.colour_bar, view.frame);

    const std::vector<Marker> markers = visible_on_page(chart.markers, view);
    std::vector<Box> obstacles = draw_captions(canvas, chart.captions, view);
    for (const Marker& marker : markers) obstacles.push_back(box_of(marker));
    const Xy note_place{view.frame.right, canvas.page.bottom - note_type.size / 2};
    // The corners of a cube's frame hold its axes, and a map has no free corner.
    const std::vector<Box> taken = chart.z || chart.is_map ? std::vector{view.frame} : obstacles;
    if (!chart.legend.empty()) obstacles.push_back(add_legend(canvas, chart.legend, view.frame, taken, ink));
    canvas.write(note_place, draw_labels(canvas, markers, view.frame, obstacles, ink), note_type);
    for (const Marker& marker : markers) canvas.elements += svg::glyph(marker.place, marker.glyph);
    if (!chart.note.empty()) {
        canvas.write({view.frame.right, canvas.page.bottom + text_gap + note_type.size / 2},
                     shortened(chart.note, note_type.size, view.frame.width()), note_type);
    }
    return canvas;
}

Canvas draw_panel(const Chart& chart, std::size_t number) {
    Canvas canvas = draw_chart(chart, {chart.x.extent, chart.y.extent, panel_frame});
    const Text heading = words(fmt::format("({:c}) ", 'a' + number)) + chart.subtitle;
    canvas.write({panel_frame.left, panel_frame.top - text_gap - panel_title_type.size / 2},
                 shortened(heading, panel_title_type.size, panel_frame.width()), panel_title_type);
    return canvas;
}

}  // namespace

Chart in_logarithms(Chart chart) {
    const auto change = [&](Xy& point) {
        if (chart.x.logarithmic) point.x = std::log10(point.x);
        if (chart.y.logarithmic) point.y = std::log10(point.y);
    };
    for (Curve& curve : chart.curves) std::ranges::for_each(curve.points, change);
    for (Cloud& cloud : chart.clouds) std::ranges::for_each(cloud.points, change);
    for (Marker& marker : chart.markers) change(marker.place);
    for (Caption& caption : chart.captions) change(caption.place);
    for (Region& region : chart.regions) {
        for (Polyline& polygon : region.polygons) std::ranges::for_each(polygon, change);
    }
    for (Axis* axis : {&chart.x, &chart.y}) {
        if (axis->logarithmic) axis->extent = {std::log10(axis->extent.low), std::log10(axis->extent.high)};
    }
    return chart;
}

std::string render(const Chart& chart) {
    const Chart flat = in_logarithms(chart);
    const View view = view_of(flat);
    Canvas canvas = draw_chart(flat, view);
    return finished(canvas, chart.title, chart.subtitle, view.frame);
}

std::string render(const Sheet& sheet) {
    std::vector<Canvas> panels;
    Canvas cell{panel_frame};
    for (const Chart& chart : sheet.panels)
        cell.cover(panels.emplace_back(draw_panel(chart, panels.size())).page);
    const Xy pitch = cell.page.size() + Xy{panel_gap, panel_gap};
    const auto corner_of = [&](std::size_t index) {
        const std::size_t row = index / 2;
        return Xy{std::round(pitch.x * static_cast<double>(index % 2)),
                  std::round(pitch.y * static_cast<double>(row))};
    };

    Canvas canvas{panel_frame};
    for (std::size_t i = 0; i < panels.size(); ++i) {
        canvas.elements += svg::moved(panels[i].elements, corner_of(i));
        canvas.cover(box_around(panels[i].page.centre() + corner_of(i), panels[i].page.size()));
    }
    const Box all{0, canvas.page.top - text_gap, canvas.page.right, canvas.page.bottom};
    const Box free_cell =
        box_around(panel_frame.centre() + corner_of(panels.size()), {0, panel_frame.height()});
    const LegendPlace place = panels.size() % 2 == 1
                                  ? legend_below(sheet.legend, free_cell, free_cell.top)
                                  : legend_below(sheet.legend, all, all.bottom + 2 * text_gap);
    canvas.elements += draw_legend(sheet.legend, place);
    canvas.cover(place.box);
    return finished(canvas, sheet.title, sheet.subtitle, all);
}

}  // namespace tarry::drawing
