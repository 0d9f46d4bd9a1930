#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/beside.hpp>
#include <tarry/core/model/lowering.hpp>
#include <tarry/core/simulation/past/program.hpp>

#include <algorithm>
#include <numbers>

namespace tarry::simulation {
namespace {

using Nodes = std::vector<NodeId>;

/// The distance over a tiny initial speed lies absurdly far back in the history, so no threshold delay is
/// first sought beyond `longest`.
void cap_guesses(Lowered& lowered, double longest) {
    Graph& graph = lowered.graph;
    const auto capped = [&](Node node) {
        const bool varies = node.op == Op::root && graph[node.args[1]].op != Op::constant;
        if (varies && node.threshold)
            node.args[1] = minimum(graph.expr(node.args[1]), graph.constant(longest)).id;
        return graph.add(node);
    };
    for (Nodes* nodes : {&lowered.rates, &lowered.delays, &lowered.speeds})
        *nodes = graph.rewrite(*nodes, capped);
}

/// The expressions among the options, in one list, so that they are lowered together with the model.
class Extras {
public:
    Extras(const Model& model, const SimulationOptions& options) : equations_(model.equations()) {
        Nodes& all = equations_.delays;
        std::ranges::copy(equations_.output_values, std::back_inserter(all));
        Beside beside(model, equations_.graph);
        if (options.section) {
            const bool is_stroboscopic =
                options.section->when == Section::stroboscopic && equations_.forcing_period;
            all.push_back(is_stroboscopic ? wave_of_forcing() : beside.parse(options.section->when));
            for (const auto& text : recorded(model, *options.section)) all.push_back(beside.parse(text));
        }
        for (const Jump& jump : options.jumps) {
            if (!jump.when.empty()) all.push_back(beside.parse(jump.when));
            targets.emplace_back();
            for (const Assignment& assignment : beside.assignments(jump.set)) {
                all.push_back(assignment.value);
                targets.back().push_back(assignment.variable);
            }
        }
        for (const Memory& memory : equations_.memories) all.push_back(memory.value);
        std::ranges::copy(equations_.tails, std::back_inserter(all));
        lowered = lower(equations_, model.parameter_values(), {.keep_kernels = true, .holds_totals = false});
        cap_guesses(lowered, options.end - options.start);
    }

    static std::span<const std::string> recorded(const Model& model, const Section& section) {
        return section.record.empty() ? std::span(model.variables()).first(model.equations().written)
                                      : section.record;
    }

    /// First come the named delays, and then the expressions in the order above.
    Nodes take(std::size_t count) {
        const auto taken = std::span(lowered.delays).subspan(taken_, count);
        taken_ += count;
        return {taken.begin(), taken.end()};
    }

    Lowered lowered;
    std::vector<std::vector<int>> targets;  ///< the variables that each jump sets

private:
    NodeId wave_of_forcing() {
        Graph& graph = equations_.graph;
        return call("sin",
                    2 * std::numbers::pi * graph.time() / graph.expr(equations_.forcing_period.value()))
            .id;
    }

    Equations equations_;
    std::size_t taken_ = 0;
};

/// The change of each node along one tangent vector: its derivative with respect to e, at e = 0, when every
/// channel u is replaced by u + e du.
Nodes changes_along(Graph& graph, const Nodes& nodes, const Channels& channels, int vector) {
    const auto index = static_cast<int>(graph.parameter_names.size());
    const Expr amount = graph.parameter(index);
    const Nodes perturbed = graph.rewrite(nodes, [&](const Node& node) {
        if (node.op != Op::at) return graph.add(node);
        return graph.add(node) +
               amount * at(channels.tangent(vector, node.index), graph.expr(node.args[0]), node.order);
    });
    Nodes changes;
    for (const Variation& variation : variations(graph, perturbed, {.parameters = {index}})) {
        changes.push_back(variation.contains(amount.id) ? variation.at(amount.id) : graph.constant(0).id);
    }
    return graph.rewrite(changes, [&](const Node& node) {
        return node.op == Op::parameter && node.index == index ? graph.constant(0) : graph.add(node);
    });
}

/// The nodes, and then their changes along each tangent vector in turn.
Nodes with_changes(Graph& graph, const Nodes& nodes, const Channels& channels) {
    Nodes all = nodes;
    for (int vector = 0; vector < channels.tangents; ++vector) {
        std::ranges::copy(changes_along(graph, nodes, channels, vector), std::back_inserter(all));
    }
    return all;
}

/// A kernel's limits pass breaking points and can become advances, as discrete delays do. Reading the
/// channels there makes places of them.
Nodes reads_at_limits(Graph& graph, const Nodes& roots) {
    Nodes reads;
    for (const NodeId id : graph.reachable(roots)) {
        const Node node = graph[id];
        if (node.op != Op::integral) continue;
        const Expr variable = graph.add({.op = Op::bound, .index = node.index});
        for (const NodeId inner : graph.reachable({node.args.data(), 1})) {
            if (graph[inner].op != Op::at || !graph.dependence(inner).on_bound(node.index)) continue;
            for (const NodeId limit : {node.args[1], node.args[2]}) {
                const NodeId read = substitute(graph.expr(inner), variable, graph.expr(limit)).id;
                if (graph.dependence(read).bound.empty()) reads.push_back(read);
            }
        }
    }
    return reads;
}

NodeId residual_of(Expr delay, Expr speed) {
    Graph& graph = *delay.graph;
    // The root's guess, before it is capped, is the distance over the present speed.
    const Node guess = graph[graph[delay.id].args[1]];
    const NodeId uncapped = guess.op == Op::select ? guess.args[1] : graph[delay.id].args[1];
    const Expr distance = graph.expr(uncapped) * speed;
    const Expr s = graph.new_bound("s");
    const Expr covered = integral(delayed(speed, s), s, graph.time() - delay, graph.time());
    return (covered / distance - graph.constant(1)).id;
}

Tape compile_history(const Model& model, Graph& graph, const std::vector<Formula>& formulas) {
    Nodes nodes = Beside(model, graph).functions_of_time(formulas, "history");
    for (NodeId& node : nodes) node = lower_by_gauss(graph, node, model.parameter_values());
    nodes.resize(model.variables().size(), graph.constant(0).id);
    return {graph, nodes};
}

CompiledJump compile_jump(double time, const std::vector<int>& variables, const Nodes& values,
                          Program& program) {
    CompiledJump compiled{time};
    for (int copy = 0; copy <= program.channels.tangents; ++copy) {
        for (const int variable : variables)
            compiled.channels.push_back(copy * program.channels.own() + variable);
    }
    compiled.values = Tape(program.graph, with_changes(program.graph, values, program.channels));
    return compiled;
}

void compile_jumps(const std::vector<Jump>& jumps, Extras& extras, Program& program) {
    Nodes conditions;
    Nodes rates;
    for (auto variables = extras.targets.begin(); const Jump& jump : jumps) {
        if (!jump.when.empty()) {
            conditions.push_back(extras.take(1).front());
            rates.push_back(time_derivative(program.graph.expr(conditions.back())).id);
        }
        CompiledJump compiled = compile_jump(jump.at, *variables, extras.take(variables->size()), program);
        ++variables;
        if (jump.when.empty()) {
            program.jumps.push_back(std::move(compiled));
        } else {
            program.triggers.push_back({jump.when, jump.direction, std::move(compiled)});
        }
    }
    std::ranges::stable_sort(program.jumps, {}, &CompiledJump::time);
    program.conditions = Tape(program.graph, conditions);
    program.condition_rates = Tape(program.graph, rates);
}

void compile_gauge_changes(const Nodes& rates, Program& program) {
    Graph& graph = program.graph;
    Nodes outputs;
    for (const NodeId id : graph.reachable(rates)) {
        const Node node = graph[id];
        if ((node.op != Op::at && node.op != Op::less && !node.finds_piece) ||
            !graph.dependence(id).bound.empty())
            continue;
        const bool is_read = node.op == Op::at;
        if (!program.gauge_outputs.try_emplace(is_read ? node.args[0] : id, outputs.size()).second) continue;
        const NodeId gauge =
            node.op != Op::less ? node.args[0] : (graph.expr(node.args[0]) - graph.expr(node.args[1])).id;
        const Nodes changes = with_changes(graph, {gauge}, program.channels);
        outputs.insert(outputs.end(), changes.begin() + 1, changes.end());
    }
    program.gauge_changes = Tape(graph, outputs);
}

/// The right-hand side of M u' = f. A running integral of a derivative has that derivative's equation as its
/// rate.
Nodes right_hand_sides(Nodes rates, const Equations& equations, Program& program) {
    Graph& graph = program.graph;
    program.mass.assign(program.channels.all(), 1);
    program.is_neutral = std::ranges::any_of(
        graph.reachable(rates), [&](NodeId id) { return graph[id].op == Op::at && graph[id].order > 0; });
    if (program.is_neutral) {
        rates = graph.rewrite(rates, [&](const Node& node) {
            const bool is_rate = node.op == Op::at && node.order == 1 && graph[node.args[0]].op == Op::time;
            return is_rate ? graph.expr(rates[node.index]) : graph.add(node);
        });
    }
    for (int k = 0; k < program.channels.variables; ++k) {
        if (equations.algebraic[k]) {
            rates[k] = (graph.expr(rates[k]) - at(k, graph.time())).id;
            program.mass[k] = 0;
            program.has_algebraic = true;
        }
    }
    return rates;
}

/// Integration gains an order, in a differential equation or in an accumulator, and a derivative loses one.
std::vector<int> smoothing_of(const Nodes& rates, const Program& program) {
    const Graph& graph = program.graph;
    std::map<NodeId, int> gains;
    for (const int mass : {0, 1}) {
        Nodes rows;
        for (std::size_t k = 0; program.has_lasting_points() && k < rates.size(); ++k) {
            if (program.mass[k] == mass) rows.push_back(rates[k]);
        }
        for (const NodeId id : graph.reachable(rows)) {
            const Node& read = graph[id];
            if (read.op != Op::at) continue;
            int& gain = gains.try_emplace(read.args[0], 1).first->second;
            gain = std::min(gain, mass - read.order + (read.index < program.channels.variables ? 0 : 1));
        }
    }
    std::vector<int> smoothing;
    for (const int slot : program.rates.places)
        smoothing.push_back(gains.try_emplace(program.rates.instructions[slot].node, 1).first->second);
    return smoothing;
}

}  // namespace

Program::Program(const Model& model, const SimulationOptions& options)
    : parameters(model.parameter_values()), named_delays(model.named_delays()) {
    Extras extras(model, options);
    const Lowered& lowered = extras.lowered;
    graph = lowered.graph;
    if (const auto* formulas = std::get_if<std::vector<Formula>>(&options.history)) {
        history = compile_history(model, graph, *formulas);
    }
    const auto variables = static_cast<int>(model.variables().size());
    channels = {variables, static_cast<int>(lowered.rates.size()) - variables, options.lyapunov};
    thresholds = static_cast<int>(lowered.speeds.size());
    graph.channel_names = lowered.graph.channel_names;
    for (int channel = channels.own(); channel < channels.all(); ++channel) {
        graph.channel_names.push_back("[change of " + graph.channel_names[channel % channels.own()] + "]");
    }

    const Nodes own_rates = right_hand_sides(lowered.rates, model.equations(), *this);
    Nodes all_rates = with_changes(graph, own_rates, channels);
    std::ranges::copy(lowered.speeds, std::back_inserter(all_rates));
    std::ranges::copy(reads_at_limits(graph, lowered.rates), std::back_inserter(all_rates));
    guards = guards_of(graph, own_rates, parameters);
    std::ranges::transform(guards, std::back_inserter(all_rates), &Guard::node);
    rates = Tape(graph, all_rates);
    smoothing = smoothing_of(own_rates, *this);
    for (const NodeId& rate : std::span(lowered.rates).subspan(variables)) {
        accumulators.emplace_back(graph, std::span(&rate, 1));
    }
    if (channels.tangents > 0) compile_gauge_changes(lowered.rates, *this);

    delays = Tape(graph, extras.take(named_delays.size()));
    outputs = Tape(graph, extras.take(model.outputs().size()));
    speeds = Tape(graph, lowered.speeds);
    Nodes thresholds_met;
    for (int k = 0; k < thresholds; ++k) {
        thresholds_met.push_back(residual_of(graph.expr(lowered.delays[k]), graph.expr(lowered.speeds[k])));
    }
    residuals = Tape(graph, thresholds_met);

    if (options.section) {
        section_condition = Tape(graph, extras.take(1));
        section_record = Tape(graph, extras.take(Extras::recorded(model, *options.section).size()));
    }
    compile_jumps(options.jumps, extras, *this);
    memories = Tape(graph, extras.take(model.equations().memories.size()));
    tails = Tape(graph, extras.take(model.equations().tails.size()));
}

}  // namespace tarry::simulation
