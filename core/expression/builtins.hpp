// The names that every expression knows, unless the user's own hide them.
#pragma once

#include <tarry/core/expression/quantity.hpp>
#include <tarry/core/expression/tokens.hpp>

#include <optional>
#include <string>
#include <vector>

namespace tarry {

/// Nothing if there is no such name. Throws SyntaxError for arguments that do not suit it.
std::optional<Quantity> builtin(Graph& graph, const Token& name, const std::vector<Quantity>& arguments);

std::vector<std::string> builtin_names();

}  // namespace tarry
