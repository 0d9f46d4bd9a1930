// Three axes, as a box seen from above one of its corners.
#pragma once

#include <tarry/tools/figures/drawing/canvas.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

#include <array>

namespace tarry::drawing {

using Xyz = std::array<double, 3>;

/// Where a point of the unit cube is seen, in the unit square with y upwards. Outside the cube it is
/// `no_point`.
Xy projected(const Xyz& point);

/// Draws the far walls and the axes of a chart that has three, so that the unit square fills `frame`.
void draw_cube(Canvas& canvas, const Chart& chart, const Box& frame);

}  // namespace tarry::drawing
