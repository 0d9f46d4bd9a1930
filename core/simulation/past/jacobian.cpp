#include <tarry/core/expression/variation.hpp>
#include <tarry/core/simulation/past/jacobian.hpp>

#include <cmath>
#include <map>

namespace tarry::simulation {
namespace {

constexpr int kernel_nodes = 24;
/// An integrand of more operations than this, as in nested integrals, gets the midpoint rule.
constexpr std::size_t largest_integrand = 2000;

/// The substitution x = y^2 (3 - 2 y) crowds the nodes towards both limits, where a kernel may be sharp.
Expr gauss_sum(Graph& graph, const Node& integral) {
    const Expr body = graph.expr(integral.args[0]);
    const Expr variable = graph.add({.op = Op::bound, .index = integral.index});
    const Expr low = graph.expr(integral.args[1]);
    const Expr length = graph.expr(integral.args[2]) - low;
    if (graph.reachable({&body.id, 1}).size() > largest_integrand)
        return length * substitute(body, variable, low + 0.5 * length);
    const QuadratureRule rule = gauss_legendre(kernel_nodes);
    Expr sum = graph.constant(0);
    for (int j = 0; j < kernel_nodes; ++j) {
        const double y = rule.nodes[j];
        const Expr value = substitute(body, variable, low + y * y * (3 - 2 * y) * length);
        sum = sum + rule.weights[j] * 6 * y * (1 - y) * value;
    }
    return length * sum;
}

}  // namespace

Jacobian::Jacobian(const Program& program, Past& past, double tolerance)
    : past_(&past),
      tape_(compile(program)),
      state_(program.channels.own()),
      reader_(tape_, program.parameters, past, tolerance),
      fused_(reader_.fused(state_.data())) {}

Tape Jacobian::compile(const Program& program) {
    Graph graph = program.graph;
    std::vector<NodeId> rates;
    for (int channel = 0; channel < program.channels.own(); ++channel)
        rates.push_back(program.rates.instructions[program.rates.outputs[channel]].node);
    rates = graph.rewrite(rates, [&](const Node& node) {
        return node.op == Op::integral ? gauss_sum(graph, node) : graph.add(node);
    });

    std::vector<NodeId> outputs;
    std::vector<NodeId> times;
    std::map<NodeId, int> places;
    for (int row = 0; const Variation& variation : variations(graph, rates, {.state = true})) {
        for (const auto& [source, coefficient] : variation) {
            const Node& read = graph[source];
            const auto [place, is_new] = places.try_emplace(read.args[0], times.size());
            if (is_new) times.push_back(read.args[0]);
            terms.push_back({row, read.index, place->second});
            outputs.push_back(coefficient);
        }
        ++row;
    }
    lags.resize(times.size());
    outputs.insert(outputs.end(), times.begin(), times.end());
    return {graph, outputs};
}

void Jacobian::evaluate(double fraction) {
    const Step& step = past_->step;
    const double time = step.start + fraction * step.width;
    for (std::size_t k = 0; k < state_.size(); ++k) state_[k] = value_at(step.channels[k], fraction);
    reader_.run(fused_, time);
    const auto finite = [](double value) { return std::isfinite(value) ? value : 0; };
    int output = 0;
    for (Term& term : terms) term.value = finite(reader_[output++]);
    for (double& lag : lags) lag = std::max(0.0, finite(time - reader_[output++]));
}

std::vector<double> Jacobian::self_couplings() const {
    std::vector<double> sums(state_.size());
    for (const Term& term : terms) {
        if (term.row == term.column) sums[term.row] += term.value;
    }
    return sums;
}

}  // namespace tarry::simulation
