// Replaces integrals over an infinite range, so that no analysis meets one.
//
// Gamma kernels of whole order become chains of further variables, the memories. Any other kernel is cut off
// where it has lost all its weight.
#pragma once

#include <tarry/core/model/equations.hpp>

#include <span>

namespace tarry {

class Resolver;

/// Throughout the equations that `resolver` has read, whose list gets the mistakes.
void replace_infinite_integrals(Equations& equations, std::span<const double> parameters, Resolver& resolver);

/// For one further expression, which can add no variables.
Expr cut_off_infinite_integrals(Expr value, std::span<const double> parameters, Resolver& resolver);

/// What the kernels of a model leave of its spectrum. Both are minus infinity if it has none.
struct Abscissas {
    double known;      ///< left of this, a root belongs to the chain or to the cut-off, and not to the kernel
    double converges;  ///< left of this, some kernel has no Laplace transform
};

/// Throws ModelError if a kernel does not decay at these parameters.
Abscissas abscissas_of(const Equations& equations, std::span<const double> parameters);

}  // namespace tarry
