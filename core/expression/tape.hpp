// Expressions flattened to a list of instructions.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace tarry {

/// Instruction i leaves its value in slot i, and its `args` are slots. Two differ from their nodes:
/// - `at` has in args[1] the number of its place (its distinct time), and in args[2] whether it is the
///   first instruction to use that place.
/// - `root` follows the instructions that depend on its variable. args[2] is the slot of the slope, and
///   `index` that of the `bound` instruction which opens the loop. That in turn has the root's slot in
///   `index`. An `integral` closes such a loop too, and keeps its limits in args[1] and args[2].
struct Instruction : Node {
    NodeId node = -1;
};

struct Tape {
    Tape() = default;
    /// The slopes that Newton's method needs are added to the graph.
    Tape(Graph& graph, std::span<const NodeId> roots);

    std::vector<Instruction> instructions;
    int fixed = 0;             ///< so many instructions come first that depend on the parameters alone
    std::vector<int> outputs;  ///< the slot of each root
    int loops = 0;             ///< a root's `order` is its number below this
    std::vector<int> places;   ///< the slot of each place's time
    StepFunctions step_functions;

    /// Why a slot's value is not finite, such as "log(u - 1) is not a number, where u - 1 = -0.5".
    [[nodiscard]] std::string explain(const Graph& graph, int slot,
                                      const std::function<double(int)>& value) const;
};

}  // namespace tarry
