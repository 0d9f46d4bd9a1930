#include <tarry/tools/figures/overlays.hpp>
#include <tarry/tools/figures/selection.hpp>

#include <algorithm>

namespace tarry::drawing {
namespace {

/// The two sides of a manifold are one run in a section, and overlays keep their colours all the same.
constexpr std::size_t first_overlay_colour = 2;

}  // namespace

Pen Overlay::pen() const {
    constexpr double wire_width = 0.4;
    if (point->torus() != nullptr) return {colour, wire_width};
    return {colour, 2, point->unstable > 0};
}

Glyph Overlay::glyph() const {
    return {Shape::circle, point->unstable > 0 ? colour : black, point->unstable > 0 ? white : colour, 4.2};
}

std::vector<Overlay> overlays_for(const std::vector<ShownRun>& runs, const Results& results,
                                  const std::vector<std::string>& labels) {
    std::vector<Overlay> overlays;
    const auto is_new = [&](const Point& point) {
        return std::ranges::none_of(overlays,
                                    [&](const Overlay& known) { return same_solution(*known.point, point); });
    };
    for (const ShownRun& shown : runs) {
        const auto& manifold = shown.step->manifold;
        if (manifold && is_new(manifold->saddle))
            overlays.push_back(
                {&manifold->saddle, words(manifold->saddle.orbit() != nullptr ? "saddle orbit" : "saddle")});
    }
    std::size_t colour = std::max(runs.size(), first_overlay_colour);
    for (const auto& [point, name] : points_labelled(results, labels)) {
        if (is_new(*point))
            overlays.push_back({point, name + words(point->unstable > 0 ? ", unstable" : ", stable"),
                                colour_number(colour++)});
    }
    return overlays;
}

std::vector<Overlay> tori_and_overlays(Chart& chart, const Results& results, const PlotRequest& request,
                                       std::size_t most) {
    auto [points, description] = select_points(results, request, BranchKind::quasiperiodic);
    const auto with_stability = [](const ShownPoint& shown) {
        return shown.name + words(shown.point->unstable > 0 ? ", unstable" : ", stable");
    };
    if (points.size() > most) {
        points.erase(points.begin(),
                     points.begin() + static_cast<std::ptrdiff_t>(points.size() - most + 1) / 2);
        points.resize(most);
        description = {};
    }
    chart.subtitle = description;
    std::vector<Overlay> overlays;
    for (const ShownPoint& shown : points)
        overlays.push_back({shown.point, with_stability(shown), colour_number(overlays.size())});
    for (const ShownPoint& shown :
         points_labelled(results, points.empty() ? std::vector<std::string>() : request.with))
        overlays.push_back({shown.point, with_stability(shown), colour_number(overlays.size())});
    return overlays;
}

void note_missing(Chart& chart, const Overlay& overlay) {
    chart.note += words(chart.note.empty() ? "Cannot be shown here: " : "; ") + overlay.name;
}

}  // namespace tarry::drawing
