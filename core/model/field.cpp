#include <tarry/core/expression/text.hpp>
#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/constraints.hpp>
#include <tarry/core/model/field.hpp>
#include <tarry/core/model/frames/moving.hpp>
#include <tarry/core/model/logarithms.hpp>
#include <tarry/core/model/switches.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <unordered_set>

namespace tarry {
namespace {

/// Whether the form of `top` shows that it is zero while `channel` is.
bool vanishes_with(const Graph& graph, NodeId top, int channel) {
    std::unordered_set<NodeId> zeros;
    for (const NodeId id : graph.reachable({&top, 1})) {
        const Node& node = graph[id];
        const auto zero = [&](int which) { return zeros.contains(node.args[which]); };
        const auto vanishes = [&] {
            switch (node.op) {
                case Op::at: return node.index == channel;
                case Op::add:
                case Op::subtract: return zero(0) && zero(1);
                case Op::multiply: return zero(0) || zero(1);
                case Op::negate:
                case Op::divide: return zero(0);
                case Op::power: {
                    const Node& exponent = graph[node.args[1]];
                    return zero(0) && (exponent.op != Op::constant || exponent.value > 0);
                }
                default: return false;
            }
        };
        if (vanishes()) zeros.insert(id);
    }
    return zeros.contains(top);
}

}  // namespace

Field::Field(const Model& model, const std::vector<int>& free_parameters, const Lowering& how)
    : delay_names_(model.named_delays()) {
    const auto forcing_period = model.equations().forcing_period;
    if (const auto mistake = model.time_dependence(); mistake && !(forcing_period && how.for_orbits)) {
        throw std::invalid_argument(mistake->message + ", so there are no steady states" +
                                    (forcing_period ? "" : " or periodic orbits"));
    }
    const auto moving = in_frame(model.equations(), how);
    const Equations& equations = moving ? *moving : model.equations();
    const std::vector<double> parameters = model.values_in_frame();
    Lowered lowered = lower(equations, parameters, how);
    is_neutral = model.is_neutral();
    advances = model.has_advances();
    if (model.equations().has_algebraic()) {
        algebraic = model.equations().algebraic;
        algebraic.resize(lowered.rates.size());
        for (int i = 0; i < std::ssize(algebraic); ++i) {
            if (algebraic[i])
                lowered.rates[i] = (lowered.graph.expr(lowered.rates[i]) - at(i, lowered.graph.time())).id;
        }
    }
    const auto kind = unusual_terms_of(model);
    if (kind && how.dummy_delays) throw Failure(fmt::format("dummy delays cannot be used with {}", *kind));
    if (!how.logarithms.empty()) take_logarithms(lowered, how.logarithms);
    graph = std::move(lowered.graph);
    moves = moving.has_value();
    turns = how.turns;
    is_forced = forcing_period.has_value();
    if (forcing_period) {
        const Expr origin =
            graph.parameter(static_cast<int>(graph.parameter_names.size())) * graph.expr(*forcing_period);
        graph.parameter_names.emplace_back("[forcing periods]");
        for (auto* nodes : {&lowered.rates, &lowered.delays, &lowered.speeds})
            *nodes = counted_from(origin, *nodes);
    }
    variables = static_cast<int>(equations.variables.size());
    written = model.equations().written;
    channels = static_cast<int>(lowered.rates.size());
    delays = static_cast<int>(lowered.delays.size());
    thresholds = static_cast<int>(lowered.speeds.size());
    has_kernels = lowered.has_kernels;
    decays = equations.decays;
    for (int i = 0; i < variables; ++i) {
        logarithmic.push_back(std::ranges::count(how.logarithms, i) > 0);
        proportional.push_back(!logarithmic.back() && vanishes_with(graph, lowered.rates[i], i));
    }

    for (int row = variables; row < channels; ++row)
        accumulators.emplace_back(graph, std::span(&lowered.rates[row], 1));
    if (how.for_orbits) {
        const auto times = has_kernels ? std::vector<NodeId>() : smooth_read_times(graph, lowered.rates);
        switches = control_switches(graph, lowered.rates, static_cast<int>(parameters.size()));
        if (is_forced && !switches.empty())
            throw Failure(
                "orbits of a forced model cannot be computed across switches that depend on the state. "
                "Smooth the switch, or simulate");
        if (kind && !switches.empty())
            throw Failure(
                fmt::format("orbits with {} cannot be computed across switches. Smooth the switch", *kind));
        switching = Tape(graph, switches);
        if (!switches.empty()) read_times = Tape(graph, times);
    }

    std::vector<NodeId> outputs = lowered.rates;
    outputs.insert(outputs.end(), lowered.delays.begin(), lowered.delays.end());
    outputs.insert(outputs.end(), lowered.speeds.begin(), lowered.speeds.end());
    values = Tape(graph, outputs);
    linearise(lowered.rates, free_parameters, std::move(outputs));
}

void Field::linearise(const std::vector<NodeId>& rates, const std::vector<int>& free_parameters,
                      std::vector<NodeId> outputs) {
    const auto changes = variations(graph, rates, {true, free_parameters});
    outputs.resize(sensitivity(0, static_cast<int>(free_parameters.size())), graph.constant(0).id);
    for (int row = 0; row < channels; ++row) {
        for (const auto& [source, coefficient] : changes[row]) {
            const Node node = graph[source];
            if (node.op == Op::parameter) {
                const auto which = std::find(free_parameters.begin(), free_parameters.end(), node.index);
                outputs[sensitivity(row, static_cast<int>(which - free_parameters.begin()))] = coefficient;
                continue;
            }
            // The read itself follows its coefficient, so that the tape gives it a place.
            terms.push_back({row, node.index, 0, static_cast<int>(outputs.size()), node.order});
            outputs.insert(outputs.end(), {coefficient, source});
            const Expr time = graph.expr(node.args[0]);
            Expr change = node.order * graph.expr(source);
            if (graph[time.id].op != Op::time) change = change + at(node.index, time, node.order + 1) * time;
            NodeId& sum = outputs[stretch(row)];
            sum = (graph.expr(sum) + graph.expr(coefficient) * change).id;
        }
    }
    linear = Tape(graph, outputs);
    for (int slot = 0; const Instruction& instruction : linear.instructions) {
        if ((instruction.op == Op::less || instruction.finds_piece) &&
            graph.dependence(instruction.node).bound.empty())
            comparisons.push_back(slot);
        ++slot;
    }
    for (Term& term : terms) {
        term.place = linear.instructions[linear.outputs[term.coefficient + 1]].args[1];
        term.stencil = term.place + term.order * static_cast<int>(linear.places.size());
    }
    std::sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) {
        return std::tie(a.stencil, a.channel, a.row) < std::tie(b.stencil, b.channel, b.row);
    });
}

std::string Field::stalled(int threshold, double speed) const {
    return fmt::format("the speed of the delay {} is {:.6g}, and must be positive", delay_names_[threshold],
                       speed);
}

std::string Field::advanced(int place, double time) const {
    return fmt::format("the time {} lies {:.3g} ahead of t, so a delay has become an advance",
                       to_text(graph, linear.instructions[linear.places[place]].node), time);
}

}  // namespace tarry
