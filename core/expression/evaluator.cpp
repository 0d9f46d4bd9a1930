#include <tarry/core/expression/evaluator.hpp>
#include <tarry/core/expression/variation.hpp>

namespace tarry {
namespace {

using Values = decltype(derivatives_of(0, 0));

std::vector<Tape> derivative_tapes() {
    std::vector<Tape> tapes;
    for (const auto& function : functions()) {
        Graph graph;
        const Expr x = graph.parameter(0);
        std::vector<NodeId> orders{call(function.name, x).id};
        while (orders.size() < Values{}.size()) orders.push_back(derivative(graph.expr(orders.back()), x).id);
        tapes.emplace_back(graph, orders);
    }
    return tapes;
}

}  // namespace

Values derivatives_of(int function, double x) {
    static const std::vector<Tape> tapes = derivative_tapes();
    Evaluator<double> evaluator(tapes[function]);
    evaluator.bind({&x, 1});
    Values values{};
    for (int order = 0; order < static_cast<int>(values.size()); ++order) values[order] = evaluator[order];
    return values;
}

}  // namespace tarry
