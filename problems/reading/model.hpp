// The part of a spec that states the model.
#pragma once

#include <tarry/problems/reading/reader.hpp>

namespace tarry::reading {

/// The keys of the spec that state the model.
Words model_keys();

/// Writes other values for parameters into the spec's tree.
void change_parameters(Node& root, const std::vector<NamedValue>& changes, Mistakes& mistakes);

Scope read_model(const Node& root, Mistakes& mistakes);

/// Notes a mistake at the place that its path and offset lead to from `root`.
void add_model_mistake(const Node& root, const Mistake& mistake, Mistakes& mistakes);

}  // namespace tarry::reading
