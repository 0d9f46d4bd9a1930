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
    enum class Marks { usual, whole_numbers, none };

    Text name;
    Extent extent;
    Marks marks = Marks::usual;
    bool logarithmic = false;  ///< its extent is then positive
};

struct Curve {
    Polyline points;
    Pen pen;
};

/// Points that are too many for markers.
struct Cloud {
    std::vector<Xy> points;
    Colour colour = black;
    bool in_columns = false;  ///< many share each x, and those that touch may be drawn as one stroke
};

struct Region {
    std::vector<Polyline> polygons;  ///< each convex
    Fill fill;
};

/// Words that stand exactly at their place.
struct Caption {
    Xy place;
    Text text;
};

struct ColourBar {
    Text name;
    std::vector<Colour> bands;  ///< from the bottom up
    std::vector<Text> labels;   ///< one for each band; may be empty
};

struct Marker {
    Xy place;
    Glyph glyph;
    Text label;          ///< may be empty; where room is short, earlier markers get theirs first
    bool minor = false;  ///< its label is smaller, and stands close by or not at all
};

struct LegendEntry {
    std::variant<Pen, Glyph, Fill> sample;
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
    std::vector<Region> regions;
    bool is_map = false;  ///< its regions fill the frame
    std::vector<Caption> captions;
    std::optional<ColourBar> colour_bar;
    Text note;  ///< small print under the axes
};

/// Square charts in rows of two, each headed by its subtitle, with one legend for all.
struct Sheet {
    std::string title;
    Text subtitle;
    std::vector<Chart> panels;
    std::vector<LegendEntry> legend;
};

/// With the decimal logarithm of all that lies along a logarithmic axis, its extent included.
Chart in_logarithms(Chart chart);

/// As an SVG file. What lies outside the axes' extents is left out.
std::string render(const Chart& chart);
std::string render(const Sheet& sheet);

}  // namespace tarry::drawing
