#include <tarry/core/expression/functions.hpp>
#include <tarry/core/model/logarithms.hpp>

#include <algorithm>
#include <unordered_map>

namespace tarry {

std::optional<Expr> per_capita(Expr rate, int variable) {
    Graph& graph = *rate.graph;
    std::unordered_map<NodeId, Expr> quotients{{at(variable, graph.time()).id, graph.constant(1)}};
    for (const NodeId id : graph.reachable({&rate.id, 1})) {
        const Node node = graph[id];
        const auto has = [&](int which) { return quotients.contains(node.args[which]); };
        const auto with_quotients = [&](std::initializer_list<int> divided) {
            Node quotient = node;
            for (const int which : divided) quotient.args[which] = quotients[node.args[which]].id;
            quotients[id] = graph.add(quotient);
        };
        if ((node.op == Op::add || node.op == Op::subtract) && has(0) && has(1)) {
            with_quotients({0, 1});
        } else if ((node.op == Op::multiply || node.op == Op::divide || node.op == Op::negate) && has(0)) {
            with_quotients({0});
        } else if (node.op == Op::multiply && has(1)) {
            with_quotients({1});
        } else if (node.op == Op::power && has(0) && graph[node.args[1]].op == Op::constant &&
                   graph[node.args[1]].value >= 1) {
            const Expr lower = power(graph.expr(node.args[0]), graph.constant(graph[node.args[1]].value - 1));
            quotients[id] = quotients[node.args[0]] * lower;
        }
    }
    return quotients.contains(rate.id) ? std::optional(quotients[rate.id]) : std::nullopt;
}

void take_logarithms(Lowered& lowered, const std::vector<int>& variables) {
    Graph& graph = lowered.graph;
    for (const int variable : variables)
        lowered.rates[variable] = per_capita(graph.expr(lowered.rates[variable]), variable).value().id;
    const auto rule = [&](const Node& node) {
        const bool is_logarithm = node.op == Op::at && std::ranges::count(variables, node.index) > 0;
        if (!is_logarithm) return graph.add(node);
        const Expr value = call("exp", at(node.index, graph.expr(node.args[0])));
        return node.order == 0 ? value : value * graph.add(node);
    };
    for (auto* roots : {&lowered.rates, &lowered.delays, &lowered.speeds})
        *roots = graph.rewrite(*roots, rule);
}

}  // namespace tarry
