// Naming the special points of a step.
#pragma once

#include <tarry/problems/results.hpp>

#include <string>
#include <vector>

namespace tarry {

/// The special points of the step's branches, each once, numbered within its type by rising varied parameter.
std::vector<LabelledPoint> label_special_points(const StepResult& step);

/// The label of a point of one of the step's branches, of that kind. Empty for an ordinary point.
std::string label_of(const Point& point, BranchKind kind, const StepResult& step);

/// For a point that has no label, such as "a = 1" or "(a = 1, b = 2)".
std::string place_of(const Model& model, const std::vector<std::string>& varied);

/// Where runs settled on what no branch holds: a sentence for each kind.
std::vector<std::string> sentences_on_attractors(const StepResult& step);

}  // namespace tarry
