#include <tarry/core/model/explicit.hpp>
#include <tarry/core/model/lowering.hpp>

namespace tarry {

Explicit::Explicit(Graph& graph, std::vector<NodeId> nodes, std::span<const double> parameters)
    : parameters_(parameters.begin(), parameters.end()) {
    const auto refusal = [](const std::exception& error) {
        return ModelError({{{}, 0, error.what() + std::string(".")}});
    };
    try {
        for (NodeId& node : nodes) node = lower_by_gauss(graph, node, parameters_);
        tape_ = Tape(graph, nodes);
    } catch (const std::length_error& error) {
        throw refusal(error);
    } catch (const Failure& failure) {
        throw refusal(failure);
    }
}

Evaluator<double> Explicit::evaluated(double time) const {
    Evaluator<double> evaluator(tape_);
    evaluator.bind(parameters_);
    evaluator.run(time);
    return evaluator;
}

std::vector<double> Explicit::operator()(double time) const {
    const Evaluator<double> evaluator = evaluated(time);
    std::vector<double> values(tape_.outputs.size());
    for (int k = 0; k < std::ssize(values); ++k) values[k] = evaluator[k];
    return values;
}

}  // namespace tarry
