#include <tarry/tools/figures/diagram_view.hpp>
#include <tarry/tools/figures/selection.hpp>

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
    const Box strip{across.low, -HUGE_VAL, across.high, HUGE_VAL};
    for (const Polyline& line : lines_of(branch, projection)) {
        for (std::size_t i = 0; i < line.size(); ++i) {
            const std::size_t before = i == 0 ? i : i - 1;
            if (const auto inside = clipped(Segment{line[before], line[i]}, strip)) {
                heights.include(inside->from.y, tail[before]);
                heights.include(inside->to.y, tail[i]);
            }
        }
    }
    if (projection.height == Projection::Height::period ||
        projection.height == Projection::Height::frequency ||
        projection.height == Projection::Height::rotation_number)
        return;
    for (std::size_t i = 0; i < branch.points.size(); ++i) {
        const std::vector<double>& scales = branch.points[i].scales;
        if (!tail[i] && !scales.empty()) heights.scale = std::max(heights.scale, scales[projection.variable]);
    }
}

}  // namespace

Extent fitted_parameters(const BranchGroups& groups, const Projection& projection) {
    Extent all;
    Extent bounds;
    for (const BranchGroup& group : groups) {
        for (const Branch* branch : group.branches) {
            for (std::size_t i = 0; i < branch->points.size(); ++i) {
                const double value = parameter_at(branch->points[i], projection);
                all.include(value);
                if (end_at(*branch, i) == End::bound) bounds.include(value);
            }
        }
    }
    const Extent tight = padded(all, 0);
    const Extent loose = padded(all, usual_margin);
    return {bounds.low == all.low ? tight.low : loose.low, bounds.high == all.high ? tight.high : loose.high};
}

Extent fitted_heights(const BranchGroups& groups, const Projection& projection, Extent across) {
    Heights heights;
    for (const BranchGroup& group : groups) {
        for (const Branch* branch : group.branches) include_branch(heights, *branch, projection, across);
    }
    Extent view = heights.all;
    if (!heights.without_tails.empty()) {
        const Extent limit = padded(heights.without_tails, room_for_tails, heights.scale);
        view = {std::max(view.low, limit.low), std::min(view.high, limit.high)};
    }
    return padded(view, usual_margin, heights.scale);
}

}  // namespace tarry::drawing
