// The solutions that are laid over runs: a manifold's saddle, and those that a request names.
#pragma once

#include <tarry/tools/figures/runs.hpp>

#include <vector>

namespace tarry::drawing {

struct Overlay {
    const Point* point = nullptr;
    Text name;
    Colour colour = black;

    /// Dashed if the solution is unstable.
    [[nodiscard]] Pen pen() const;
    /// Open if the solution is unstable.
    [[nodiscard]] Glyph glyph() const;
};

/// Each solution once. `labels` may also name steps that have single solutions.
std::vector<Overlay> overlays_for(const std::vector<ShownRun>& runs, const Results& results,
                                  const std::vector<std::string>& labels);

/// For a figure of tori alone: at most `most` of those that the request is of, and then what it lays over
/// them. Gives the chart its subtitle. None if it is of no torus.
std::vector<Overlay> tori_and_overlays(Chart& chart, const Results& results, const PlotRequest& request,
                                       std::size_t most);

/// Says under the axes that the solution is missing from the chart.
void note_missing(Chart& chart, const Overlay& overlay);

}  // namespace tarry::drawing
