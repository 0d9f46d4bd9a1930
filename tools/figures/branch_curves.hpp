// A branch as the curves of a diagram.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>

#include <vector>

namespace tarry::drawing {

/// Where a diagram puts a point.
struct Projection {
    enum class Height { extrema, l2, period };

    int parameter = 0;
    int variable = 0;
    Height height = Height::extrema;

    [[nodiscard]] bool shows(BranchKind kind) const {
        return kind == BranchKind::periodic || height != Height::period;
    }
    /// One place, or two for an orbit's maximum and minimum. The point is of a kind that is shown.
    [[nodiscard]] std::vector<Xy> operator()(const Point& point) const;
};

/// Solid where the branch is stable and dashed where it is not. The style changes at the special point, or
/// half way between two points that have none between them.
std::vector<Curve> curves_of(const Branch& branch, const Projection& projection, Colour colour);

}  // namespace tarry::drawing
