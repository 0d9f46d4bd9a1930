// The steps of a spec, and how they hang together.
#pragma once

#include <tarry/problems/reading/references.hpp>

namespace tarry::reading {

/// Each step comes after the one that it starts from, and otherwise as written.
Drafts read_steps(const Reader& reader, const Node& root);

}  // namespace tarry::reading
