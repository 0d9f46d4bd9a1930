// Expressions written out for messages.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <string>

namespace tarry {

/// The node as a formula. Parts that lie deep within a long one become "...".
std::string to_text(const Graph& graph, NodeId id);

}  // namespace tarry
