#include <tarry/tools/figures/diagram_view.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::drawing {
namespace {

/// A heuristic: the tail of an unbounded branch is this share of the way that its parameter travels. Beside
/// an asymptote nearly all of the growth happens there.
constexpr double tail_share = 0.25;
/// How far the view follows a tail, as a multiple of the span of everything else.
constexpr double room_for_tails = 1;

double parameter_at(const Point& point, const Projection& projection) {
    return point.model.parameter_values()[projection.parameter];
}

/// Whether each point lies in the tail of an unbounded end. A special point never does.
std::vector<bool> in_tail(const Branch& branch, const Projection& projection) {
    std::vector<double> travelled(branch.points.size());
    for (std::size_t i = 1; i < travelled.size(); ++i) {
        travelled[i] = travelled[i - 1] + std::abs(parameter_at(branch.points[i], projection) -
                                                   parameter_at(branch.points[i - 1], projection));
    }
    std::vector<bool> tail(travelled.size());
    if (branch.ends.empty()) return tail;
    for (std::size_t i = 0; i < tail.size(); ++i) {
        const double reach = tail_share * travelled.back();
        tail[i] = !branch.points[i].special &&
                  ((branch.ends.front() == End::unbounded && travelled[i] <= reach) ||
                   (branch.ends.back() == End::unbounded && travelled.back() - travelled[i] <= reach));
    }
    return tail;
}

struct Heights {
    Extent all;
    Extent without_tails;
    double scale = 0;

    void include(double height, bool tail) {
        all.include(height);
        if (!tail) without_tails.include(height);
    }
};

void include_branch(Heights& heights, const Branch& branch, const Projection& projection, Extent across) {
    const std::vector<bool> tail = in_tail(branch, projection);
    std::vector<Xy> previous;
    for (std::size_t i = 0; i < branch.points.size(); ++i) {
        const Point& point = branch.points[i];
        const std::vector<Xy> places = projection(point);
        for (std::size_t line = 0; line < places.size(); ++line) {
            const Xy from = previous.empty() ? places[line] : previous[line];
            const Box strip{across.low, -HUGE_VAL, across.high, HUGE_VAL};
            if (const auto inside = clipped(Segment{from, places[line]}, strip)) {
                heights.include(inside->from.y, tail[previous.empty() ? i : i - 1]);
                heights.include(inside->to.y, tail[i]);
            }
        }
        if (!tail[i] && !point.scales.empty() && projection.height != Projection::Height::period) {
            heights.scale = std::max(heights.scale, point.scales[projection.variable]);
        }
        previous = places;
    }
}

}  // namespace

Extent fitted_parameters(const std::vector<const StepResult*>& steps, const Projection& projection) {
    Extent all;
    Extent bounds;
    for (const StepResult* step : steps) {
        for (const Branch& branch : step->branches) {
            for (const Point& point : branch.points) all.include(parameter_at(point, projection));
            if (branch.points.empty() || branch.ends.empty()) continue;
            if (branch.ends.front() == End::bound)
                bounds.include(parameter_at(branch.points.front(), projection));
            if (branch.ends.back() == End::bound)
                bounds.include(parameter_at(branch.points.back(), projection));
        }
    }
    const Extent tight = padded(all, 0);
    const Extent loose = padded(all, usual_margin);
    return {bounds.low == all.low ? tight.low : loose.low, bounds.high == all.high ? tight.high : loose.high};
}

Extent fitted_heights(const std::vector<const StepResult*>& steps, const Projection& projection,
                      Extent across) {
    Heights heights;
    for (const StepResult* step : steps) {
        for (const Branch& branch : step->branches) include_branch(heights, branch, projection, across);
    }
    Extent view = heights.all;
    if (!heights.without_tails.empty()) {
        const Extent limit = padded(heights.without_tails, room_for_tails, heights.scale);
        view = {std::max(view.low, limit.low), std::min(view.high, limit.high)};
    }
    return padded(view, usual_margin, heights.scale);
}

}  // namespace tarry::drawing
