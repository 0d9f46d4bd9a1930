#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/spectra/normal_forms/multilinear.hpp>

namespace tarry {
namespace {

constexpr int newton_steps = 3;
constexpr double max_move = 1e-4;

/// All in units of the system's scales.
struct Saddle {
    Saddle(SteadySystem& system, const Vector& x)
        : jacobian(system.scaled_jacobian(x).dense()),
          plane(null_space(jacobian, 0, 2).rightCols(2)),
          left(null_space(jacobian.transpose(), 0, 1).rightCols(1)) {
        const Scales& scales = system.scales();
        const auto mode = [&](int k) {
            const Vector direction = plane.col(k).cwiseProduct(scales.unknowns);
            return Mode{0, direction.head(jacobian.rows()), direction.tail(1)};
        };
        const auto form = [&](int i, int j) {
            return left.cwiseQuotient(scales.residuals)
                .dot(second_derivative(system.field_at(x), mode(i), mode(j)).real());
        };
        const double mixed = form(0, 1);
        hessian << form(0, 0), mixed, mixed, form(1, 1);
    }

    Matrix jacobian;
    Matrix plane;
    Vector left;
    Matrix hessian{2, 2};
};

}  // namespace

Vector exact_branch_point(SteadySystem& system, const Vector& x) {
    const Scales& scales = system.scales();
    Vector exact = x;
    for (int step = 0; step < newton_steps; ++step) {
        const Saddle saddle(system, exact);

        // Across the plane the equations themselves fix the step, and within it their slope does.
        const Vector residual = system.field_at(exact).rates().cwiseQuotient(scales.residuals);
        const Vector slope = saddle.plane.transpose() * (saddle.jacobian.transpose() * saddle.left);
        Matrix matrix(residual.size() + 2, x.size());
        Vector right(matrix.rows());
        matrix << saddle.jacobian, saddle.plane.transpose();
        right << residual, least_squares(saddle.hessian, slope);
        exact -= least_squares(matrix, right).cwiseProduct(scales.unknowns);
        if (!(system.norm(exact - x) < max_move)) return x;
    }
    return exact;
}

bool is_branch_point(SteadySystem& system, const Vector& x) {
    const Matrix jacobian = system.scaled_jacobian(x).dense();
    const Vector residual = system.field_at(x).rates().cwiseQuotient(system.scales().residuals);
    return residual.norm() < 1e-14 && null_space(jacobian, 1e-13).cols() > 1;
}

std::optional<Vector> branch_point_at_zero(SteadySystem& system, const Vector& x) {
    constexpr double same_parameter = 1e-9;
    const Vector& units = system.scales().unknowns;
    Vector zeroed = (x.array().abs() < units.array()).select(0, x);
    system.parameter().of(zeroed) = system.parameter().of(x);
    if (zeroed == x || system.field_at(zeroed).undefined()) return std::nullopt;
    const Vector exact = exact_branch_point(system, zeroed);
    const double shift = std::abs(system.parameter().of(exact) - system.parameter().of(x));
    if (shift > same_parameter * system.parameter().of(units) || !is_branch_point(system, exact))
        return std::nullopt;
    return exact;
}

Vector crossing_tangent(SteadySystem& system, const Vector& x, const Vector& known) {
    const Saddle saddle(system, x);

    if ((saddle.jacobian * saddle.plane).norm() > max_move) {
        throw Failure("no other branch crosses here when " + system.problem().options.vary.front().name +
                      " is varied");
    }
    const Vector& units = system.scales().unknowns;
    const Vector along = (saddle.plane.transpose() * known.cwiseQuotient(units)).normalized();
    const Vector across = Eigen::Vector2d(-along[1], along[0]);
    Vector other =
        2 * along.dot(saddle.hessian * across) * across - across.dot(saddle.hessian * across) * along;
    // Where all second derivatives vanish, the best guess is straight across.
    if (!std::isnormal(other.norm())) other = across;
    return (saddle.plane * other).cwiseProduct(units);
}

}  // namespace tarry
