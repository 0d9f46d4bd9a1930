#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/graph.hpp>
#include <tarry/core/numbers/scalar.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <unordered_set>

namespace tarry {
namespace {

constexpr std::size_t max_nodes = 2'000'000;
constexpr NodeId no_node = -1;

std::optional<double> folded(const Node& node, double a, double b) {
    switch (node.op) {
        case Op::hold: return a;
        case Op::negate: return -a;
        case Op::add: return a + b;
        case Op::subtract: return a - b;
        case Op::multiply: return a * b;
        case Op::divide: return a / b;
        case Op::power: return power(a, b);
        case Op::atan2: return angle(a, b);
        case Op::less: return less(a, b);
        case Op::equal: return equal(a, b);
        case Op::function: return functions()[node.index].value(a);
        default: return std::nullopt;
    }
}

Expr binary(Op op, Expr a, Expr b) {
    return a.graph->add({.op = op, .args = {a.id, b.id, no_node}});
}

}  // namespace

bool Dependence::on_bound(int variable) const {
    return std::find(bound.begin(), bound.end(), variable) != bound.end();
}

double StepFunction::operator()(double x) const {
    return std::isnan(x) ? x : values[piece_at(x)];
}

std::size_t StepFunction::piece_at(double x) const {
    return std::ranges::upper_bound(breaks, x) - breaks.begin();
}

std::size_t Graph::Hash::operator()(const Node& node) const {
    auto hash = std::bit_cast<std::uint64_t>(node.value + 0.0);
    for (const int part : {static_cast<int>(node.op), node.args[0], node.args[1], node.args[2], node.index}) {
        hash = (hash ^ (hash >> 29U) ^ static_cast<std::uint64_t>(part)) * 0x9E3779B97F4A7C15U;
    }
    return hash;
}

bool Graph::is_constant(NodeId id, double value) const {
    return id != no_node && nodes_[id].op == Op::constant && nodes_[id].value == value;
}

NodeId Graph::simplified(const Node& node) {
    const auto [a, b, c] = node.args;
    if (a == no_node) return no_node;
    const auto is_number = [&](NodeId id) { return id == no_node || nodes_[id].op == Op::constant; };
    if (is_number(a) && is_number(b)) {
        const auto value = node.op == Op::lookup
                               ? (*step_functions[node.index])(nodes_[a].value)
                               : folded(node, nodes_[a].value, b == no_node ? 0 : nodes_[b].value);
        // What is not a number stays a formula, so that a message can name it.
        if (value && std::isfinite(*value)) return constant(*value).id;
    }
    switch (node.op) {
        case Op::negate: return nodes_[a].op == Op::negate ? nodes_[a].args[0] : no_node;
        case Op::add:
            if (is_constant(a, 0)) return b;
            return is_constant(b, 0) ? a : no_node;
        case Op::subtract:
            if (is_constant(a, 0)) return (-expr(b)).id;
            return is_constant(b, 0) ? a : no_node;
        case Op::multiply:
            if (is_constant(a, 0) || is_constant(b, 1)) return a;
            return is_constant(b, 0) || is_constant(a, 1) ? b : no_node;
        case Op::divide:
        case Op::power: return is_constant(b, 1) ? a : no_node;
        case Op::select:
            if (is_number(a)) return nodes_[a].value != 0 ? b : c;
            return b == c ? b : no_node;
        default: return no_node;
    }
}

Dependence Graph::dependence_of(const Node& node) const {
    Dependence all{.time = node.op == Op::time, .state = node.op == Op::at};
    if (node.op == Op::bound) all.bound = {node.index};
    const bool binds = node.op == Op::integral || node.op == Op::root;
    for (const NodeId arg : node.args) {
        if (arg == no_node) break;
        all.time |= dependences_[arg].time;
        all.state |= dependences_[arg].state;
        for (const int variable : dependences_[arg].bound) {
            const bool is_own = binds && variable == node.index;
            if (!is_own && !all.on_bound(variable)) all.bound.push_back(variable);
        }
    }
    return all;
}

Expr Graph::add(const Node& node) {
    if (const NodeId simpler = simplified(node); simpler != no_node) return expr(simpler);
    const auto [place, is_new] = ids_.try_emplace(node, static_cast<NodeId>(nodes_.size()));
    if (is_new) {
        if (nodes_.size() >= max_nodes) {
            throw std::length_error("the equations expand to more than two million operations");
        }
        dependences_.push_back(dependence_of(node));
        nodes_.push_back(node);
    }
    return expr(place->second);
}

Expr Graph::new_bound(const std::string& name) {
    bound_names.push_back(name);
    return add({.op = Op::bound, .index = static_cast<int>(bound_names.size()) - 1});
}

std::vector<NodeId> Graph::reachable(std::span<const NodeId> roots,
                                     const std::function<bool(NodeId)>& enter) const {
    std::unordered_set<NodeId> seen;
    std::vector<NodeId> found;
    const auto visit = [&](NodeId id) {
        if (id != no_node && (!enter || enter(id)) && seen.insert(id).second) found.push_back(id);
    };
    for (const NodeId id : roots) visit(id);
    for (std::size_t next = 0; next < found.size();) {
        for (const NodeId arg : nodes_[found[next++]].args) visit(arg);
    }
    std::sort(found.begin(), found.end());
    return found;
}

std::vector<NodeId> Graph::rewrite(std::span<const NodeId> roots,
                                   const std::function<Expr(const Node&)>& rule,
                                   const std::function<bool(NodeId)>& enter) {
    std::unordered_map<NodeId, NodeId> images;
    const auto image = [&](NodeId id) {
        const auto place = images.find(id);
        return place == images.end() ? id : place->second;
    };
    for (const NodeId id : reachable(roots, enter)) {
        Node node = nodes_[id];
        for (NodeId& arg : node.args) arg = image(arg);
        images[id] = rule(node).id;
    }
    std::vector<NodeId> rebuilt(roots.size());
    std::transform(roots.begin(), roots.end(), rebuilt.begin(), image);
    return rebuilt;
}

std::vector<NodeId> Graph::substitute(std::span<const NodeId> roots, NodeId leaf, NodeId value) {
    const Node target = nodes_[leaf];
    return rewrite(
        roots, [&](const Node& node) { return node == target ? expr(value) : add(node); },
        [&](NodeId id) {
            return target.op == Op::time ? dependences_[id].time : dependences_[id].on_bound(target.index);
        });
}

Expr operator-(Expr a) {
    return a.graph->add({.op = Op::negate, .args = {a.id, no_node, no_node}});
}

Expr operator+(Expr a, Expr b) {
    return binary(Op::add, a, b);
}

Expr operator-(Expr a, Expr b) {
    return binary(Op::subtract, a, b);
}

Expr operator*(Expr a, Expr b) {
    return binary(Op::multiply, a, b);
}

Expr operator/(Expr a, Expr b) {
    return binary(Op::divide, a, b);
}

Expr operator+(double a, Expr b) {
    return b.graph->constant(a) + b;
}

Expr operator-(double a, Expr b) {
    return b.graph->constant(a) - b;
}

Expr operator*(double a, Expr b) {
    return b.graph->constant(a) * b;
}

Expr operator/(double a, Expr b) {
    return b.graph->constant(a) / b;
}

Expr power(Expr base, Expr exponent) {
    return binary(Op::power, base, exponent);
}

Expr atan2(Expr y, Expr x) {
    return binary(Op::atan2, y, x);
}

Expr less(Expr a, Expr b) {
    return binary(Op::less, a, b);
}

Expr equal(Expr a, Expr b) {
    return binary(Op::equal, a, b);
}

Expr select(Expr condition, Expr then, Expr otherwise) {
    return condition.graph->add({.op = Op::select, .args = {condition.id, then.id, otherwise.id}});
}

Expr minimum(Expr a, Expr b) {
    return select(less(a, b), a, b);
}

Expr maximum(Expr a, Expr b) {
    return select(less(a, b), b, a);
}

Expr hold(Expr a) {
    return a.graph->add({.op = Op::hold, .args = {a.id, no_node, no_node}});
}

Expr lookup(const std::shared_ptr<const StepFunction>& function, Expr x) {
    StepFunctions& all = x.graph->step_functions;
    const auto index = static_cast<int>(std::ranges::find(all, function) - all.begin());
    if (index == std::ssize(all)) all.push_back(function);
    return x.graph->add({.op = Op::lookup, .args = {x.id, no_node, no_node}, .index = index});
}

Expr at(int channel, Expr time, int order) {
    return time.graph->add(
        {.op = Op::at, .args = {time.id, no_node, no_node}, .index = channel, .order = order});
}

Expr integral(Expr body, Expr variable, Expr low, Expr high, bool threshold) {
    Graph& graph = *body.graph;
    return graph.add({.op = Op::integral,
                      .args = {body.id, low.id, high.id},
                      .index = graph[variable.id].index,
                      .threshold = threshold});
}

Expr root(Expr zero, Expr variable, Expr guess, bool threshold) {
    Graph& graph = *zero.graph;
    return graph.add({.op = Op::root,
                      .args = {zero.id, guess.id, no_node},
                      .index = graph[variable.id].index,
                      .threshold = threshold});
}

Expr substitute(Expr within, Expr leaf, Expr value) {
    return within.graph->expr(within.graph->substitute({&within.id, 1}, leaf.id, value.id).front());
}

Expr delayed(Expr quantity, Expr time) {
    return substitute(quantity, quantity.graph->time(), time);
}

}  // namespace tarry
