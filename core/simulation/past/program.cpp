#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/lowering.hpp>
#include <tarry/core/simulation/past/program.hpp>

#include <algorithm>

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
        if (options.section) {
            add(options.section->when);
            for (const auto& text : recorded(model, *options.section)) add(text);
        }
        for (const Jump& jump : options.jumps) {
            for (const Formula& formula : jump.set) add(formula.text);
        }
        lowered = lower(equations_, model.parameter_values(), {.keep_kernels = true});
        cap_guesses(lowered, options.end - options.start);
    }

    static const std::vector<std::string>& recorded(const Model& model, const Section& section) {
        return section.record.empty() ? model.variables() : section.record;
    }

    /// First come the named delays, and then the expressions in the order above.
    Nodes take(std::size_t count) {
        const auto taken = std::span(lowered.delays).subspan(taken_, count);
        taken_ += count;
        return {taken.begin(), taken.end()};
    }

    Lowered lowered;

private:
    void add(const std::string& text) {
        equations_.delays.push_back(parse_beside(equations_, equations_.graph, text));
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
        return graph.add(node) + amount * at(channels.tangent(vector, node.index), graph.expr(node.args[0]));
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
    Nodes nodes(formulas.size());
    for (const auto& [name, text] : formulas) {
        nodes[model.variable_index(name)] =
            lower_by_gauss(graph, parse_beside(model.equations(), graph, text), model.parameter_values());
    }
    return {graph, nodes};
}

CompiledJump compile_jump(const Model& model, const Jump& jump, const Nodes& values, Program& program) {
    CompiledJump compiled{jump.at};
    for (int copy = 0; copy <= program.channels.tangents; ++copy) {
        for (const Formula& formula : jump.set) {
            compiled.channels.push_back(copy * program.channels.own() + model.variable_index(formula.name));
        }
    }
    compiled.values = Tape(program.graph, with_changes(program.graph, values, program.channels));
    return compiled;
}

void compile_gauge_changes(const Nodes& rates, Program& program) {
    Graph& graph = program.graph;
    Nodes outputs;
    for (const NodeId id : graph.reachable(rates)) {
        const Node node = graph[id];
        if ((node.op != Op::at && node.op != Op::less) || !graph.dependence(id).bound.empty()) continue;
        const bool is_read = node.op == Op::at;
        if (!program.gauge_outputs.try_emplace(is_read ? node.args[0] : id, outputs.size()).second) continue;
        const NodeId gauge =
            is_read ? node.args[0] : (graph.expr(node.args[0]) - graph.expr(node.args[1])).id;
        const Nodes changes = with_changes(graph, {gauge}, program.channels);
        outputs.insert(outputs.end(), changes.begin() + 1, changes.end());
    }
    program.gauge_changes = Tape(graph, outputs);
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

    Nodes outputs = with_changes(graph, lowered.rates, channels);
    std::ranges::copy(lowered.speeds, std::back_inserter(outputs));
    std::ranges::copy(reads_at_limits(graph, lowered.rates), std::back_inserter(outputs));
    rates = Tape(graph, outputs);
    for (const NodeId& rate : std::span(lowered.rates).subspan(variables)) {
        accumulators.emplace_back(graph, std::span(&rate, 1));
    }
    if (channels.tangents > 0) compile_gauge_changes(lowered.rates, *this);

    delays = Tape(graph, extras.take(named_delays.size()));
    speeds = Tape(graph, lowered.speeds);
    Nodes conditions;
    for (int k = 0; k < thresholds; ++k) {
        conditions.push_back(residual_of(graph.expr(lowered.delays[k]), graph.expr(lowered.speeds[k])));
    }
    residuals = Tape(graph, conditions);

    if (options.section) {
        section_condition = Tape(graph, extras.take(1));
        section_record = Tape(graph, extras.take(Extras::recorded(model, *options.section).size()));
    }
    for (const Jump& jump : options.jumps) {
        jumps.push_back(compile_jump(model, jump, extras.take(jump.set.size()), *this));
    }
    std::ranges::stable_sort(jumps, {}, &CompiledJump::time);
}

}  // namespace tarry::simulation
