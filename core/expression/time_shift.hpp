// How expressions answer a shift of time.
#pragma once

#include <tarry/core/expression/graph.hpp>

namespace tarry {

/// Whether the value stays the same when time and the trajectory are shifted together.
bool is_autonomous(const Graph& graph, NodeId id);

/// Whether the value moves with such a shift, as t - a - c*u does.
bool is_time(const Graph& graph, NodeId id);

/// With 0 for t, if it reads no variable and t only cancels in it, as in t - (t - tau).
Expr without_time(Expr value);

/// The roots, which hold no integrals, with `origin` + t for the time itself. They read at times that are
/// counted from the origin.
std::vector<NodeId> counted_from(Expr origin, std::span<const NodeId> roots);

/// t - time, with t cancelled if it is a term of the sum.
Expr lag_of(Expr time);

}  // namespace tarry
