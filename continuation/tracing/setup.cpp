#include <tarry/continuation/tracing/setup.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// A parameter can be held while the start is computed again if it has this part of the curve's direction.
constexpr double transversal = 1e-3;

/// Which parameter to hold: one that lies on a bound or a mark if possible, so that it
/// stays exactly there.
std::optional<Slot> parameter_to_hold(const Problem& problem, const System& system, const Vector& tangent) {
    const Vector shares =
        tangent.tail(2).cwiseQuotient(problem.free_ranges()).cwiseAbs() / system.norm(tangent);
    std::optional<Slot> best;
    double best_merit = 0;
    for (int k = 0; k < 2; ++k) {
        const Range& range = problem.options.vary[k];
        const double value = problem.model.parameter(range.name);
        const auto is_here = [&](const NamedValue& mark) {
            return mark.name == range.name && mark.value == value;
        };
        const bool matters =
            value == range.low || value == range.high || std::ranges::any_of(problem.options.mark, is_here);
        const double merit = shares[k] + (matters ? 1 : 0);
        if (shares[k] < transversal || merit <= best_merit) continue;
        best = system.layout().parameter(k);
        best_merit = merit;
    }
    return best;
}

}  // namespace

Solution on_curve(const Problem& problem, System& system, Monitor& monitor, Vector x, Vector tangent) {
    Corrector corrector(system);
    const auto held = parameter_to_hold(problem, system, tangent);
    if (held) {
        const Eigen::Array2d before = x.tail<2>();
        x = corrector.converge(x, held);
        if (((x.tail<2>().array() - before).abs() > 0.01 * problem.free_ranges().head<2>().array()).any())
            throw Failure("it is no such bifurcation of the model itself");
        tangent = corrector.tangent(x, held->unit(x));
    }
    Solution solution = monitor.analyse(x, nullptr);
    solution.tangent = std::move(tangent);
    return solution;
}

}  // namespace tarry
