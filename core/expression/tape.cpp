#include <tarry/core/expression/tape.hpp>
#include <tarry/core/expression/text.hpp>
#include <tarry/core/expression/variation.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace tarry {
namespace {

class Compiler {
public:
    Compiler(Graph& graph, Tape& tape) : graph_(graph), tape_(tape) {}

    void run(std::span<const NodeId> roots) {
        for (const NodeId id : graph_.reachable(roots)) {
            if (graph_.dependence(id).none()) emit({&id, 1});
        }
        tape_.fixed = size();
        emit(roots);
        for (const NodeId id : roots) tape_.outputs.push_back(scope_.slots.at(id));
    }

private:
    /// What has been computed and can be used from here on.
    struct Scope {
        std::unordered_map<NodeId, int> slots;
        std::unordered_map<NodeId, int> places;
    };

    [[nodiscard]] int size() const { return static_cast<int>(tape_.instructions.size()); }
    [[nodiscard]] bool pending(NodeId id) const { return !scope_.slots.contains(id); }

    /// Emits every node under `roots` that can be computed now. The others lie within a root's loop.
    void emit(std::span<const NodeId> roots) {
        for (const NodeId id : graph_.reachable(roots, [&](NodeId node) { return pending(node); })) {
            const auto& bound = graph_.dependence(id).bound;
            const auto is_open = [&](int variable) {
                return std::count(open_.begin(), open_.end(), variable) > 0;
            };
            if (!pending(id) || !std::all_of(bound.begin(), bound.end(), is_open)) continue;
            if (graph_[id].op == Op::root || graph_[id].op == Op::integral) {
                emit_loop(id);
            } else {
                emit_plain(id);
            }
        }
    }

    [[nodiscard]] Instruction translated(NodeId id) const {
        Instruction instruction{graph_[id], id};
        for (int& arg : instruction.args) {
            if (arg >= 0) arg = scope_.slots.at(arg);
        }
        return instruction;
    }

    void append(const Instruction& instruction) {
        scope_.slots[instruction.node] = size();
        tape_.instructions.push_back(instruction);
    }

    void emit_plain(NodeId id) {
        Instruction instruction = translated(id);
        if (instruction.op == Op::at) {
            const auto [place, is_new] =
                scope_.places.try_emplace(graph_[id].args[0], static_cast<int>(tape_.places.size()));
            if (is_new) tape_.places.push_back(instruction.args[0]);
            instruction.args[1] = place->second;
            instruction.args[2] = static_cast<int>(is_new);
        }
        append(instruction);
    }

    void emit_loop(NodeId id) {
        const Node node = graph_[id];
        const Expr unknown = graph_.add({.op = Op::bound, .index = node.index});
        const bool is_root = node.op == Op::root;
        std::vector loop{node.args[0]};
        if (is_root) loop.push_back(derivative(graph_.expr(node.args[0]), unknown).id);
        emit(loop);  // the part that does not depend on the unknown

        const Scope outer = scope_;
        const int start = size();
        open_.push_back(node.index);
        append(translated(unknown.id));
        emit(loop);
        Instruction instruction = translated(id);
        if (is_root) instruction.args[2] = scope_.slots.at(loop[1]);
        instruction.index = start;
        instruction.order = tape_.loops++;
        open_.pop_back();
        scope_ = outer;

        tape_.instructions[start].index = size();
        append(instruction);
    }

    Graph& graph_;
    Tape& tape_;
    Scope scope_;
    std::vector<int> open_;  ///< the variables of the loops being emitted
};

/// The operands that an instruction's value comes from.
std::vector<int> operands(const Instruction& instruction, const std::function<double(int)>& value) {
    const auto [a, b, c] = instruction.args;
    switch (instruction.op) {
        case Op::at: return {a};
        case Op::root: return {b};
        case Op::integral: return {b, c, a};
        case Op::select: return {a, value(a) != 0 ? b : c};
        default: break;
    }
    std::vector<int> all{a, b};
    std::erase(all, -1);
    return all;
}

}  // namespace

Tape::Tape(Graph& graph, std::span<const NodeId> roots) : step_functions(graph.step_functions) {
    Compiler(graph, *this).run(roots);
}

std::string Tape::explain(const Graph& graph, int slot, const std::function<double(int)>& value) const {
    const auto text = [&](int of) { return to_text(graph, instructions[of].node); };
    auto inputs = operands(instructions[slot], value);
    for (;;) {
        const auto bad =
            std::find_if(inputs.begin(), inputs.end(), [&](int i) { return !std::isfinite(value(i)); });
        if (bad == inputs.end()) break;
        slot = *bad;
        inputs = operands(instructions[slot], value);
    }
    if (instructions[slot].op == Op::root) {
        return fmt::format(
            "the condition for the delay {} has no solution{}", text(slot),
            instructions[slot].threshold ? "; its speed and distance must be positive" : " near its guess");
    }
    auto message = text(slot) + (std::isnan(value(slot)) ? " is not a number" : " is infinite");
    const char* joint = ", where";
    for (const int input : inputs) {
        if (instructions[input].op == Op::constant) continue;
        message += fmt::format("{} {} = {:.6g}", joint, text(input), value(input));
        joint = " and";
    }
    return message;
}

}  // namespace tarry
