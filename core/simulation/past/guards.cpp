#include <tarry/core/expression/evaluator.hpp>
#include <tarry/core/simulation/past/guards.hpp>

#include <algorithm>
#include <set>

namespace tarry::simulation {
namespace {

/// They are flat far from zero, on one side at least.
constexpr std::array<std::string_view, 7> saturating{"exp", "expm1", "cosh", "tanh", "atan", "erf", "erfc"};

bool may_be_negative(Graph& graph, NodeId exponent, std::span<const double> parameters) {
    if (!graph.dependence(exponent).none()) return true;
    const Tape tape(graph, {&exponent, 1});
    Evaluator<double> evaluator(tape);
    evaluator.bind(parameters);
    return !(evaluator[0] > 0);
}

}  // namespace

std::vector<Guard> guards_of(Graph& graph, std::span<const NodeId> rates,
                             std::span<const double> parameters) {
    std::vector<Guard> guards;
    std::set<std::pair<NodeId, bool>> known;
    const auto add = [&](NodeId id, bool divides) {
        const Dependence& dependence = graph.dependence(id);
        if (!dependence.none() && dependence.bound.empty() && known.emplace(id, divides).second)
            guards.push_back({id, divides});
    };
    for (const NodeId id : graph.reachable(rates)) {
        const Node node = graph[id];
        const auto [a, b, c] = node.args;
        if (node.op == Op::divide) {
            add(b, true);
        } else if (node.op == Op::power) {
            if (may_be_negative(graph, b, parameters)) add(a, true);
            add(b, false);
        } else if (node.op == Op::function) {
            const std::string_view name = functions()[node.index].name;
            if (name == "tan") add(call("cos", graph.expr(a)).id, true);
            if (std::ranges::count(saturating, name) > 0) add(a, false);
        }
    }
    return guards;
}

}  // namespace tarry::simulation
