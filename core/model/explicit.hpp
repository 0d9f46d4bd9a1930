// Expressions that read no variable, as functions of time.
#pragma once

#include <tarry/core/expression/evaluator.hpp>

#include <vector>

namespace tarry {

class Explicit {
public:
    /// Throws ModelError if an integral in them cannot be computed.
    Explicit(Graph& graph, std::vector<NodeId> nodes, std::span<const double> parameters);

    [[nodiscard]] Evaluator<double> evaluated(double time) const;
    std::vector<double> operator()(double time) const;

private:
    Tape tape_;
    std::vector<double> parameters_;
};

}  // namespace tarry
