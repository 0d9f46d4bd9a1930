// Which steps, points and variable a request means, and what to call them.
#pragma once

#include <tarry/problems/results.hpp>
#include <tarry/tools/figures/drawing/text.hpp>

#include <optional>
#include <vector>

namespace tarry::drawing {

/// The request's variable: the first if it names none, and nothing if it names something else.
std::optional<int> variable_of(const PlotRequest& request, const Model& model);

/// Whether the step has points of this kind, and did not fail.
bool has_points(const StepResult& step, BranchKind kind);
/// Whether the step followed a branch for some way, and did not fail.
bool has_curve(const StepResult& step);
/// Whether the point is the orbit of no amplitude in which a branch meets a Hopf point.
bool is_hopf_end(const Branch& branch, std::size_t index);

struct ShownPoint {
    const Point* point = nullptr;
    Text name;  ///< tells it from the others
};

struct Selection {
    std::vector<ShownPoint> points;  ///< no more than there are colours
    Text description;                ///< what they have in common
};

/// The points of one kind that a request's "of" names. A step stands for its single solutions, or else its
/// special points, or else a few points along its branches.
Selection select_points(const Results& results, const PlotRequest& request, BranchKind kind);

}  // namespace tarry::drawing
