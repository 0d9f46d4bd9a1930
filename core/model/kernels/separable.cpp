#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/kernels/separable.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// The quantity that has this value at `time`, if it follows from the values of channels then.
std::optional<Expr> present_of(Expr value, Expr time) {
    Graph& graph = *value.graph;
    const Expr then = graph.new_bound("then");
    bool reads_otherwise = false;
    const auto rule = [&](const Node& node) {
        if (node.op == Op::at && (node.args[0] != then.id || node.order > 0)) reads_otherwise = true;
        const Expr same = graph.add(node);
        return same.id == time.id ? then : same;
    };
    const Expr moved = graph.expr(graph.rewrite({&value.id, 1}, rule).front());
    const Dependence dependence = graph.dependence(moved.id);
    if (reads_otherwise || !dependence.state || dependence.time ||
        dependence.bound != std::vector{graph[then.id].index})
        return std::nullopt;
    return substitute(moved, then, graph.time());
}

}  // namespace

std::vector<Expr> factors_in(Expr product) {
    Graph& graph = *product.graph;
    std::vector<Expr> factors;
    for (std::vector<Expr> waiting{product}; !waiting.empty();) {
        const Expr last = waiting.back();
        const Node node = graph[last.id];
        waiting.pop_back();
        if (node.op == Op::multiply) {
            waiting.insert(waiting.end(), {graph.expr(node.args[0]), graph.expr(node.args[1])});
        } else if (node.op == Op::divide || node.op == Op::negate) {
            waiting.push_back(graph.expr(node.args[0]));
            factors.push_back(node.op == Op::divide ? 1 / graph.expr(node.args[1]) : graph.constant(-1));
        } else {
            factors.push_back(last);
        }
    }
    return factors;
}

std::optional<Separated> separated(Expr body, Expr variable,
                                   const std::function<bool(const Node&)>& is_rough) {
    Graph& graph = *body.graph;
    const auto varies = [&](NodeId id) { return graph.dependence(id).on_bound(graph[variable.id].index); };
    const auto rough_time_in = [&](Expr part) -> std::optional<Expr> {
        for (const NodeId id : graph.reachable({&part.id, 1}, varies)) {
            if (graph[id].op == Op::at && varies(id) && is_rough(graph[id]))
                return graph.expr(graph[id].args[0]);
        }
        return std::nullopt;
    };
    const auto time = rough_time_in(body);
    if (!time) return std::nullopt;
    const Expr one = graph.constant(1);
    Separated parts{one, one, one, *time, derivative(*time, variable)};
    if (varies(parts.slope.id)) return std::nullopt;
    for (const Expr each : factors_in(body)) {
        if (!varies(each.id)) {
            parts.factor = parts.factor * each;
        } else if (const auto present = present_of(each, *time)) {
            parts.drive = parts.drive * *present;
        } else if (rough_time_in(each)) {
            return std::nullopt;
        } else {
            parts.kernel = parts.kernel * each;
        }
    }
    return parts;
}

}  // namespace tarry
