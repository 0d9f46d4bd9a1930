#include <tarry/core/expression/variation.hpp>
#include <tarry/core/simulation/past/jacobian.hpp>

#include <cmath>
#include <map>
#include <tuple>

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

Jacobian::Jacobian(const Program& program, Past& past, double tolerance, const Reader& leader)
    : past_(&past),
      leader_(&leader),
      tape_(compile(program)),
      state_(program.channels.own()),
      reader_(tape_, program.parameters, past, tolerance),
      fused_(reader_.fused(state_.data())) {
    pair_gauges();
}

/// The two tapes come from copies of one graph, so equal expressions have equal nodes.
void Jacobian::pair_gauges() {
    const Tape& led = leader_->tape();
    std::map<NodeId, const Gauge*> places;
    for (std::size_t k = 0; k < led.places.size(); ++k)
        places[led.instructions[led.places[k]].node] = &leader_->places[k];
    for (std::size_t k = 0; k < tape_.places.size(); ++k) {
        const Gauge* same = places[tape_.instructions[tape_.places[k]].node];
        if (same != nullptr) places_.emplace_back(&reader_.places[k], same);
    }
    for (const int slot : std::span(tape_.outputs).last(lags.size()))
        bounds_.push_back(places[tape_.instructions[slot].node]);

    std::map<NodeId, const Reader::Switch*> switches;
    for (const Reader::Switch& each : leader_->switches) {
        if (!each.in_integral) switches[led.instructions[each.slot].node] = &each;
    }
    for (Reader::Switch& own : reader_.switches) {
        const Reader::Switch* same = switches[tape_.instructions[own.slot].node];
        // What the leader does not hold must go free, as it does within an integral.
        own.in_integral = same == nullptr;
        if (same != nullptr) switches_.emplace_back(&own, same);
    }
}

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
            terms.push_back({row, read.index, place->second, read.order});
            if (graph[read.args[0]].op == Op::time) present_ = place->second;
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
    reader_.holding = leader_->holding;
    for (const auto& [own, same] : places_) *own = *same;
    for (const auto& [own, same] : switches_)
        std::tie(own->high, own->piece) = std::tie(same->high, same->piece);
    reader_.run(fused_, time);
    const auto finite = [](double value) { return std::isfinite(value) ? value : 0; };
    int output = 0;
    for (Term& term : terms) term.value = finite(reader_[output++]);
    for (std::size_t k = 0; k < lags.size(); ++k) {
        const double read = reader_[output++];
        const bool is_held = reader_.holding && bounds_[k] != nullptr;
        const double side = is_held ? std::clamp(read, bounds_[k]->low, bounds_[k]->high) : read;
        lags[k] = side >= step.start ? std::max(0.0, time - read) : infinity;
    }
}

std::vector<double> Jacobian::self_couplings() const {
    std::vector<double> sums(state_.size());
    for (const Term& term : terms) {
        if (term.row == term.column && term.order == 0) sums[term.row] += term.value;
    }
    return sums;
}

}  // namespace tarry::simulation
