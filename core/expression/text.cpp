#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/interpolant.hpp>
#include <tarry/core/expression/text.hpp>

#include <fmt/format.h>

namespace tarry {
namespace {

enum Binding { comparison, sum, product, sign, exponent, atom };

struct Text {
    std::string text;
    Binding binding = atom;

    [[nodiscard]] std::string within(int least) const {
        return binding < least ? fmt::format("({})", text) : text;
    }
};

Text written(const Graph& graph, NodeId id, int depth) {
    const Node& node = graph[id];
    if (depth <= 0 && node.args[0] >= 0) return {"..."};
    const auto arg = [&](int which, int least = comparison) {
        return written(graph, node.args[which], depth - 1).within(least);
    };
    const auto infix = [&](const char* symbol, Binding binding) {
        return Text{arg(0, binding) + symbol + arg(1, binding + 1), binding};
    };
    const auto called = [&](std::string_view name, NodeId argument) {
        return Text{fmt::format("{}({})", name, written(graph, argument, depth - 1).text)};
    };
    if (const auto argument = floored_by(graph, node)) return called("floor", *argument);
    if (const auto table = interpolated_by(graph, node)) return called(table->first, table->second);
    switch (node.op) {
        case Op::constant: return {fmt::format("{:.10g}", node.value), node.value < 0 ? sign : atom};
        case Op::parameter: return {graph.parameter_names[node.index]};
        case Op::time: return {"t"};
        case Op::bound:
        case Op::root: return {graph.bound_names[node.index]};
        case Op::at: {
            const auto name = graph.channel_names[node.index] + std::string(node.order, '\'');
            return {graph[node.args[0]].op == Op::time ? name : name + "(" + arg(0) + ")"};
        }
        case Op::integral:
            return {fmt::format("integral({}, {}, {}, {})", arg(0), graph.bound_names[node.index], arg(1),
                                arg(2))};
        case Op::hold: return written(graph, node.args[0], depth - 1);
        case Op::negate: return {fmt::format("-{}", arg(0, sign)), sign};
        case Op::add: return infix(" + ", sum);
        case Op::subtract: return infix(" - ", sum);
        case Op::multiply: return infix("*", product);
        case Op::divide: return infix("/", product);
        case Op::power: return {arg(0, atom) + "^" + arg(1, exponent), exponent};
        case Op::atan2: return {fmt::format("atan2({}, {})", arg(0), arg(1))};
        case Op::less: return infix(" < ", comparison);
        case Op::equal: return infix(" == ", comparison);
        case Op::select: return {fmt::format("if({}, {}, {})", arg(0), arg(1), arg(2))};
        case Op::function: return called(functions()[node.index].name, node.args[0]);
        case Op::lookup:
            return called("[piece of " + graph.step_functions[node.index]->name + "]", node.args[0]);
    }
    return {};
}

}  // namespace

std::string to_text(const Graph& graph, NodeId id) {
    constexpr std::size_t max_length = 120;
    constexpr int max_depth = 10;
    for (int depth = max_depth;; --depth) {
        auto text = written(graph, id, depth).text;
        if (text.size() <= max_length || depth == 1) return text;
    }
}

}  // namespace tarry
