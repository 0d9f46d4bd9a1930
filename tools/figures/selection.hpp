// Which steps, points and variable a request means, and what to call them.
#pragma once

#include <tarry/continuation/kinds.hpp>
#include <tarry/problems/results.hpp>
#include <tarry/tools/figures/drawing/text.hpp>

#include <optional>
#include <vector>

namespace tarry::drawing {

/// The request's variable: the first if it names none, and nothing if it names something else.
std::optional<int> variable_of(const PlotRequest& request, const Model& model);

/// Whether `names` has the step, or is empty.
bool is_among(const StepResult& step, const std::vector<std::string>& names);
/// Whether the label is `name` or begins with it, as "rest.hopf.2" begins with "rest.hopf" and "rest".
bool is_under(const std::string& label, const std::string& name);

/// Whether the step has steady states, orbits or tori, as `kind` says, and did not fail.
bool has_points(const StepResult& step, BranchKind kind);

/// Why the branch stops at this point, if it does.
std::optional<End> end_at(const Branch& branch, std::size_t index);
/// Whether the point is the orbit of no amplitude in which a branch meets a steady state, or the torus of no
/// thickness in which one meets an orbit.
bool has_no_amplitude(const Branch& branch, std::size_t index);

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

/// The solutions that `names` stand for in the same way, under names such as "cycles M1".
std::vector<ShownPoint> points_labelled(const Results& results, const std::vector<std::string>& names);

}  // namespace tarry::drawing
