#include <tarry/tools/figures/drawing/canvas.hpp>

#include <algorithm>

namespace tarry::drawing {

void Canvas::cover(const Box& box) {
    page = {std::min(page.left, box.left), std::min(page.top, box.top), std::max(page.right, box.right),
            std::max(page.bottom, box.bottom)};
}

void Canvas::write(Xy place, const Text& text, const svg::Type& type) {
    Xy size{width_of(text, type.size), type.size};
    elements += svg::text(place, text, type);
    if (type.anchor == svg::Anchor::start) place.x += size.x / 2;
    if (type.anchor == svg::Anchor::end) place.x -= size.x / 2;
    if (type.upwards) std::swap(size.x, size.y);
    cover(box_around(place, size));
}

}  // namespace tarry::drawing
