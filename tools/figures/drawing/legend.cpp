#include <tarry/tools/figures/drawing/data.hpp>
#include <tarry/tools/figures/drawing/legend.hpp>
#include <tarry/tools/figures/drawing/svg.hpp>

#include <algorithm>
#include <array>
#include <span>

namespace tarry::drawing {
namespace {

constexpr svg::Type type{.size = 12};
constexpr Pen border_pen{"#cccccc", 0.8};
constexpr double row_height = 17;
constexpr double sample_width = 23.5;  // three whole dashes
constexpr double swatch_height = 11;
constexpr double colour_bar_width = 14;
constexpr double max_text_width = 400;
constexpr double padding = 7;
constexpr double distance_from_frame = 9;
constexpr double distance_from_curves = 6;
/// Leaves a marker room for its label.
constexpr double distance_from_markers = 18;

/// The places tried, from the frame's centre: the corners and then the middles of the edges.
constexpr std::array<Xy, 8> legend_places{
    {{1, -1}, {-1, -1}, {1, 1}, {-1, 1}, {1, 0}, {-1, 0}, {0, -1}, {0, 1}}};

Text text_of(const LegendEntry& entry) {
    return shortened(entry.text, type.size, max_text_width);
}

using Column = std::span<const LegendEntry>;

std::vector<Column> columns_of(Column entries, std::size_t rows) {
    std::vector<Column> columns;
    for (std::size_t first = 0; first < entries.size(); first += rows) {
        columns.push_back(entries.subspan(first, std::min(rows, entries.size() - first)));
    }
    return columns;
}

double column_width(Column column) {
    double text_width = 0;
    for (const LegendEntry& entry : column)
        text_width = std::max(text_width, width_of(text_of(entry), type.size));
    return sample_width + text_width + 2 * padding;
}

Xy size_of(const std::vector<LegendEntry>& entries, std::size_t rows) {
    Xy size{padding, row_height * static_cast<double>(rows) + padding};
    for (const Column column : columns_of(entries, rows)) size.x += column_width(column);
    return size;
}

std::string draw_sample(const LegendEntry& entry, Xy start) {
    const Xy width{sample_width, 0};
    if (const Pen* pen = std::get_if<Pen>(&entry.sample)) return svg::line({start, start + width}, *pen);
    if (const Fill* fill = std::get_if<Fill>(&entry.sample)) {
        const Box swatch = box_around(start + 0.5 * width, {sample_width, swatch_height});
        return draw_fill({corners_of(swatch)}, *fill) + svg::outline(swatch, border_pen);
    }
    return svg::glyph(start + 0.5 * width, std::get<Glyph>(entry.sample));
}

}  // namespace

std::optional<LegendPlace> legend_inside(const std::vector<LegendEntry>& entries, const Box& frame,
                                         const std::vector<Box>& markers, const Ink& ink) {
    const Xy size = size_of(entries, entries.size());
    const Box room = grown(frame, -distance_from_frame);
    const Xy slack = 0.5 * (room.size() - size);
    if (slack.x < 0 || slack.y < 0) return std::nullopt;
    for (const Xy side : legend_places) {
        const Box box = box_around(room.centre() + Xy{side.x * slack.x, side.y * slack.y}, size);
        const auto is_close = [&](const Box& marker) {
            return overlap(grown(box, distance_from_markers), marker);
        };
        if (ink.within(grown(box, distance_from_curves)) == 0 && std::ranges::none_of(markers, is_close)) {
            return LegendPlace{box, entries.size()};
        }
    }
    return std::nullopt;
}

LegendPlace legend_below(const std::vector<LegendEntry>& entries, const Box& frame, double top) {
    std::size_t rows = 1;
    while (rows < entries.size() && size_of(entries, rows).x > frame.width()) ++rows;
    const Xy size = size_of(entries, rows);
    return {box_around({frame.centre().x, top + size.y / 2}, size), rows};
}

std::string draw_legend(const std::vector<LegendEntry>& entries, const LegendPlace& place) {
    std::string elements = svg::outline(place.box, border_pen);
    double left = place.box.left + padding;
    for (const Column column : columns_of(entries, place.rows)) {
        Xy start{left, place.box.top + (padding + row_height) / 2};
        for (const LegendEntry& entry : column) {
            elements += draw_sample(entry, start);
            elements += svg::text(start + Xy{sample_width + padding, 0}, text_of(entry), type);
            start.y += row_height;
        }
        left += column_width(column);
    }
    return elements;
}

void draw_colour_bar(Canvas& canvas, const ColourBar& bar, const Box& frame) {
    const double left = frame.right + 2 * text_gap;
    const Box whole{left, frame.top, left + colour_bar_width, frame.bottom};
    const double height = whole.height() / static_cast<double>(bar.bands.size());
    Box band{whole.left, whole.bottom - height, whole.right, whole.bottom};
    for (std::size_t i = 0; i < bar.bands.size(); ++i, band.top -= height, band.bottom -= height) {
        canvas.elements += draw_fill({corners_of(band)}, {bar.bands[i]});
        if (bar.labels[i].empty()) continue;
        const Xy foot{band.right, band.centre().y};
        canvas.elements += svg::line({foot, foot + Xy{tick_length, 0}}, frame_pen);
        canvas.write(foot + Xy{text_gap, 0}, bar.labels[i], {.size = tick_label_size});
    }
    canvas.elements += svg::outline(whole, frame_pen);
    canvas.cover(whole);
    // On its side a lone "u" reads as an "n".
    const bool upwards = width_of(bar.name, axis_title_size) > 1.5 * axis_title_size;
    canvas.write({canvas.page.right + text_gap + axis_title_size / 2, whole.centre().y}, bar.name,
                 {.size = axis_title_size, .anchor = svg::Anchor::middle, .upwards = upwards});
}

}  // namespace tarry::drawing
