#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/start.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace tarry {
namespace {

constexpr double mode_accuracy = 1e-10;

}  // namespace

Vector generic_direction(const PeriodicSystem& system, unsigned seed) {
    // Each node's weight is about 1 / nodes, and so many random terms add up to the root of their number.
    Vector direction =
        generic_vector(system.scales().unknowns.size(), seed + 1).cwiseProduct(system.scales().unknowns);
    direction.head(system.collocation().size()) *= std::sqrt(system.mesh().size());
    direction.segment(system.collocation().size(), system.profile_size() - system.collocation().size())
        .setZero();
    return direction;
}

Vector floquet_mode(PeriodicSystem& system, const Vector& x, const Twist& twist, bool at_fold,
                    unsigned draw) {
    const LinearisedOrbit& linearised = system.linearised(x);
    const Eigen::Index size = system.collocation().size();
    const Eigen::Index values = twist.copies * size;
    const Eigen::Index freed = at_fold ? system.conditions() : 0;
    const Eigen::Index further = twist.copies + freed;
    Matrix columns(values, further);
    Matrix rows = Matrix::Zero(values + further, further);
    Vector units = Vector::Ones(values + further);
    units.head(values) = system.scales().unknowns.head(size).replicate(twist.copies, 1);
    for (unsigned seed = 0; std::cmp_less(seed, twist.copies * further); ++seed) {
        const Eigen::Index first = seed % twist.copies * size;
        columns.col(seed / twist.copies).segment(first, size) =
            generic_direction(system, 2 * (seed + draw)).head(size);
        rows.col(seed / twist.copies).segment(first, size) =
            generic_direction(system, 2 * (seed + draw) + 1).cwiseProduct(system.scales().weights).head(size);
    }
    if (at_fold) {
        columns.leftCols(freed) = linearised.columns.leftCols(freed);
        rows.topLeftCorner(size + freed, freed) = system.phase_rows().topRows(size + freed);
        units.segment(size, freed) = system.scales().unknowns.segment(system.profile_size(), freed);
    }
    Vector found(rows.rows());
    const Vector right = Vector::Unit(found.size(), found.size() - 1);
    if (!system.solve_bordered({linearised, rows, units, &columns, twist}, right, found, mode_accuracy))
        throw StepFailure("the critical multiplier is multiple");
    return found.head(values + freed) / found.cwiseQuotient(units).head(values).lpNorm<Eigen::Infinity>();
}

TurningMode::TurningMode(PeriodicSystem& system, const Vector& x, double angle)
    : angle_(angle), variables_(system.collocation().field().variables) {
    const Twist twist = Twist::turning(std::cos(angle));
    parts_ =
        twisted_profile(system.mesh(), system.collocation().field(), twist, floquet_mode(system, x, twist));
}

ComplexVector TurningMode::operator()(double time) const {
    const double turns = std::floor(time);
    ComplexVector mode(variables_);
    for (int i = 0; i < variables_; ++i)
        mode[i] = {parts_(i, time - turns),
                   std::sin(angle_) * parts_(parts_.components() / 2 + i, time - turns)};
    return mode * std::polar(1.0, angle_ * turns);
}

bool has_two_modes(PeriodicSystem& system, const Vector& x, double multiplier) {
    constexpr double parallel = 1e-3;
    // At the multiplier itself, the mode that is the more nearly critical would win every draw.
    constexpr double aside = 1e-4;
    const Eigen::Index size = system.collocation().size();
    const auto mode_of = [&](unsigned draw) -> Vector {
        return floquet_mode(system, x, Twist::by(multiplier + aside), multiplier == 1, draw)
            .head(size)
            .cwiseQuotient(system.scales().unknowns.head(size))
            .normalized();
    };
    // Each draw gives a random mix of the modes, and one pair in thirty is parallel by chance.
    const Vector first = mode_of(0);
    return std::ranges::any_of(std::array{2U, 4U, 6U, 8U}, [&](unsigned draw) {
        return 1 - std::abs(first.dot(mode_of(draw))) > parallel;
    });
}

std::optional<Matrix> singular_plane(PeriodicSystem& system, const Vector& x, double gap) {
    const LinearisedOrbit& linearised = system.linearised(x);
    const Eigen::Index size = system.collocation().size();
    const int count = system.free_parameters() + 1;
    const int scalars = system.layout().scalars();
    const int conditions = system.conditions();
    Matrix columns(size, scalars + 1);
    columns << linearised.columns, generic_direction(system, 0).head(size);
    Matrix rows = Matrix::Zero(size + scalars + 1, scalars + 1);
    rows.topLeftCorner(size + scalars, conditions) = system.phase_rows();
    for (int k = 1; k <= count; ++k)
        rows.col(conditions + k - 1).head(size + scalars) =
            system.without_widths(generic_direction(system, k).cwiseProduct(system.scales().weights));
    Vector units = Vector::Ones(rows.rows());
    units.head(size + scalars) = system.without_widths(system.scales().unknowns);
    Matrix plane(x.size(), count);
    for (int k = 0; k < count; ++k) {
        Vector found(rows.rows());
        if (!system.solve_bordered({linearised, rows, units, &columns},
                                   Vector::Unit(rows.rows(), size + conditions + k), found, mode_accuracy))
            throw StepFailure("the multiplier 1 is multiple");
        const Vector change = system.moving(x, found.head(size + scalars));
        const double length = system.norm(change);
        if (std::abs(found[size + scalars]) > gap * length) return std::nullopt;
        plane.col(k) = change / length;
    }
    return plane;
}

bool is_branch_point(PeriodicSystem& system, const Vector& extended, double gap) {
    const Vector x = system.orbit_in(extended);
    system.set_reference(x);
    return singular_plane(system, x, gap).has_value();
}

Vector sampled(const PeriodicSystem& system, const Vector& change) {
    const int variables = system.collocation().field().variables;
    const PiecewisePolynomial profile = system.mesh().polynomial(change, variables, variables);
    Vector record(variables * tangent_phases + 2);
    for (int k = 0; k < variables * tangent_phases; ++k)
        record[k] = profile(k / tangent_phases, static_cast<double>(k % tangent_phases) / tangent_phases);
    record.tail(2) = change.tail(2);
    return record;
}

}  // namespace tarry
