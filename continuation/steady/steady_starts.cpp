#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/steady/steady_curve_monitor.hpp>
#include <tarry/continuation/steady/steady_starts.hpp>
#include <tarry/continuation/steady/steady_states.hpp>
#include <tarry/core/algebra/dense.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {

Setup along_steady_states(const Problem& problem, const Point& point) {
    auto system = std::make_unique<SteadySystem>(problem);
    auto monitor = std::make_unique<SteadyMonitor>(*system);
    const auto& state = point.steady()->state;
    Solution solution = isolated_steady_state(*system, *monitor, to_eigen(state), hints_from(point, state));
    if (problem.has_free_parameter()) solution.tangent = first_tangent(*system, solution.x);
    return {std::move(system), std::move(monitor), std::move(solution)};
}

Setup across_branch_point(const Problem& problem, const Point& point) {
    if (const int zeros = point.special.value().multiplicity; zeros > 1) {
        throw Failure(
            fmt::format("{} roots are zero at once at this branch point, so no one branch crosses here. "
                        "Start from a guess beside it",
                        zeros));
    }
    auto system = std::make_unique<SteadySystem>(problem);
    auto monitor = std::make_unique<SteadyMonitor>(*system);
    const Vector x = system->go_on_from(point);
    Solution solution = monitor->analyse(x, nullptr);
    solution.point.special = point.special;
    solution.point.unstable = point.unstable;
    solution.point.uncertain = point.uncertain;
    solution.tangent = crossing_tangent(*system, x, to_eigen(point.special.value().tangent));
    solution.singular = true;
    return {std::move(system), std::move(monitor), std::move(solution)};
}

Setup along_steady_curve(const Problem& problem, const Start& start) {
    const Special& special = start.point.special.value();
    const bool is_hopf = start.curve == BranchKind::hopf;
    const double omega = is_hopf ? seed_of(start).special.value().omega.value_or(0) : 0;
    auto system = std::make_unique<SteadyCurve>(problem, start.curve);
    auto monitor = std::make_unique<SteadyCurveMonitor>(*system);
    Point point = start.point;
    constexpr double rounding = 1e-14;
    // Where steady states cross, rounding error would lead away from one that is zero throughout.
    auto& state = std::get<SteadyState>(point.solution).state;
    for (std::size_t i = 0; i < point.scales.size(); ++i) {
        if (std::abs(state[i]) < rounding * point.scales[i]) state[i] = 0;
    }
    const Vector x = system->start_at(point, omega);
    const Matrix jacobian = system->scaled_jacobian(x);
    if (!jacobian.allFinite()) throw Failure("a second derivative of the equations is not finite");
    const Vector tangent =
        null_space(jacobian.rowwise().norm().cwiseMax(1e-300).cwiseInverse().asDiagonal() * jacobian, 0, 1)
            .rightCols(1)
            .cwiseProduct(system->scales().unknowns);

    Setup setup{.start = on_curve(problem, *system, *monitor, x, tangent)};
    Solution& solution = setup.start;
    if (bifurcation_at(start.point) != type_on(start.curve)) {
        solution.singular = true;
        solution.point.unstable = start.point.unstable;
        solution.point.uncertain = start.point.uncertain;
        setup.special = monitor->describe({.type = special.type,
                                           .omega = special.omega,
                                           .omega2 = special.omega2,
                                           .parameter_error = special.parameter_error},
                                          solution);
        // How far the point may be from its true place is known only on the curve that found it.
        if (setup.special->normal_form.size() == special.normal_form_errors.size()) {
            setup.special->normal_form_errors = special.normal_form_errors;
            setup.special->meaning = special.meaning;
        }
    } else if (std::ranges::any_of(solution.spectrum.watched, [&](const Eigenvalue& root) {
                   return std::abs(root.value - Complex(0, omega)) < 1e-7 * system->frequency_scale();
               })) {
        throw Failure("its critical root is multiple, so no one curve passes through it");
    }
    if (is_hopf)
        setup.bounds.push_back(
            {"omega", system->frequency(), 0, std::numeric_limits<double>::infinity(), End::bogdanov_takens});
    if (is_hopf && omega == 0) {
        setup.birth = End::bogdanov_takens;
        solution.tangent = system->frequency().unit(x);
    }
    setup.system = std::move(system);
    setup.monitor = std::move(monitor);
    return setup;
}

}  // namespace tarry
