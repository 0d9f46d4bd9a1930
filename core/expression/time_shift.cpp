#include <tarry/core/expression/time_shift.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>
#include <utility>

namespace tarry {
namespace {

constexpr double irregular = std::numeric_limits<double>::quiet_NaN();

/// How far each node moves when time moves by one, or `irregular` if that is not a fixed number.
class Drifts {
public:
    Drifts(const Graph& graph, NodeId top) : Drifts(graph, {&top, 1}) {}
    Drifts(const Graph& graph, std::span<const NodeId> tops) : graph_(graph) {
        const auto nodes = graph.reachable(tops);
        // The variable of an integral is a time if its limits are, and that is known only further up.
        for (const NodeId id : nodes) {
            if (graph[id].op == Op::integral) low_limits_[graph[id].index] = graph[id].args[1];
        }
        for (std::size_t pass = 0; pass <= low_limits_.size(); ++pass) {
            bool changed = false;
            for (const NodeId id : nodes) {
                const double drift = computed(graph[id]);
                const double before = std::exchange(drifts_[id], drift);
                changed |= before != drift && !(std::isnan(before) && std::isnan(drift));
            }
            if (!changed) break;
        }
    }

    double operator[](NodeId id) const {
        const auto place = drifts_.find(id);
        return place == drifts_.end() ? 0 : place->second;
    }

private:
    [[nodiscard]] double computed(const Node& node) const {
        const double a = (*this)[node.args[0]];
        const double b = (*this)[node.args[1]];
        const double c = (*this)[node.args[2]];
        const auto provided = [](bool regular, double drift = 0) { return regular ? drift : irregular; };
        const auto number = [&](int which) {
            const Node& arg = graph_[node.args[which]];
            return provided(arg.op == Op::constant, arg.value);
        };
        switch (node.op) {
            case Op::time: return 1;
            case Op::bound: return low_limits_.contains(node.index) ? (*this)[low_limits_.at(node.index)] : 0;
            case Op::at: return provided(a == 1);
            case Op::integral: return provided(a == 0 && b == c);
            case Op::negate: return -a;
            case Op::add: return a + b;
            case Op::subtract: return a - b;
            case Op::less:
            case Op::equal: return provided(a == b);
            case Op::select: return provided(a == 0 && b == c, b);
            case Op::multiply:
                if (a != 0) return a * number(1);
                return b == 0 ? 0 : b * number(0);
            case Op::divide: return a == 0 && b == 0 ? 0 : a / number(1);
            default: return provided(a == 0 && b == 0);
        }
    }

    const Graph& graph_;
    std::unordered_map<int, NodeId> low_limits_;
    std::unordered_map<NodeId, double> drifts_;
};

}  // namespace

bool is_autonomous(const Graph& graph, NodeId id) {
    return Drifts(graph, id)[id] == 0;
}

bool is_time(const Graph& graph, NodeId id) {
    const Drifts drifts(graph, id);
    return drifts[id] == 1 || (drifts[id] == 0 && !graph.dependence(id).bound.empty());
}

Expr without_time(Expr value) {
    Graph& graph = *value.graph;
    const Dependence& dependence = graph.dependence(value.id);
    const bool cancels = dependence.time && !dependence.state && is_autonomous(graph, value.id);
    return cancels ? delayed(value, graph.constant(0)) : value;
}

std::vector<NodeId> counted_from(Expr origin, std::span<const NodeId> roots) {
    Graph& graph = *origin.graph;
    const Drifts drifts(graph, roots);
    // Each node's value, and the same less the origin. A time keeps its form in the second if it can.
    std::unordered_map<NodeId, NodeId> whole{{-1, -1}};
    std::unordered_map<NodeId, NodeId> since;
    for (const NodeId id : graph.reachable(roots)) {
        const Node old = graph[id];
        Node node = old;
        for (NodeId& argument : node.args) argument = whole.at(argument);
        if (old.op == Op::at) node.args[0] = since.at(old.args[0]);
        const Expr value = drifts[id] == 0      ? graph.expr(id)
                           : old.op == Op::time ? graph.time() + origin
                                                : graph.add(node);
        whole[id] = value.id;
        if (drifts[id] == 1) {
            since[id] = id;
        } else if (old.op == Op::add || old.op == Op::subtract) {
            node.args[0] = since.at(old.args[0]);
            since[id] = graph.add(node).id;
        } else {
            since[id] = (value - origin).id;
        }
    }
    std::vector<NodeId> shifted;
    for (const NodeId root : roots) shifted.push_back(whole.at(root));
    return shifted;
}

Expr lag_of(Expr time) {
    Graph& graph = *time.graph;
    std::vector<Node> terms;
    NodeId first = time.id;
    for (; graph[first].op == Op::add || graph[first].op == Op::subtract; first = graph[first].args[0]) {
        terms.push_back(graph[first]);
    }
    if (graph[first].op != Op::time) return graph.time() - time;
    Expr lag = graph.constant(0);
    std::reverse(terms.begin(), terms.end());
    for (const Node& term : terms) {
        const Expr part = graph.expr(term.args[1]);
        lag = term.op == Op::add ? lag - part : lag + part;
    }
    return lag;
}

}  // namespace tarry
