// Exact first variations of expressions, as further expressions.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <map>
#include <span>
#include <vector>

namespace tarry {

/// The sum of coefficient * d(source), as a map from source to coefficient.
using Variation = std::map<NodeId, NodeId>;

/// What may vary. The free variables of roots always do.
struct Sources {
    bool state = false;  ///< each `at` node is a source: the change of its channel at that fixed time
    std::vector<int> parameters;
};

/// The variation of each of `outputs`, which hold no integrals if the state varies. A time that moves adds
/// the slope there, d[u(a)] = du(a) + u'(a) da, and a root moves as the implicit function theorem says.
std::vector<Variation> variations(Graph& graph, std::span<const NodeId> outputs, const Sources& sources);

/// The derivative with respect to a parameter or a bound variable.
Expr derivative(Expr of, Expr leaf);

/// The derivative along a trajectory. It reads the channels' own derivatives.
Expr time_derivative(Expr of);

}  // namespace tarry
