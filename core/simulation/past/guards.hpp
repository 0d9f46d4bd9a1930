// The quantities near whose zeros a rate can change within a layer far thinner than a step.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <span>
#include <vector>

namespace tarry::simulation {

struct Guard {
    NodeId node = 0;
    /// A denominator, or the base of a negative power, has no scale of its own. Any other guard is the
    /// argument of a function such as exp or tanh, which bends where that is about 1.
    bool divides = true;
};

/// Those that vary in a run, but for any that depend on the variable of an integral or a root. A logarithm or
/// a root needs none, since it has no value beyond its zero.
std::vector<Guard> guards_of(Graph& graph, std::span<const NodeId> rates, std::span<const double> parameters);

}  // namespace tarry::simulation
