// The keys of a step that say how to compute.
#pragma once

#include <tarry/problems/reading/reader.hpp>
#include <tarry/problems/spec.hpp>

namespace tarry::reading {

/// Reads whichever of these keys `step` has. Its caller knows which of them the step may have.
Options read_options(const Reader& reader, const Node& step, const Task& task);

/// Refuses a key that needs a symmetry, if the model has none.
bool has_symmetry(const Reader& reader, const Node& key);

}  // namespace tarry::reading
