#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/steady/steady_curve_monitor.hpp>
#include <tarry/continuation/steady/steady_points.hpp>
#include <tarry/continuation/steady/steady_starts.hpp>
#include <tarry/continuation/steady/steady_states.hpp>
#include <tarry/continuation/tracing/corrector.hpp>
#include <tarry/core/algebra/dense.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

/// A solution of the system on the other branch through the branch point x. At x itself the system is
/// singular.
Vector on_crossing_branch(SteadyCurve& system, const Vector& x) {
    constexpr double distance = 1e-3;
    const Matrix jacobian = system.base().scaled_jacobian(system.without_frequency(x)).square_part().dense();
    Vector away = Vector::Zero(x.size());
    away.head(jacobian.rows()) = null_space(jacobian, 0, 1).rightCols(1);
    const Vector units = system.scales().unknowns;
    for (const double side : {distance, -distance}) {
        Vector beside = Corrector(system).correct_patiently(x + side * away.cwiseProduct(units),
                                                            away.cwiseQuotient(units));
        if (system.base().problem().is_within_bounds(beside)) return beside;
    }
    throw NoSuchBranch("the curve on the crossing branch lies outside the bounds");
}

/// Of any length and sense.
Vector direction_of_curve(SteadyCurve& system, const Vector& x) {
    constexpr int max_dense_size = 50;
    Sparse<double> sparse = system.scaled_jacobian(x);
    if (!sparse.is_finite()) throw Failure("a second derivative of the equations is not finite");
    const Vector& units = system.scales().unknowns;
    if (sparse.rows > max_dense_size && sparse.rows < sparse.columns) {
        return solve_scaled(std::move(sparse), system.scales(), generic_vector(x.size()).cwiseQuotient(units),
                            Vector::Unit(x.size(), x.size() - 1));
    }
    const Matrix jacobian = sparse.dense();
    return null_space(jacobian.rowwise().norm().cwiseMax(1e-300).cwiseInverse().asDiagonal() * jacobian, 0, 1)
        .rightCols(1)
        .cwiseProduct(units);
}

}  // namespace

Setup along_steady_states(const Problem& problem, const Point& point) {
    auto system = std::make_unique<SteadySystem>(problem);
    auto monitor = std::make_unique<SteadyMonitor>(*system);
    Solution solution = isolated_steady_state(*system, *monitor, unknowns_of(problem, point),
                                              sizes_of_unknowns(problem, point));
    if (problem.has_free_parameter()) solution = monitor->as_start(std::move(solution));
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
    const bool is_own = bifurcation_at(start.point) == type_on(start.curve);
    auto system = std::make_unique<SteadyCurve>(problem, start.curve, is_own ? special.multiplicity : 1);
    auto monitor = std::make_unique<SteadyCurveMonitor>(*system);
    Point point = start.point;
    constexpr double rounding = 1e-14;
    // Where steady states cross, rounding error would lead away from one that is zero throughout.
    auto& state = std::get<SteadyState>(point.solution).state;
    for (std::size_t i = 0; i < point.scales.size(); ++i) {
        if (std::abs(state[i]) < rounding * point.scales[i]) state[i] = 0;
    }
    Vector x = system->start_at(point, omega);
    if (start.curve == BranchKind::branch_point && is_own && special.multiplicity == 1 &&
        !persists_at_zero_root(system->field_at(x)))
        throw NoSuchBranch(fmt::format(
            "the branch point{} has no curve: its branches come apart as the other parameter moves",
            at_parameters(point.model)));
    const bool is_beside =
        leaves_sideways(start) || (start.curve == BranchKind::fold && is_on_branch_point(special));
    if (is_beside) x = on_crossing_branch(*system, x);
    const Vector tangent = direction_of_curve(*system, x);

    Setup setup{.start = on_curve(problem, *system, *monitor, x, tangent)};
    Solution& solution = setup.start;
    if (!is_own && !is_beside) {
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
    } else if (is_own && std::ranges::any_of(solution.spectrum.watched, [&](const Eigenvalue& root) {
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
