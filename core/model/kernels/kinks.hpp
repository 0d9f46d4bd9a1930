// Where a kernel has kinks and jumps, so that Gauss rules can lie between them.
#pragma once

#include <tarry/core/expression/graph.hpp>

namespace tarry {

/// The places at which the comparisons in `body` that do not read the integral's past change their answers.
/// They are rising fractions of the way from `low` to `high`, and move with the parameters.
std::vector<Expr> kinks_of(Expr body, Expr variable, Expr low, Expr high, std::span<const double> parameters);

}  // namespace tarry
