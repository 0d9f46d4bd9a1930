// A branch as the curves of a diagram in one parameter.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/tools/figures/drawing/chart.hpp>
#include <tarry/tools/figures/orbit_values.hpp>

#include <string>
#include <vector>

namespace tarry::drawing {

/// Where a diagram puts a point.
struct Projection {
    enum class Height { extrema, l2, period, frequency, crossings, rotation_number };

    int parameter = 0;
    int variable = 0;
    Height height = Height::extrema;
    // These are for crossings. The lag of what is recorded may depend on the parameter.
    Cut cut;
    std::string recorded;

    [[nodiscard]] bool shows(BranchKind kind) const {
        if (height == Height::rotation_number) return kind == BranchKind::quasiperiodic;
        const bool needs_orbits = height == Height::period || height == Height::crossings;
        return kind == BranchKind::periodic || (!is_curve(kind) && !needs_orbits);
    }
    /// One place, or a maximum and a minimum, or an orbit's crossings. The point is of a kind that is shown.
    [[nodiscard]] std::vector<Xy> operator()(const Point& point) const;
};

/// Each has a place for every point of the branch: `no_point` where it follows a crossing that is not there.
std::vector<Polyline> lines_of(const Branch& branch, const Projection& projection);

/// One for each half of each segment: solid where the branch is stable and dashed where it is not. The style
/// changes at the special point, or half way between two points that have none between them.
std::vector<Pen> pens_along_branch(const Branch& branch, Colour colour);

/// For a branch of tori by its extremes: the area between them, where it is stable or where it is not.
std::vector<Polyline> band_of(const Branch& branch, const Projection& projection, bool stable);

/// The lines, in those pens.
std::vector<Curve> curves_of(const Branch& branch, const Projection& projection, Colour colour);

}  // namespace tarry::drawing
