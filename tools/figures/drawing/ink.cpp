#include <tarry/tools/figures/drawing/ink.hpp>

namespace tarry::drawing {
namespace {

constexpr double cell_size = 2;

int whole_cells_in(double distance) {
    return static_cast<int>(distance / cell_size);
}

}  // namespace

Ink::Ink(const Box& frame, const std::vector<Polyline>& lines)
    : frame_(frame),
      columns_(whole_cells_in(frame.width()) + 1),
      inked_(columns_ * (whole_cells_in(frame.height()) + 1UL)) {
    for (const Polyline& line : lines) {
        for (std::size_t i = 1; i < line.size(); ++i) trace({line[i - 1], line[i]});
    }
}

double Ink::within(const Box& box) const {
    const Cell first = cell_of({box.left, box.top});
    const Cell last = cell_of({box.right, box.bottom});
    int count = 0;
    for (int row = first.row; row <= last.row; ++row) {
        for (int column = first.column; column <= last.column; ++column) {
            if (inked_[row * columns_ + column]) ++count;
        }
    }
    return count * cell_size;
}

Ink::Cell Ink::cell_of(Xy point) const {
    const Xy inside = nearest_in(frame_, point);
    return {whole_cells_in(inside.x - frame_.left), whole_cells_in(inside.y - frame_.top)};
}

void Ink::trace(const Segment& segment) {
    const Xy along = segment.to - segment.from;
    const int steps = 2 * (whole_cells_in(length(along)) + 1);
    for (int i = 0; i <= steps; ++i) {
        const Cell cell = cell_of(segment.from + static_cast<double>(i) / steps * along);
        inked_[cell.row * columns_ + cell.column] = true;
    }
}

}  // namespace tarry::drawing
