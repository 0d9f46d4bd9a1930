// From the text of an expression to nodes of a graph.
#pragma once

#include <tarry/core/expression/graph.hpp>
#include <tarry/core/expression/tokens.hpp>

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace tarry {

/// Names with a meaning inside one expression: a function's arguments, or the variable of an integral.
using Locals = std::map<std::string, Expr>;

/// The user's own names, which win over the built-in ones.
struct Vocabulary {
    /// The name alone (no arguments) or called. Gives nothing if the name is not the user's.
    std::function<std::optional<Expr>(const Token& name, const std::vector<Expr>& arguments)> meaning;
    /// Told of a name that nobody knows; parsing then goes on.
    std::function<void(const Token& name, std::vector<std::string> also_known)> unknown;
};

/// Throws SyntaxError.
Expr parse_expression(Graph& graph, std::string_view text, const Vocabulary& vocabulary, Locals locals = {});

}  // namespace tarry
