#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/kernels/by_parts.hpp>
#include <tarry/core/model/kernels/separable.hpp>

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
    if (reads_.size() != 1 || !reads_.front().is_affine) return;
    const Expr read = reads_.front().placeholder;
    std::vector<Expr> factors = factors_in(body_);
    std::erase_if(factors,
                  [&](Expr each) { return !graph.dependence(each.id).on_bound(graph[read.id].index); });
    if (factors.size() == 1 && factors.front().id == read.id)
        kernel_ = substitute(body_, read, graph.constant(1));
}

Expr BodyByParts::slope_of(const Read& read, Expr from, Expr to, const std::vector<double>& points,
                           const std::vector<Expr>& weights, Expr if_vanished) const {
    Graph& graph = *body_.graph;
    const auto time_at = [&](Expr s) { return substitute(graph.expr(read.node.args[0]), variable_, s); };
    const Expr first = time_at(from);
    Expr rise = graph.constant(0);
    Expr run = read.is_affine ? time_at(to) - first : rise;
    for (std::size_t k = 1; k < points.size(); ++k) {
        const Expr time = time_at(k + 1 == points.size() ? to : from + points[k] * (to - from));
        rise = rise + weights[k] * (at(read.antiderivative, time) - at(read.antiderivative, first));
        if (!read.is_affine) run = run + weights[k] * (time - first);
    }
    const Expr lag = lag_of(first);
    return select(equal(lag + vanishing_panel * run, lag), if_vanished, rise / run);
}

Expr BodyByParts::on_panel(Expr from, Expr to, const QuadratureRule& rule) const {
    Graph& graph = *body_.graph;
    const std::vector<double> points = gauss_lobatto(static_cast<int>(rule.nodes.size()) + 1).nodes;
    const auto at_place = [&](Expr value, double position) {
        return substitute(value, variable_, from + position * (to - from));
    };
    Expr sum = graph.constant(0);
    // A linear body has one weight for each point, and most often those follow from the parameters alone.
    std::vector<Expr> joined(points.size(), sum);
    for (std::size_t j = 0; j < rule.nodes.size(); ++j) {
        std::vector<Expr> slopes;
        for (std::size_t k = 0; k < points.size(); ++k)
            slopes.push_back(graph.constant(lagrange_slope(points, k, rule.nodes[j])));
        Expr body = kernel_.value_or(body_);
        // The time of a later read may hold an earlier one.
        for (std::size_t later = kernel_ ? 0 : reads_.size(); later-- > 0;) {
            const Read& read = reads_[later];
            body = substitute(body, read.placeholder,
                              slope_of(read, from, to, points, slopes, hold(graph.add(read.node))));
        }
        body = at_place(body, rule.nodes[j]);
        const Expr term =
            rule.weights[j] * (graph.dependence(body.id).bound.empty() ? without_time(body) : body);
        sum = sum + term;
        for (std::size_t k = 0; kernel_ && k < points.size(); ++k) joined[k] = joined[k] + slopes[k] * term;
    }
    if (!kernel_) return sum;
    const Read& read = reads_.front();
    return slope_of(read, from, to, points, joined, sum * hold(at_place(graph.add(read.node), 0)));
}

}  // namespace tarry
