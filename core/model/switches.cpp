#include <tarry/core/model/switches.hpp>

#include <algorithm>
#include <unordered_map>

namespace tarry {
namespace {

using Operands = std::pair<NodeId, NodeId>;

/// Whether the node chooses between two values that are equal where its condition changes.
bool is_kink(const Graph& graph, const Node& node) {
    if (node.op != Op::select || graph[node.args[0]].op != Op::less) return false;
    const Node& condition = graph[node.args[0]];
    const Node& then = graph[node.args[1]];
    const bool is_modulus = graph.is_constant(condition.args[1], 0) && node.args[2] == condition.args[0] &&
                            then.op == Op::negate && then.args[0] == node.args[2];
    return is_modulus ||
           std::minmax(node.args[1], node.args[2]) == std::minmax(condition.args[0], condition.args[1]);
}

Operands operands_of(const Node& comparison) {
    return std::minmax(comparison.args[0], comparison.args[1]);
}

/// The comparisons outside integrals and conditions, other than those of kinks.
std::vector<NodeId> comparisons_in(const Graph& graph, const std::vector<NodeId>& rates) {
    std::vector<NodeId> found;
    const auto note = [&](NodeId id) {
        if (id >= 0 && graph[id].op == Op::less && graph.dependence(id).bound.empty()) found.push_back(id);
    };
    std::ranges::for_each(rates, note);
    for (const NodeId id : graph.reachable(rates)) {
        if (!is_kink(graph, graph[id])) std::ranges::for_each(graph[id].args, note);
    }
    return found;
}

std::vector<Operands> switches_in(const Graph& graph, const std::vector<NodeId>& rates) {
    std::vector<Operands> found;
    for (const NodeId id : comparisons_in(graph, rates)) {
        if (graph.dependence(id).state && std::ranges::count(found, operands_of(graph[id])) == 0)
            found.push_back(operands_of(graph[id]));
    }
    return found;
}

/// The rates with the side of switch k taken from the parameter `side_of(k)`.
std::vector<NodeId> on_sides(Graph& graph, std::vector<NodeId> rates, const std::vector<Operands>& switches,
                             const std::function<int(int)>& side_of) {
    std::unordered_map<NodeId, NodeId> rebuilt{{-1, -1}};
    for (const NodeId id : graph.reachable(rates)) {
        const Node old = graph[id];
        Node node = old;
        for (NodeId& argument : node.args) argument = rebuilt.at(argument);
        Expr result = graph.add(node);
        const auto which =
            old.op == Op::less ? std::ranges::find(switches, operands_of(old)) : switches.end();
        if (which != switches.end()) {
            const Expr side = graph.parameter(side_of(static_cast<int>(which - switches.begin())));
            result =
                select(less(side, graph.constant(0)), result, old.args[0] == which->first ? side : 1 - side);
        }
        rebuilt[id] = result.id;
    }
    for (NodeId& rate : rates) rate = rebuilt.at(rate);
    return rates;
}

}  // namespace

std::vector<NodeId> switches_in_time(const Graph& graph, const std::vector<NodeId>& rates) {
    std::vector<NodeId> found = comparisons_in(graph, rates);
    std::erase_if(found, [&](NodeId id) { return graph.dependence(id).state || !graph.dependence(id).time; });
    return found;
}

std::vector<NodeId> smooth_read_times(const Graph& graph, const std::vector<NodeId>& rates) {
    std::vector<NodeId> times;
    for (const NodeId id :
         graph.reachable(rates, [&](NodeId within) { return graph[within].op != Op::less; })) {
        if (graph[id].op != Op::at) continue;
        const NodeId time = graph[id].args[0];
        if (graph[time].op != Op::time && graph.dependence(time).bound.empty() &&
            std::ranges::count(times, time) == 0)
            times.push_back(time);
    }
    return times;
}

std::vector<NodeId> control_switches(Graph& graph, std::vector<NodeId>& rates, int parameters) {
    const std::vector<Operands> switches = switches_in(graph, rates);
    if (switches.empty()) return {};
    graph.parameter_names.resize(parameters + SwitchSettings::count(static_cast<int>(switches.size())),
                                 "[switch]");
    std::vector<NodeId> functions;
    Expr share = graph.parameter(parameters + SwitchSettings::share);
    for (int k = 0; const auto& [low, high] : switches) {
        const Expr function = graph.expr(high) - graph.expr(low);
        share = share + graph.parameter(parameters + SwitchSettings::steepness(k++)) * function;
        functions.push_back(function.id);
    }
    const auto before =
        on_sides(graph, rates, switches, [&](int k) { return parameters + SwitchSettings::before(k); });
    const auto after =
        on_sides(graph, rates, switches, [&](int k) { return parameters + SwitchSettings::after(k); });
    for (std::size_t row = 0; row < rates.size(); ++row) {
        const Expr first = graph.expr(before[row]);
        if (before[row] != after[row]) rates[row] = (first + share * (graph.expr(after[row]) - first)).id;
    }
    return functions;
}

}  // namespace tarry
