#include <tarry/tools/figures/drawing/legend.hpp>
#include <tarry/tools/figures/drawing/svg.hpp>

#include <algorithm>
#include <array>

namespace tarry::drawing {
namespace {

constexpr svg::Type type{.size = 12};
constexpr Pen border_pen{"#cccccc", 0.8};
constexpr double row_height = 17;
constexpr double sample_width = 23.5;  // three whole dashes
constexpr double max_text_width = 400;
constexpr double padding = 7;
constexpr double distance_from_frame = 9;
constexpr double distance_from_curves = 6;
/// Leaves a marker room for its label.
constexpr double distance_from_markers = 18;

/// The places tried, from the frame's centre: the corners and then the middles of the edges.
constexpr std::array<Xy, 8> sides{{{1, -1}, {-1, -1}, {1, 1}, {-1, 1}, {1, 0}, {-1, 0}, {0, -1}, {0, 1}}};

Text text_of(const LegendEntry& entry) {
    return shortened(entry.text, type.size, max_text_width);
}

int rows_for(const std::vector<LegendEntry>& entries, int columns) {
    return (static_cast<int>(entries.size()) + columns - 1) / columns;
}

double column_width(const std::vector<LegendEntry>& entries) {
    double text_width = 0;
    for (const LegendEntry& entry : entries)
        text_width = std::max(text_width, width_of(text_of(entry), type.size));
    return sample_width + text_width + 2 * padding;
}

Xy size_of(const std::vector<LegendEntry>& entries, int columns) {
    return {column_width(entries) * columns + padding, row_height * rows_for(entries, columns) + padding};
}

std::string draw_sample(const LegendEntry& entry, Xy start) {
    const Xy width{sample_width, 0};
    if (const Pen* pen = std::get_if<Pen>(&entry.sample)) return svg::line({start, start + width}, *pen);
    return svg::glyph(start + 0.5 * width, std::get<Glyph>(entry.sample));
}

}  // namespace

std::optional<LegendPlace> legend_inside(const std::vector<LegendEntry>& entries, const Box& frame,
                                         const std::vector<Box>& markers, const Ink& ink) {
    const Xy size = size_of(entries, 1);
    const Box room = grown(frame, -distance_from_frame);
    const Xy slack = 0.5 * (room.size() - size);
    if (slack.x < 0 || slack.y < 0) return std::nullopt;
    for (const Xy side : sides) {
        const Box box = box_around(room.centre() + Xy{side.x * slack.x, side.y * slack.y}, size);
        const auto is_close = [&](const Box& marker) {
            return overlap(grown(box, distance_from_markers), marker);
        };
        if (ink.within(grown(box, distance_from_curves)) == 0 && std::ranges::none_of(markers, is_close)) {
            return LegendPlace{box};
        }
    }
    return std::nullopt;
}

LegendPlace legend_below(const std::vector<LegendEntry>& entries, const Box& frame, double top) {
    const int most_columns = std::max(1, static_cast<int>(frame.width() / column_width(entries)));
    // The fewest columns that need no more rows, so that none is empty.
    const int columns = rows_for(entries, rows_for(entries, most_columns));
    const Xy size = size_of(entries, columns);
    return {box_around({frame.centre().x, top + size.y / 2}, size), columns};
}

std::string draw_legend(const std::vector<LegendEntry>& entries, const LegendPlace& place) {
    const int rows = rows_for(entries, place.columns);
    const double width = column_width(entries);
    const Xy first{place.box.left + padding, place.box.top + (padding + row_height) / 2};
    std::string elements = svg::outline(place.box, border_pen);
    for (int i = 0; i < std::ssize(entries); ++i) {
        const int column = i / rows;
        const int row = i % rows;
        const Xy start = first + Xy{column * width, row * row_height};
        elements += draw_sample(entries[i], start);
        elements += svg::text(start + Xy{sample_width + padding, 0}, text_of(entries[i]), type);
    }
    return elements;
}

}  // namespace tarry::drawing
