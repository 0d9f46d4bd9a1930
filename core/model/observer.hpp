// Evaluates expressions of a model along a solution that is known at all times.
#pragma once

#include <tarry/core/expression/evaluator.hpp>
#include <tarry/core/model/equations.hpp>

namespace tarry {

using SolutionInTime = std::function<double(int variable, double time)>;

class Observer {
public:
    /// The nodes are those of the equations' own graph.
    Observer(const Equations& equations, std::span<const NodeId> nodes);

    /// The value of each node at each time, node by node. `tolerance` is that of the integrals.
    [[nodiscard]] std::vector<std::vector<double>> values(std::span<const double> parameters,
                                                          const SolutionInTime& solution,
                                                          std::span<const double> times,
                                                          double tolerance) const;
    /// The value of each node on a constant solution.
    [[nodiscard]] std::vector<double> at_rest(std::span<const double> parameters,
                                              std::span<const double> state) const;
    /// The distinct lags at which the nodes read at t = 0, outside integrals and conditions.
    [[nodiscard]] std::vector<double> lags(std::span<const double> parameters,
                                           const SolutionInTime& solution) const;

    struct Trials {
        std::vector<SolutionInTime> functions;
        double reach = 0;  ///< they are read within this time of 0
    };
    /// On a trial function a threshold may be reached very late or never, which is slow to find out. Leaves
    /// out those that are read far further back than another is, and than the `unit` in which they vary.
    [[nodiscard]] Trials quick_trials(std::span<const double> parameters, std::span<const SolutionInTime> all,
                                      std::span<const double> times, double unit) const;

private:
    Tape tape_;
};

}  // namespace tarry
