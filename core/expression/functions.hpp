// The smooth functions of one argument. Each is one line of a table: its name, value and derivative.
#pragma once

#include <tarry/core/expression/graph.hpp>
#include <tarry/core/numbers/batch.hpp>

#include <optional>
#include <span>
#include <string_view>

namespace tarry {

struct Function {
    std::string_view name;
    double (*value)(double);
    Batch (*batch)(const Batch&);
    Expr (*derivative)(Expr x, Expr value);
};

std::span<const Function> functions();

/// The function of that name, which must be in the table.
Expr call(std::string_view name, Expr argument);

/// As a formula in the others, which gives its derivatives of every order.
Expr gamma_function(Expr x);

/// A choice between the nearest odd and even floors, so that one comparison switches at every whole number,
/// and each side goes on smoothly beyond its switch.
Expr floor_of(Expr x);
/// The x of a node that is floor_of(x).
std::optional<NodeId> floored_by(const Graph& graph, const Node& node);

/// |x| with no switch and no derivative, and 0 for what is not a number.
Expr magnitude_of(Expr x);

}  // namespace tarry
