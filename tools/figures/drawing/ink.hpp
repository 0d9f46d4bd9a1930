// Where in a frame the curves run, so that labels and the legend can keep off them.
#pragma once

#include <tarry/tools/figures/drawing/geometry.hpp>

#include <vector>

namespace tarry::drawing {

class Ink {
public:
    /// The lines lie within the frame.
    Ink(const Box& frame, const std::vector<Polyline>& lines);

    /// Roughly the length of curve in the box; zero only if there is none.
    [[nodiscard]] double within(const Box& box) const;

private:
    struct Cell {
        int column = 0;
        int row = 0;
    };

    [[nodiscard]] Cell cell_of(Xy point) const;
    void trace(const Segment& segment);

    Box frame_;
    int columns_;
    std::vector<bool> inked_;
};

}  // namespace tarry::drawing
