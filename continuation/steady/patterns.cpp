#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/steady/directions.hpp>
#include <tarry/continuation/steady/patterns.hpp>
#include <tarry/continuation/steady/steady_monitor.hpp>
#include <tarry/continuation/tracing/corrector.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// In the units of the variables.
constexpr double pattern_size = 0.02;

}  // namespace

std::vector<Point> patterns_beside(const Problem& problem, const Point& branch_point) {
    SteadySystem system(problem);
    SteadyMonitor monitor(system);
    const Vector x = system.go_on_from(branch_point);
    const Eigen::Index variables = x.size() - 1;
    const CriticalModes modes(system.field_at(x), 0, branch_point.special.value().multiplicity);
    std::vector<Point> found;
    std::vector<Vector> shapes;
    for (const CriticalModes::Trial& trial : modes.trials()) {
        Vector change = Vector::Zero(x.size());
        change.head(variables) = pattern_size * trial.mode.real();
        try {
            const Vector beside =
                Corrector(system).correct_patiently(x + change, change.cwiseProduct(system.scales().weights));
            const Vector shape = modes.shape_of((beside - x).head(variables));
            const auto is_same = [&](const Vector& other) { return is_same_shape(other, shape); };
            // One that has come far is on another branch.
            if (system.norm(beside - x) > 10 * pattern_size || std::ranges::any_of(shapes, is_same)) continue;
            Point point = monitor.analyse(beside, nullptr).point;
            if (trial.may_be_spurious(point) && !found.empty()) continue;
            found.push_back(std::move(point));
            shapes.push_back(shape);
        } catch (const Failure&) {
            continue;
        }
    }
    return found;
}

Setup towards_steady_state(const Problem& problem, const Point& branch_point, const Point& beside) {
    auto system = std::make_unique<SteadySystem>(problem);
    auto monitor = std::make_unique<SteadyMonitor>(*system);
    Solution start{.point = branch_point, .x = system->go_on_from(branch_point), .singular = true};
    start.tangent.resize(start.x.size());
    start.tangent << unknowns_of(problem, beside), problem.free_values(beside.model);
    start.tangent -= start.x;
    const double first_step = system->norm(start.tangent);
    return {std::move(system), std::move(monitor), std::move(start), first_step};
}

}  // namespace tarry
