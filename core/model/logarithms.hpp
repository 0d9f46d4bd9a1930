// Populations as their logarithms, which keep their accuracy through any trough.
#pragma once

#include <tarry/core/model/lowering.hpp>

#include <optional>

namespace tarry {

/// The rate over the variable's present value, if its form shows that to be a factor.
std::optional<Expr> per_capita(Expr rate, int variable);

/// Makes each of these variables, which must have such a rate, stand for its logarithm.
void take_logarithms(Lowered& lowered, const std::vector<int>& variables);

}  // namespace tarry
