// The body of an integral as a kernel that weighs the past of one quantity.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <optional>

namespace tarry {

/// With 1/x for a divisor, and -1 for a sign.
std::vector<Expr> factors_in(Expr product);

/// The body is factor * kernel * delayed(drive, time).
struct Separated {
    Expr factor;  ///< does not vary with the variable of the integral
    Expr kernel;
    Expr drive;  ///< reads only the present
    Expr time;   ///< is affine in the variable
    Expr slope;  ///< of the time
};

/// Nothing unless the body is such a product, and all reads that vary and are `rough` lie in the drive. There
/// must be one.
std::optional<Separated> separated(Expr body, Expr variable,
                                   const std::function<bool(const Node&)>& is_rough);

}  // namespace tarry
