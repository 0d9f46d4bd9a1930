// The null vectors of an orbit's linearised equations, by one solve with borders that follow no pattern.
#include <tarry/continuation/orbits/periodic_system.hpp>

#include <utility>

namespace tarry {
namespace {

constexpr double mode_accuracy = 1e-10;
/// A change keeps the equations if it needs less than this of a forcing to do so.
constexpr double singular_gap = 3e-3;

}  // namespace

Vector PeriodicSystem::generic_direction(unsigned seed) const {
    // Each node's weight is about 1 / nodes, and so many random terms add up to the root of their number.
    Vector direction = generic_vector(scales_.unknowns.size(), seed + 1).cwiseProduct(scales_.unknowns);
    direction.head(collocation_.size()) *= std::sqrt(mesh().size());
    return direction;
}

Vector PeriodicSystem::floquet_mode(const Vector& x, const Twist& twist, bool at_fold) {
    if (const auto setback = evaluate(x)) throw Setback(*setback);
    const Eigen::Index size = collocation_.size();
    const Eigen::Index values = twist.copies * size;
    const Eigen::Index further = twist.copies + (at_fold ? 1 : 0);
    Matrix columns(values, further);
    Matrix rows = Matrix::Zero(values + further, further);
    Vector units = Vector::Ones(values + further);
    units.head(values) = scales_.unknowns.head(size).replicate(twist.copies, 1);
    for (unsigned seed = 0; std::cmp_less(seed, twist.copies * further); ++seed) {
        const Eigen::Index first = seed % twist.copies * size;
        columns.col(seed / twist.copies).segment(first, size) = generic_direction(2 * seed).head(size);
        rows.col(seed / twist.copies).segment(first, size) =
            generic_direction(2 * seed + 1).cwiseProduct(scales_.weights).head(size);
    }
    if (at_fold) {
        columns.col(0) = collocation_.linearised().columns.col(0);
        rows.col(0).head(size) = phase_row().head(size);
        units[size] = period(x);
    }
    Vector found(rows.rows());
    const Vector right = Vector::Unit(found.size(), found.size() - 1);
    if (!solver_.solve({collocation_.linearised(), rows, units, &columns, twist}, prepared_solver(), right,
                       found, mode_accuracy))
        throw Setback("the critical multiplier is multiple");
    return found.head(values + (at_fold ? 1 : 0)) /
           found.cwiseQuotient(units).head(values).lpNorm<Eigen::Infinity>();
}

std::optional<Matrix> PeriodicSystem::singular_plane(const Vector& x) {
    if (const auto setback = evaluate(x)) throw Setback(*setback);
    const Eigen::Index size = collocation_.size();
    Matrix columns(size, 3);
    columns << collocation_.linearised().columns, generic_direction(0).head(size);
    Matrix rows = Matrix::Zero(size + 3, 3);
    rows.topRows(size + 2) << phase_row(), generic_direction(1).cwiseProduct(scales_.weights),
        generic_direction(2).cwiseProduct(scales_.weights);
    Vector units = Vector::Ones(size + 3);
    units.head(size + 2) = scales_.unknowns;

    Matrix plane(size + 2, 2);
    for (int k = 0; k < 2; ++k) {
        Vector found(size + 3);
        if (!solver_.solve({collocation_.linearised(), rows, units, &columns}, prepared_solver(),
                           Vector::Unit(size + 3, size + 1 + k), found, mode_accuracy))
            throw Setback("the multiplier 1 is multiple");
        const double length = norm(found.head(size + 2));
        if (std::abs(found[size + 2]) > singular_gap * length) return std::nullopt;
        plane.col(k) = found.head(size + 2) / length;
    }
    return plane;
}

Vector PeriodicSystem::sampled(const Vector& change) const {
    const int variables = collocation_.field().variables;
    const PiecewisePolynomial profile = mesh().polynomial(change, variables, variables);
    Vector record(variables * tangent_phases + 2);
    for (int k = 0; k < variables * tangent_phases; ++k)
        record[k] = profile(k / tangent_phases, static_cast<double>(k % tangent_phases) / tangent_phases);
    record.tail(2) = change.tail(2);
    return record;
}

}  // namespace tarry
