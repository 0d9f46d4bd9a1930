// A figure while it is being drawn, and the sizes that all its axes share.
#pragma once

#include <tarry/tools/figures/drawing/svg.hpp>

#include <string>

namespace tarry::drawing {

constexpr double tick_length = 4.5;
constexpr double tick_label_size = 13;
constexpr double axis_title_size = 15;
/// Between the frame, the ticks' labels, the axes' titles and the headings.
constexpr double text_gap = 8;

/// Elements, and the page that grows to hold them.
struct Canvas {
    Box page;
    std::string elements;

    void cover(const Box& box);
    void write(Xy place, const Text& text, const svg::Type& type);
};

}  // namespace tarry::drawing
