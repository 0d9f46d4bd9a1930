#include <tarry/continuation/connections/passages.hpp>
#include <tarry/continuation/connections/saddle_node.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/spectra/normal_forms/centre_manifold.hpp>

#include <fmt/format.h>

#include <numbers>

namespace tarry {

/// Beside a fold w' = beta + a w^2, and the passage takes the time pi / sqrt(a beta).
std::optional<FoldPassage> fold_passage_of(const Problem& problem, const Point& orbit) {
    if (problem.frame() != nullptr) return std::nullopt;
    const auto fold = steady_bifurcation_near(problem, orbit, slowest_state(orbit), 0);
    if (!fold) return std::nullopt;
    const std::string& name = problem.options.vary.front().name;
    const double distance = orbit.model.parameter(name) - fold->model.parameter(name);
    const SteadyField field = field_of(problem, *fold);
    const double beta = distance * critical_mode(field.characteristic(), 0)
                                       .left.real()
                                       .dot(field.jacobian().dense().rightCols(1).col(0));
    const double time = std::numbers::pi / std::sqrt(beta * coefficient(fold->special.value(), "a"));
    if (!std::isfinite(time)) return std::nullopt;
    const auto meaning = fmt::format(
        "The period becomes infinite at {} = {:.10g}, where two steady states are born on the orbit.", name,
        fold->model.parameter(name));
    return FoldPassage{{.type = PointType::saddle_node_on_cycle,
                        .meaning = meaning,
                        .saddle = fold->steady()->state,
                        .parameter_error = problem.options.tolerance * problem.free_ranges()[0]},
                       fold->model,
                       time};
}

}  // namespace tarry
