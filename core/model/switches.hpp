// Rewrites rates that jump, so that a caller says on which side of each switch they are evaluated.
//
// A switch is a comparison that depends on the state, other than that in `min`, `max` or `abs`. Each rate
// becomes before + share * (after - before), where further parameters give the sides for both.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <vector>

namespace tarry {

/// The further parameters, counted from the first of them.
struct SwitchSettings {
    /// As a side: the comparison itself decides. Otherwise a side is 1 where its function is positive, or 0.
    static constexpr double natural = -1;

    /// The share is this one, plus each switch's function times its steepness.
    static constexpr int share = 0;
    static constexpr int before(int which) { return 1 + 3 * which; }
    static constexpr int after(int which) { return 2 + 3 * which; }
    static constexpr int steepness(int which) { return 3 + 3 * which; }
    static constexpr int count(int switches) { return 1 + 3 * switches; }
};

/// The comparisons that depend on time and not on the state.
std::vector<NodeId> switches_in_time(const Graph& graph, const std::vector<NodeId>& rates);

/// The earlier times at which the rates read, other than for a comparison.
std::vector<NodeId> smooth_read_times(const Graph& graph, const std::vector<NodeId>& rates);

/// Gives the function of each switch, which changes its sign there. The model has so many `parameters`.
std::vector<NodeId> control_switches(Graph& graph, std::vector<NodeId>& rates, int parameters);

}  // namespace tarry
