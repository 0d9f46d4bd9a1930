// What a figure shows, in the coordinates of its data. It knows nothing of branches.
#pragma once

#include <tarry/tools/figures/drawing/axis.hpp>
#include <tarry/tools/figures/drawing/geometry.hpp>
#include <tarry/tools/figures/drawing/style.hpp>
#include <tarry/tools/figures/drawing/text.hpp>

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace tarry::drawing {

struct Axis {
    Text name;
    Extent extent;
};

struct Curve {
    Polyline points;
    Pen pen;
};

/// Points that are too many for markers.
struct Cloud {
    std::vector<Xy> points;
    Colour colour = black;
};

struct Marker {
    Xy place;
    Glyph glyph;
    Text label;  ///< may be empty; where room is short, earlier markers get theirs first
};

struct LegendEntry {
    std::variant<Pen, Glyph> sample;
    Text text;
};

struct Chart {
    std::string title;
    Text subtitle;
    Axis x;
    Axis y;
    bool equal_aspect = false;
    std::vector<Curve> curves;
    std::vector<Marker> markers;
    std::vector<LegendEntry> legend;
    std::vector<Cloud> clouds;
    std::optional<Axis> z;  ///< with a third axis, points are given as `projected` sees them
};

/// The chart as an SVG file. What lies outside the axes' extents is left out.
std::string render(const Chart& chart);

}  // namespace tarry::drawing
