#include <tarry/collocation/symmetry.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/orbits/orbit_curve.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/core/algebra/dense.hpp>

#include <algorithm>
#include <numbers>
#include <utility>

namespace tarry {
namespace {

/// The mode's residual holds exact first derivatives. Its own derivative only steers Newton's method and the
/// predictor, so a difference over this part of the scales serves, and the solves need be no better than it
/// is.
constexpr double probe_step = 1e-7;
/// The plane of one point serves for one more solve within so many times the accuracy asked of it. Where the
/// curve is nearly singular, serving for more would keep Newton's method from converging.
constexpr double plane_reach = 300;
/// A steered multiplier may be off by this. The parameters are then off by far less.
constexpr double steered_miss = 1e-3;

}  // namespace

OrbitCurve::OrbitCurve(std::unique_ptr<PeriodicSystem> base, BranchKind kind)
    : System(base->layout()),
      base_(std::move(base)),
      kind_(kind),
      operator_(base_->problem().model, base_->problem().lowering, base_->mesh()),
      probe_(base_->problem().model, base_->problem().lowering, base_->mesh()) {
    base_->keep_variables();
    if (kind == BranchKind::torus) cosine_ = layout_.add();
    for (int k = 0; has_unit_multiplier(kind) && k < base_->conditions(); ++k) layout_.add();
    if (kind == BranchKind::fold_of_cycles || kind == BranchKind::period_doubling)
        steering_.emplace(*base_, kind == BranchKind::period_doubling ? -1 : 1);
    newton_options_ = base_->newton_options();
    resolution_ = 10 * base_->resolution();
}

Vector OrbitCurve::mode_part(const ConstVectorView& x) const {
    return x.segment(base_->profile_size(), mode_values() + extras());
}

Vector OrbitCurve::joined(const Vector& orbit, const Vector& mode) const {
    Vector x(orbit.size() + mode.size());
    x << orbit.head(base_->profile_size()), mode, orbit.tail(base_->layout().scalars());
    return x;
}

Vector OrbitCurve::change_of(const Vector& orbit) const {
    return joined(orbit, Vector::Zero(mode_values() + extras()));
}

Twist OrbitCurve::twist_of(const Vector& mode) const {
    if (kind_ == BranchKind::torus) return Twist::turning(mode[mode.size() - 1]);
    return Twist::by(kind_ == BranchKind::period_doubling ? -1 : 1);
}

Vector OrbitCurve::with_mode(const Vector& orbit, double angle) {
    base_->set_reference(orbit);
    Vector mode = Vector::Constant(mode_values() + extras(), std::cos(angle));
    const Vector found = floquet_mode(*base_, orbit, twist_of(mode), has_unit_multiplier(kind_));
    mode.head(found.size()) = found;
    return joined(orbit, mode);
}

Vector OrbitCurve::start_at(const Vector& orbit, double angle) {
    Vector x = with_mode(orbit, angle);
    for (auto k = static_cast<unsigned>(plane_.size()); std::cmp_less(k, free_parameters()); ++k)
        plane_.push_back(generic_direction(*base_, k + 1));
    if (kind_ == BranchKind::branch_point_of_cycles) invariance_ = broken_invariance(x);
    set_reference(x);
    return x;
}

ComplexVector OrbitCurve::critical_mode(const Vector& x) const {
    if (is_steered()) return {};
    const Vector parts = mode_part(x);
    ComplexVector mode = parts.head(values());
    if (cosine_) mode.imag() = std::sqrt(1 - std::pow(cosine_->of(x), 2)) * parts.segment(values(), values());
    return mode;
}

std::optional<Invariance> OrbitCurve::broken_invariance(const Vector& x) const {
    return Invariance::broken_by(base_->variables(mode_part(x)), base_->variables(x), base_->sizes(),
                                 base_->mesh());
}

void OrbitCurve::set_weights() {
    scales_.weights = change_of(base_->scales().weights);
    if (kind_ == BranchKind::torus) cosine().of(scales_.weights) = 0.25;
}

void OrbitCurve::set_reference(const Vector& guess) {
    base_->set_reference(orbit_part(guess));
    const Scales& base = base_->scales();
    const Vector& mode = reference_ = mode_part(guess);
    const Eigen::Index copies = mode_values() / values();
    if (invariance_ && repeats(base_->mesh(), invariance_->order))
        base_->restrict_changes(invariance_->row_against(base_->variables(mode), base_->mesh()).reshaped());

    const auto like_mode = [&](const Vector& of_orbit) {
        Vector entries(mode.size());
        entries << of_orbit.head(values()).replicate(copies, 1),
            of_orbit.segment(base_->profile_size(), extras());
        return entries;
    };
    Vector units = like_mode(base.unknowns);
    units *= mode.cwiseQuotient(units).head(mode_values()).lpNorm<Eigen::Infinity>();
    Vector weights = like_mode(base.weights);
    normals_.setZero(mode.size(), 1 + extras());
    if (kind_ == BranchKind::torus) {
        const double cosine = mode[mode_values()];
        units[mode_values()] = 1;
        weights[mode_values()] = 0;
        // The mode times i sin(angle).
        normals_.col(1) << (cosine * cosine - 1) * mode.segment(values(), values()), mode.head(values()), 0;
        normals_.col(1).array() *= weights.array();
    } else if (has_unit_multiplier(kind_)) {
        normals_.rightCols(extras()) = base_->phase_rows().topRows(mode.size());
    }
    normals_.col(0) = mode.cwiseProduct(weights);

    scales_.unknowns = joined(base.unknowns, units);
    scales_.residuals.resize(base.residuals.size() + mode_values() + normals_.cols());
    scales_.residuals << base.residuals,
        10 * units.head(mode_values())
                 .cwiseProduct(at_nodes(base_->leniency(), base_->mesh().degree())
                                   .replicate(mode_values() / base_->mesh().size(), 1)),
        normals_.cwiseAbs().transpose() * units;

    if (is_steered())
        scales_.residuals.tail(1).setConstant(steered_miss / newton_options_.residual_tolerance);
    set_weights();
}

const LinearisedOrbit& OrbitCurve::linearise(ModeOperator& about, const Vector& orbit) const {
    if (base_->mesh_moves()) about.set_mesh(base_->mesh_of(orbit));
    return about.linearise(orbit.head(values()), base_->period().of(orbit),
                           base_->problem().model_at(orbit).values_in_frame());
}

/// The column of the period reads slopes too, and a mode with the multiplier 1 needs it.
const LinearisedOrbit& OrbitCurve::linearised_for_mode(const Vector& orbit) {
    const bool is_exact = !operator_.reads_slopes() && !has_unit_multiplier(kind_);
    return is_exact ? base_->linearised(orbit) : linearise(operator_, orbit);
}

Vector OrbitCurve::mode_residual(const LinearisedOrbit& orbit, const Vector& mode) const {
    Vector sides = twisted_residual(orbit, twist_of(mode), mode);
    if (has_unit_multiplier(kind_)) sides += orbit.columns.leftCols(extras()) * mode.tail(extras());
    return sides;
}

std::optional<StepFailure> OrbitCurve::residual(const ConstVectorView& x, VectorView out) {
    if (auto failure = base_->residual(orbit_part(x), out.head(base_->equations()))) return failure;
    if (is_steered()) {
        out.tail(mode_values() + normals_.cols()).setZero();
        try {
            out[out.size() - 1] = steering_.value().miss(orbit_part(x));
        } catch (const Failure& failure) {
            return StepFailure(failure.what());
        }
        return std::nullopt;
    }
    const Vector mode = mode_part(x);
    out.tail(mode_values() + normals_.cols()) << mode_residual(linearised_for_mode(orbit_part(x)), mode),
        normals_.transpose() * (mode - reference_);
    return std::nullopt;
}

Vector OrbitCurve::mode_residual_change(const ConstVectorView& x, const Vector& direction) {
    const Vector orbit = orbit_part(x);
    const Eigen::ArrayXd units = base_->scales().unknowns;
    const double length =
        (direction.array().abs() / (units * (units + orbit.array().abs())).sqrt()).maxCoeff();
    if (length == 0) return Vector::Zero(mode_values());
    const auto quotient = [&](double step) -> Vector {
        return (mode_residual(linearise(probe_, orbit + step * direction), mode_part(x)) - mode_residual_) /
               step;
    };
    try {
        return quotient(probe_step / length);
    } catch (const Failure&) {
        // One side may be out of reach, as it is where a delay is zero.
        return quotient(-probe_step / length);
    }
}

/// `right` has the collocation equations, the phase condition, and the product with each direction of the
/// plane.
Vector OrbitCurve::solve_orbit(const Vector& orbit, const ConstVectorView& right, double tolerance) {
    Matrix borders(orbit.size(), free_parameters());
    for (int k = 0; k < free_parameters(); ++k)
        borders.col(k) = plane_[k].cwiseProduct(base_->scales().weights);
    Vector change(orbit.size());
    if (auto failure = base_->solve_within(orbit, borders, right, change, tolerance))
        throw StepFailure(*failure);
    return change;
}

void OrbitCurve::update_plane(const ConstVectorView& x, double tolerance) {
    const bool is_near =
        !is_steered() && plane_at_.size() == x.size() &&
        (x - plane_at_).cwiseQuotient(scales_.unknowns).lpNorm<Eigen::Infinity>() < plane_reach * tolerance;
    if (is_near) {
        plane_at_.resize(0);
        return;
    }
    const Vector orbit = orbit_part(x);
    std::vector<Vector> plane;
    plane_at_.resize(0);
    plane_changes_.resize(mode_values(), free_parameters());
    for (int k = 0; k < free_parameters(); ++k) {
        Vector direction = solve_orbit(orbit, Vector::Unit(orbit.size(), base_->equations() + k), tolerance);
        for (const Vector& earlier : plane) direction -= base_->dot(direction, earlier) * earlier;
        plane.emplace_back(direction / base_->norm(direction));
        if (!is_steered()) plane_changes_.col(k) = mode_residual_change(x, plane.back());
    }
    plane_ = std::move(plane);
    plane_at_ = x;
}

Vector OrbitCurve::steered_change(const ConstVectorView& x, const Vector& border,
                                  const ConstVectorView& right, double tolerance) {
    const Vector orbit = orbit_part(x);
    update_plane(x, tolerance);
    Vector change = Vector::Zero(orbit.size());
    change.head(base_->equations()) = right.head(base_->equations());
    if (!change.isZero(0)) change = solve_orbit(orbit, change, tolerance);

    const int free = free_parameters();
    Steering& steering = steering_.value();
    Matrix matrix(free, free);
    Vector sides = right.tail(free);
    sides[0] -= steering.change_over(orbit, change);
    for (int k = 0; k < free; ++k) matrix(0, k) = steering.slope(orbit, plane_[k]);
    if (border.size() > 0) {
        const Vector across = orbit_part(border);
        matrix.row(1) << across.dot(plane_[0]), across.dot(plane_[1]);
        sides[1] -= across.dot(change);
    }
    const Vector sizes = matrix.rowwise().norm();
    const Vector move = least_squares(sizes.cwiseInverse().asDiagonal() * matrix, sides.cwiseQuotient(sizes));
    for (int k = 0; k < free; ++k) change += move[k] * plane_[k];
    return change_of(change);
}

/// The orbit's own equations fix its change but for a move within the plane. The mode's equations, with a
/// column for each direction of the plane, then give that move. Both systems are regular wherever the curve
/// is.
std::optional<StepFailure> OrbitCurve::solve(const ConstVectorView& x, const Vector& border,
                                             const ConstVectorView& right, VectorView out,
                                             double tolerance) try {
    tolerance = std::max(tolerance, probe_step);
    if (is_steered()) {
        out = steered_change(x, border, right, tolerance);
        return std::nullopt;
    }
    const Vector orbit = orbit_part(x);
    const Vector mode = mode_part(x);
    const LinearisedOrbit& linearised = linearised_for_mode(orbit);
    mode_residual_ = mode_residual(linearised, mode);
    update_plane(x, tolerance);

    Vector change = Vector::Zero(orbit.size());
    change.head(base_->equations()) = right.head(base_->equations());
    if (!change.isZero(0)) change = solve_orbit(orbit, change, tolerance);

    const int free = free_parameters();
    Matrix columns(mode_values(), extras() + free);
    columns.rightCols(free) = plane_changes_;
    if (has_unit_multiplier(kind_)) columns.leftCols(extras()) = linearised.columns.leftCols(extras());
    if (cosine_) {
        const double step = probe_step * cosine_->of(scales_.unknowns);
        columns.col(0) = (mode_residual(linearised, mode + step * Vector::Unit(mode.size(), mode_values())) -
                          mode_residual_) /
                         step;
    }
    Matrix rows = Matrix::Zero(mode.size() + free, columns.cols());
    rows.topLeftCorner(mode.size(), normals_.cols()) = normals_;
    Vector sides = right.tail(rows.rows());
    sides.head(mode_values()) -= mode_residual_change(x, change);
    if (border.size() > 0) {
        const Vector across = orbit_part(border);
        rows.rightCols(1) << mode_part(border), across.dot(plane_[0]), across.dot(plane_[1]);
        sides[sides.size() - 1] -= across.dot(change);
    }
    Vector units = Vector::Ones(rows.rows());
    units.head(mode.size()) = mode_part(scales_.unknowns);

    // Its forward solver must be that of this orbit.
    base_->linearised(orbit);
    ForwardSolver* const forward =
        operator_.reads_slopes() ? operator_.prepared_solver() : base_->prepared_solver();
    Vector found(rows.rows());
    if (!solver_.solve({linearised, rows, units, &columns, twist_of(mode)}, forward, sides, found, tolerance))
        return StepFailure("the linearised equations are singular");
    for (int k = 0; k < free; ++k) change += found[mode.size() + k] * plane_[k];
    out = joined(change, found.head(mode.size()));
    return std::nullopt;
} catch (const StepFailure& failure) {
    return failure;
} catch (const Failure& failure) {
    return StepFailure(failure.what());
}

bool OrbitCurve::remesh(Vector& x, const Carried& others, int round) {
    std::vector<Vector*> all = others.all();
    all.insert(all.begin(), &x);
    std::vector<Vector> orbits;
    std::vector<Vector> modes;
    for (const Vector* vector : all) {
        orbits.push_back(orbit_part(*vector));
        modes.push_back(mode_part(*vector));
    }
    Carried carried;
    for (std::size_t i = 1; i < all.size(); ++i)
        (i <= others.solutions.size() ? carried.solutions : carried.changes).push_back(&orbits[i]);
    for (Vector& direction : plane_) carried.changes.push_back(&direction);
    const Mesh old = base_->mesh_of(orbits.front());
    if (!base_->remesh(orbits.front(), carried, round)) {
        if (!steering_ || (round > 0 && !steering_->has_stalled()) || !steering_->reconsider(orbits.front()))
            return false;
        const Vector mode =
            mode_part(with_mode(orbits.front(), kind_ == BranchKind::period_doubling ? std::numbers::pi : 0));
        for (std::size_t i = 0; i < all.size(); ++i)
            *all[i] = i <= others.solutions.size() ? joined(orbits[i], mode) : change_of(orbits[i]);
        plane_at_.resize(0);
        set_reference(x);
        return true;
    }

    if (steering_) steering_->forget_cuts();
    const Twist twist = twist_of(modes.front());
    for (std::size_t i = 0; i < all.size(); ++i) {
        Vector mode(mode_values() + extras());
        mode << base_->mesh().sample(twisted_profile(old, probe_.collocation().field(), twist, modes[i])),
            modes[i].tail(extras());
        *all[i] = joined(orbits[i], mode);
    }
    for (ModeOperator* each : {&operator_, &probe_}) each->set_mesh(base_->mesh());
    plane_at_.resize(0);
    set_reference(x);
    return true;
}

void OrbitCurve::note_stall() {
    if (steering_) steering_->note_stall();
}

void OrbitCurve::align(Vector& x) {
    Vector orbit = orbit_part(x);
    base_->align(orbit);
    x = base_->with_orbit(std::move(x), orbit);
}

std::optional<Corner> OrbitCurve::corner_ahead(const Vector& x, const Vector& tangent) {
    auto corner = base_->corner_ahead(orbit_part(x), orbit_part(tangent));
    if (corner) return Corner{base_->with_orbit(x, corner->guess), change_of(corner->outward), corner->cause};
    return kind_ == BranchKind::fold_of_cycles ? mirror_.ahead(*this, *base_, x, tangent) : std::nullopt;
}

std::optional<Corner> OrbitCurve::way_on_from(const Vector& x) {
    if (!cosine_ || cosine_->of(x) != -1) return std::nullopt;
    const auto beyond = half_turn_.beyond(*base_, orbit_part(x));
    if (!beyond) return std::nullopt;
    return Corner{with_mode(beyond->orbit, beyond->angle), change_of(beyond->outward),
                  "the critical multipliers meet at -1"};
}

bool OrbitCurve::moves_alike(const Vector& x, const Vector& other) {
    return base_->moves_alike(orbit_part(x), orbit_part(other));
}

void OrbitCurve::rescale(const Vector& x) {
    base_->rescale(orbit_part(x));
    if (steering_) steering_->accept(orbit_part(x));
    if (cosine_ && free_parameters() == 2) half_turn_.accept(orbit_part(x), cosine_->of(x));
    set_weights();
}

}  // namespace tarry
