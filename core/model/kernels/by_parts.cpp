#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/kernels/by_parts.hpp>
#include <tarry/core/quadrature/gauss.hpp>

namespace tarry {
namespace {

/// A panel has no slope to read once this part of its length is lost in the rounding of its lag.
constexpr double vanishing_panel = 1e-7;

/// The slope at x of the polynomial that is 1 at point `own` and 0 at the others.
double lagrange_slope(const std::vector<double>& points, std::size_t own, double x) {
    double value = 1;
    double slope = 0;
    for (std::size_t k = 0; k < points.size(); ++k) {
        if (k == own) continue;
        const double gap = points[own] - points[k];
        slope = (slope * (x - points[k]) + value) / gap;
        value *= (x - points[k]) / gap;
    }
    return slope;
}

}  // namespace

BodyByParts::BodyByParts(Expr body, Expr variable, const Antiderivative& antiderivative)
    : body_(body), variable_(variable) {
    Graph& graph = *body.graph;
    const auto varies = [&](NodeId id) { return graph.dependence(id).on_bound(graph[variable.id].index); };
    const auto rule = [&](const Node& node) {
        const auto channel = node.op == Op::at && varies(node.args[0]) ? antiderivative(node) : std::nullopt;
        if (!channel) return graph.add(node);
        const bool is_affine = !varies(derivative(graph.expr(node.args[0]), variable).id);
        return reads_.emplace_back(Read{graph.new_bound("read"), node, *channel, is_affine}).placeholder;
    };
    const auto enters = [&](NodeId id) { return varies(id) && graph[id].op != Op::hold; };
    body_ = graph.expr(graph.rewrite({&body.id, 1}, rule, enters).front());
}

Expr BodyByParts::at_node(Expr from, Expr to, double position, int nodes) const {
    Graph& graph = *body_.graph;
    const std::vector<double> points = gauss_lobatto(nodes + 1).nodes;
    Expr body = body_;
    // The time of a later read may hold an earlier one.
    for (std::size_t later = reads_.size(); later-- > 0;) {
        const auto& read = reads_[later];
        const auto time_at = [&](Expr s) { return substitute(graph.expr(read.node.args[0]), variable_, s); };
        const Expr first = time_at(from);
        Expr rise = graph.constant(0);
        Expr run = read.is_affine ? time_at(to) - first : rise;
        for (std::size_t k = 1; k < points.size(); ++k) {
            const Expr time = time_at(k + 1 == points.size() ? to : from + points[k] * (to - from));
            const double weight = lagrange_slope(points, k, position);
            rise = rise + weight * (at(read.antiderivative, time) - at(read.antiderivative, first));
            if (!read.is_affine) run = run + weight * (time - first);
        }
        const Expr lag = lag_of(first);
        const Expr has_vanished = equal(lag + vanishing_panel * run, lag);
        body =
            substitute(body, read.placeholder, select(has_vanished, hold(graph.add(read.node)), rise / run));
    }
    return substitute(body, variable_, from + position * (to - from));
}

}  // namespace tarry
