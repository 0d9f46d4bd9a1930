// The kinds of step, and the keys that are each one's own.
#pragma once

#include <tarry/problems/reading/reader.hpp>
#include <tarry/problems/spec.hpp>

namespace tarry::reading {

/// Reads "do" and what goes with it, and refuses keys that such a step cannot have.
/// Gives nothing if the kind of step is unknown. `owner` is what messages call the step.
std::optional<Task> read_task(const Reader& reader, const Node& step, const std::string& owner);

}  // namespace tarry::reading
