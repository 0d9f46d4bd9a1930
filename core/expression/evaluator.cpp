#include <tarry/core/expression/evaluator.hpp>
#include <tarry/core/expression/variation.hpp>

#include <mutex>

namespace tarry {
namespace {

/// The derivatives in u of f(x + unit u), for the parameters x, unit and u. Each is compiled on first use.
const Tape& derivative_tape(int function, int order) {
    struct Entry {
        std::once_flag compiled;
        Tape tape;
    };
    static std::vector<std::array<Entry, FunctionDerivatives::max_order + 1>> entries(functions().size());
    Entry& entry = entries[function][order];
    std::call_once(entry.compiled, [&] {
        Graph graph;
        const Expr u = graph.parameter(2);
        std::vector orders{call(functions()[function].name, graph.parameter(0) + graph.parameter(1) * u).id};
        while (std::ssize(orders) <= order) orders.push_back(derivative(graph.expr(orders.back()), u).id);
        entry.tape = Tape(graph, orders);
    });
    return entry.tape;
}

bool is_singular_at_zero(int function) {
    static const std::vector<bool> singular = [] {
        std::vector<bool> all;
        for (int i = 0; i < std::ssize(functions()); ++i) {
            Evaluator<double> evaluator(derivative_tape(i, 1));
            evaluator.bind(std::array{0.0, 1.0, 0.0});
            all.push_back(!std::isfinite(evaluator[1]));
        }
        return all;
    }();
    return singular[function];
}

}  // namespace

FunctionDerivatives::FunctionDerivatives(int function, double x, int order) {
    if (std::isnormal(x) && is_singular_at_zero(function)) unit = std::abs(x);
    Evaluator<double> evaluator(derivative_tape(function, order));
    evaluator.bind(std::array{x, unit, 0.0});
    for (int k = 0; k <= order; ++k) values[k] = evaluator[k];
}

TaylorBatch apply_function(int function, const TaylorBatch& x) {
    if (x.is_constant()) return TaylorBatch(apply_function(function, x.base()));
    const auto unit_at = [](double value) { return std::isnormal(value) ? std::abs(value) : 1; };
    const Batch unit = is_singular_at_zero(function) ? Batch(x.base().unaryExpr(unit_at)) : Batch::Ones();
    const std::array<Batch, 3> parameters{x.base(), unit, Batch::Zero()};
    Evaluator<Batch> evaluator(derivative_tape(function, TaylorBatch::order));
    evaluator.bind([&](int index) { return parameters[index]; });
    return compose({evaluator[0], evaluator[1], evaluator[2], evaluator[3]}, x, unit);
}

}  // namespace tarry
