#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/steady/steady_points.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/spectra/normal_forms/multilinear.hpp>

namespace tarry {
namespace {

constexpr int newton_steps = 3;
constexpr double max_move = 1e-4;
/// A side branch may be so flat that its parameter does not change over this distance.
constexpr double flat_move = 3e-3;

constexpr int steps_from_afar = 8;
/// Against its scale, what Newton's method may leave of an unknown that is 0.
constexpr double leftover = 1e-30;
/// The work grows as its square.
constexpr int highest_multiplicity = 8;

/// All in units of the system's scales.
struct Saddle {
    Saddle(SteadySystem& system, const Vector& x, int zeros = 1)
        : jacobian(system.scaled_jacobian(x).dense()),
          plane(null_space(jacobian, 0, zeros + 1).rightCols(zeros + 1)),
          left(null_space(jacobian.transpose(), 0, zeros).rightCols(zeros)),
          hessian(zeros * (zeros + 1), zeros + 1) {
        const Scales& scales = system.scales();
        const auto mode = [&](int k) {
            const Vector direction = plane.col(k).cwiseProduct(scales.unknowns);
            return Mode{0, direction.head(jacobian.rows()), direction.tail(1)};
        };
        for (int i = 0; i <= zeros; ++i) {
            for (int j = 0; j <= i; ++j) {
                const Vector second = second_derivative(system.field_at(x), mode(i), mode(j)).real();
                for (int k = 0; k < zeros; ++k) {
                    hessian(k * (zeros + 1) + i, j) = hessian(k * (zeros + 1) + j, i) =
                        left.col(k).cwiseQuotient(scales.residuals).dot(second);
                }
            }
        }
    }

    Matrix jacobian;
    Matrix plane;
    Matrix left;
    Matrix hessian;  ///< one below another, for the left vectors
};

/// Nothing if it strays beyond `reach`.
std::optional<Vector> onto_saddle(SteadySystem& system, const Vector& x, int zeros, int steps, double reach) {
    const Scales& scales = system.scales();
    Vector exact = x;
    for (int step = 0; step < steps; ++step) {
        const Saddle saddle(system, exact, zeros);

        // Across the plane the equations themselves fix the step, and within it their slope does.
        const Vector residual = system.field_at(exact).rates().cwiseQuotient(scales.residuals);
        const Matrix slopes = saddle.plane.transpose() * (saddle.jacobian.transpose() * saddle.left);
        Matrix matrix(residual.size() + zeros + 1, x.size());
        Vector right(matrix.rows());
        matrix << saddle.jacobian, saddle.plane.transpose();
        right << residual, least_squares(saddle.hessian, slopes.reshaped());
        exact -= least_squares(matrix, right).cwiseProduct(scales.unknowns);
        if (!(system.norm(exact - x) < reach)) return std::nullopt;
    }
    return exact;
}

/// How many further directions than that of one branch keep the equations, to within rounding error.
Eigen::Index crossings_at(SteadySystem& system, const Vector& x) {
    const Matrix jacobian = system.scaled_jacobian(x).dense();
    const Vector residual = system.field_at(x).rates().cwiseQuotient(system.scales().residuals);
    return residual.norm() < 1e-14 ? null_space(jacobian, 1e-13).cols() - 1 : 0;
}

}  // namespace

bool has_same_parameter(const SteadySystem& system, const Vector& x, const Vector& other) {
    constexpr double same_parameter = 1e-9;
    const Slot parameter = system.parameter();
    return std::abs(parameter.of(x) - parameter.of(other)) <=
           same_parameter * parameter.of(system.scales().unknowns);
}

Vector exact_branch_point(SteadySystem& system, const Vector& x) {
    if (auto exact = onto_saddle(system, x, 1, newton_steps, max_move)) return *exact;
    const auto exact = onto_saddle(system, x, 1, steps_from_afar, flat_move);
    return exact && has_same_parameter(system, *exact, x) && is_branch_point(system, *exact) ? *exact : x;
}

std::optional<FoundBranchPoint> branch_point_near(SteadySystem& system, const Vector& x, int least_zeros,
                                                  int most_zeros, double reach) {
    if (most_zeros > highest_multiplicity) return std::nullopt;
    for (int zeros = std::min(most_zeros, static_cast<int>(x.size()) - 1); zeros >= least_zeros; --zeros) {
        const auto exact = onto_saddle(system, x, zeros, steps_from_afar, reach);
        if (!exact || crossings_at(system, *exact) != zeros) continue;
        const auto is_leftover = exact->array().abs() < leftover * system.scales().unknowns.array();
        return FoundBranchPoint{is_leftover.select(0, *exact), zeros};
    }
    return std::nullopt;
}

int zero_roots_among(std::span<const Complex> roots, SteadySystem& system, const Vector& x) {
    const double small =
        branch_point_blur * branch_point_blur * system.field_at(x).characteristic().fastest_rate();
    return static_cast<int>(
        std::ranges::count_if(roots, [&](Complex root) { return std::abs(root) < small; }));
}

std::optional<FoundBranchPoint> branch_point_under(SteadySystem& system, const Vector& x,
                                                   std::span<const Complex> roots) {
    const int zeros = zero_roots_among(roots, system, x);
    auto found = branch_point_near(system, x, 1, zeros, branch_point_blur);
    if (!found || !has_same_parameter(system, found->x, x)) return std::nullopt;
    system.parameter().of(found->x) = system.parameter().of(x);
    return found;
}

bool is_branch_point(SteadySystem& system, const Vector& x) {
    return crossings_at(system, x) > 0;
}

std::optional<Vector> branch_point_at_zero(SteadySystem& system, const Vector& x) {
    const Vector& units = system.scales().unknowns;
    Vector zeroed = (x.array().abs() < units.array()).select(0, x);
    system.parameter().of(zeroed) = system.parameter().of(x);
    if (zeroed == x || system.field_at(zeroed).undefined()) return std::nullopt;
    const Vector exact = exact_branch_point(system, zeroed);
    if (!has_same_parameter(system, exact, x) || !is_branch_point(system, exact)) return std::nullopt;
    return exact;
}

std::optional<Vector> branch_point_beside(SteadySystem& system, const Point& point) {
    if (system.field().moves) return std::nullopt;
    const Vector state = to_eigen(point.steady()->state);
    Vector x(state.size() + system.free_parameters());
    x << state, system.problem().free_values(point.model);
    if (!persists_at_zero_root(system.field_at(x), 10 * max_move)) return std::nullopt;
    for (const Range& range : system.problem().options.vary) {
        Problem along = system.problem();
        along.model = point.model;
        along.options.vary = {range};
        SteadySystem line(along);
        const Vector exact = exact_branch_point(line, line.go_on_from(point));
        x << exact.head(state.size()), system.problem().free_values(along.model_at(exact));
        if (is_branch_point(line, exact) && persists_at_zero_root(system.field_at(x))) return x;
    }
    return std::nullopt;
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
