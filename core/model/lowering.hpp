// Replaces integrals by reads at single times, so that no analysis meets one.
//
// An integral whose body depends on time only through its own variable becomes W(high) - W(low), where the
// accumulator W is a further channel with that body as its rate. Any other becomes a Gauss rule
// between the kinks of its kernel.
#pragma once

#include <tarry/core/model/equations.hpp>

#include <optional>
#include <span>
#include <vector>

namespace tarry {

/// Evenly spaced delays over which a threshold's speed is summed.
struct DummyDelays {
    int count = 0;
    double longest = 0;
};

struct Lowering {
    std::optional<DummyDelays> dummy_delays;
    int kernel_panels = 2;        ///< of the Gauss rule, each with 16 nodes
    bool frozen = false;          ///< derivatives take named delays and the limits of integrals as constant
    bool keep_kernels = false;    ///< leaves as integrals the pieces that would get Gauss rules
    bool holds_totals = true;     ///< with the terms of conservation.hpp
    bool for_orbits = false;      ///< a Field may be forced, and its rates take the settings of switches.hpp
    std::vector<int> logarithms;  ///< the variables whose logarithms a Field has in their place
    bool moves = true;            ///< a Field is in a moving frame, if the model has a symmetry
    bool follows = true;          ///< that frame follows a steady state, and is otherwise uniform
    std::optional<int> held_frequency;  ///< the parameter that is the frequency of that frame
    std::vector<int> turns;             ///< that each variable gains in a period of an orbit; may be empty
};

struct Lowered {
    Graph graph;
    /// Of the variables, as in Equations, and then of the accumulators. An accumulator's reads only earlier
    /// accumulators.
    std::vector<NodeId> rates;
    std::vector<NodeId> delays;  ///< the named ones
    std::vector<NodeId> speeds;  ///< of the threshold delays, which must stay positive
    bool has_kernels = false;
};

/// An integral of parameters alone gets a rule that is fitted at these values. Throws Failure if none is,
/// and ModelError if a kernel does not decay.
Lowered lower(const Equations& equations, std::span<const double> parameters, const Lowering& how);

/// With every integral as a Gauss rule, for expressions that read no channel.
NodeId lower_by_gauss(Graph& graph, NodeId id, std::span<const double> parameters);

}  // namespace tarry
