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
    /// Told of the work that lies ahead, in tokens or nodes. It throws to end an expansion without bound.
    std::function<void(std::size_t)> spend;
    std::function<bool(const std::string& name)> defines;
};

/// delayed(), with its work made known to the vocabulary.
Expr delayed_within(const Vocabulary& vocabulary, Expr quantity, Expr time);

/// Throws SyntaxError.
Expr parse_expression(Graph& graph, std::string_view text, const Vocabulary& vocabulary, Locals locals = {});

}  // namespace tarry
