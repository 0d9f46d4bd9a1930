// Recognises sums of gamma kernels of whole order, however they are written.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <functional>
#include <optional>

namespace tarry {

/// coefficient * lag^power * exp(-rate * lag) * signal(t - lag)
struct GammaTerm {
    Expr coefficient;
    int power = 0;
    Expr rate;    ///< depends on the parameters alone
    Expr signal;  ///< of the state, or else 1
};

/// The value of an expression in the parameters, if it may be taken as it is now for good.
using ValueForGood = std::function<std::optional<double>(Expr)>;

/// The body as a sum of such terms in the bound variable `lag`, if it is one.
std::optional<std::vector<GammaTerm>> gamma_terms(Expr body, Expr lag, const ValueForGood& value_for_good);

}  // namespace tarry
