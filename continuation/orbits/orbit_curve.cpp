#include <tarry/continuation/orbits/orbit_curve.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/tracing/corrector.hpp>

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
/// A multiplier this near the critical one is told apart from it only by their product.
constexpr double entangled = 0.01;

PointType type_where(BranchKind curve, PointType crossing) {
    const PointType own = type_on(curve);
    const auto has = [&](PointType type) { return own == type || crossing == type; };
    if (own == crossing) return own == PointType::torus ? PointType::double_torus : PointType::resonance;
    if (!has(PointType::torus)) return PointType::fold_flip;
    return has(PointType::period_doubling) ? PointType::flip_torus : PointType::fold_torus;
}

/// If two multipliers lie near the real `critical` one, makes the nearer exact and keeps their product.
std::vector<Complex> disentangled(std::vector<Complex> values, double critical) {
    if (values.size() < 2) return values;
    std::ranges::sort(values, {}, [&](Complex value) { return std::abs(value - critical); });
    if (std::abs(values[1] - critical) < entangled) {
        values[1] = (values[0] * values[1]).real() / critical;
        values[0] = critical;
    }
    sort_by_modulus(values);
    return values;
}

}  // namespace

OrbitCurve::OrbitCurve(std::unique_ptr<PeriodicSystem> base, BranchKind kind)
    : base_(std::move(base)),
      kind_(kind),
      operator_(base_->problem().model, base_->problem().lowering, base_->mesh()),
      probe_(base_->problem().model, base_->problem().lowering, base_->mesh()) {}

Vector OrbitCurve::orbit_part(const ConstVectorView& x) const {
    Vector orbit(values() + 1 + free_parameters());
    orbit << x.head(values()), x.tail(1 + free_parameters());
    return orbit;
}

Vector OrbitCurve::mode_part(const ConstVectorView& x) const {
    return x.segment(values(), mode_values() + extras());
}

Vector OrbitCurve::joined(const Vector& orbit, const Vector& mode) const {
    Vector x(orbit.size() + mode.size());
    x << orbit.head(values()), mode, orbit.tail(1 + free_parameters());
    return x;
}

Vector OrbitCurve::change_of(const Vector& orbit) const {
    return joined(orbit, Vector::Zero(mode_values() + extras()));
}

Station OrbitCurve::orbit_station(const Station& station) const {
    Station orbit = station.with_unknowns(orbit_part(station.x));
    orbit.tangent = orbit_part(station.tangent);
    return orbit;
}

Twist OrbitCurve::twist_of(const Vector& mode) const {
    if (kind_ == BranchKind::torus) return Twist::turning(mode[mode.size() - 1]);
    return Twist::by(kind_ == BranchKind::period_doubling ? -1 : 1);
}

Vector OrbitCurve::start_at(const Vector& orbit, double angle) {
    base_->anchor(orbit);
    Vector mode = Vector::Constant(mode_values() + extras(), std::cos(angle));
    const Vector found = base_->floquet_mode(orbit, twist_of(mode), kind_ == BranchKind::fold_of_cycles);
    mode.head(found.size()) = found;
    for (auto k = static_cast<unsigned>(plane_.size()); std::cmp_less(k, free_parameters()); ++k)
        plane_.push_back(base_->generic_direction(k + 1));
    Vector x = joined(orbit, mode);
    anchor(x);
    return x;
}

void OrbitCurve::set_weights() {
    scales_.weights = change_of(base_->scales().weights);
    if (kind_ == BranchKind::torus) scales_.weights[extra_index()] = 0.25;
}

void OrbitCurve::anchor(const Vector& guess) {
    base_->anchor(orbit_part(guess));
    const Scales& base = base_->scales();
    const Vector& mode = anchor_ = mode_part(guess);
    const Eigen::Index copies = mode_values() / values();

    Vector units = Vector::Constant(mode.size(), base.unknowns[values()]);
    units.head(mode_values()) = base.unknowns.head(values()).replicate(copies, 1);
    units *= mode.cwiseQuotient(units).head(mode_values()).lpNorm<Eigen::Infinity>();
    Vector weights = Vector::Constant(mode.size(), base.weights[values()]);
    weights.head(mode_values()) = base.weights.head(values()).replicate(copies, 1);
    normals_.setZero(mode.size(), 1 + extras());
    if (kind_ == BranchKind::torus) {
        const double cosine = mode[mode_values()];
        units[mode_values()] = 1;
        weights[mode_values()] = 0;
        // The mode times i sin(angle).
        normals_.col(1) << (cosine * cosine - 1) * mode.segment(values(), values()), mode.head(values()), 0;
        normals_.col(1).array() *= weights.array();
    } else if (kind_ == BranchKind::fold_of_cycles) {
        normals_.col(1) = base_->phase_row().head(mode.size());
    }
    normals_.col(0) = mode.cwiseProduct(weights);

    scales_.unknowns = joined(base.unknowns, units);
    scales_.residuals.resize(base.residuals.size() + mode_values() + normals_.cols());
    scales_.residuals << base.residuals, 10 * units.head(mode_values()),
        normals_.cwiseAbs().transpose() * units;
    set_weights();
}

const LinearisedOrbit& OrbitCurve::linearise(ModeOperator& about, const Vector& orbit) const {
    return about.linearise(orbit.head(values()), orbit[values()],
                           base_->problem().model_at(orbit).parameter_values());
}

Vector OrbitCurve::mode_residual(const LinearisedOrbit& orbit, const Vector& mode) const {
    Vector sides = twisted_residual(orbit, twist_of(mode), mode);
    if (kind_ == BranchKind::fold_of_cycles) sides += mode[mode_values()] * orbit.columns.col(0);
    return sides;
}

std::optional<Setback> OrbitCurve::residual(const ConstVectorView& x, VectorView out) {
    if (auto setback = base_->residual(orbit_part(x), out.head(values() + 1))) return setback;
    const Vector mode = mode_part(x);
    out.tail(mode_values() + normals_.cols()) << mode_residual(linearise(operator_, orbit_part(x)), mode),
        normals_.transpose() * (mode - anchor_);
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
    if (auto setback = base_->solve_within(orbit, borders, right, change, tolerance)) throw Setback(*setback);
    return change;
}

void OrbitCurve::update_plane(const ConstVectorView& x, double tolerance) {
    const bool is_near =
        plane_at_.size() == x.size() &&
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
        Vector direction = solve_orbit(orbit, Vector::Unit(orbit.size(), values() + 1 + k), tolerance);
        for (const Vector& earlier : plane) direction -= base_->dot(direction, earlier) * earlier;
        plane.emplace_back(direction / base_->norm(direction));
        plane_changes_.col(k) = mode_residual_change(x, plane.back());
    }
    plane_ = std::move(plane);
    plane_at_ = x;
}

/// The orbit's own equations fix its change but for a move within the plane. The mode's equations, with a
/// column for each direction of the plane, then give that move. Both systems are regular wherever the curve
/// is.
std::optional<Setback> OrbitCurve::solve(const ConstVectorView& x, const Vector& border,
                                         const ConstVectorView& right, VectorView out, double tolerance) try {
    tolerance = std::max(tolerance, probe_step);
    const Vector orbit = orbit_part(x);
    const Vector mode = mode_part(x);
    const LinearisedOrbit& linearised = linearise(operator_, orbit);
    mode_residual_ = mode_residual(linearised, mode);
    update_plane(x, tolerance);

    Vector change = Vector::Zero(orbit.size());
    change.head(values() + 1) = right.head(values() + 1);
    if (!change.isZero(0)) change = solve_orbit(orbit, change, tolerance);

    const int free = free_parameters();
    Matrix columns(mode_values(), extras() + free);
    columns.rightCols(free) = plane_changes_;
    if (extras() > 0) {
        const double step = probe_step * scales_.unknowns[extra_index()];
        columns.col(0) = (mode_residual(linearised, mode + step * pinning(mode)) - mode_residual_) / step;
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

    Vector found(rows.rows());
    if (!solver_.solve({linearised, rows, units, &columns, twist_of(mode)}, operator_.prepared_solver(),
                       sides, found, tolerance))
        return Setback("the linearised equations are singular");
    for (int k = 0; k < free; ++k) change += found[mode.size() + k] * plane_[k];
    out = joined(change, found.head(mode.size()));
    return std::nullopt;
} catch (const Setback& setback) {
    return setback;
}

bool OrbitCurve::remesh(Vector& x, std::span<Vector* const> others, int round) {
    std::vector<Vector*> all{&x};
    all.insert(all.end(), others.begin(), others.end());
    std::vector<Vector> orbits;
    std::vector<Vector> modes;
    for (const Vector* vector : all) {
        orbits.push_back(orbit_part(*vector));
        modes.push_back(mode_part(*vector));
    }
    std::vector<Vector*> carried;
    for (Vector& orbit : std::span(orbits).subspan(1)) carried.push_back(&orbit);
    for (Vector& direction : plane_) carried.push_back(&direction);
    if (!base_->remesh(orbits.front(), carried, round)) return false;

    const Twist twist = twist_of(modes.front());
    for (std::size_t i = 0; i < all.size(); ++i) {
        Vector mode(mode_values() + extras());
        mode << base_->mesh().sample(
            twisted_profile(probe_.collocation().mesh(), probe_.collocation().field(), twist, modes[i])),
            modes[i].tail(extras());
        *all[i] = joined(orbits[i], mode);
    }
    for (ModeOperator* each : {&operator_, &probe_}) each->set_mesh(base_->mesh());
    plane_at_.resize(0);
    anchor(x);
    return true;
}

Station OrbitCurve::analyse(const Vector& x, const Station* /*nearby*/) {
    Station station = base_->analyse(orbit_part(x), nullptr);
    station.x = x;
    Special& special = station.point.special.emplace(Special{.type = type_on(kind_), .curve = kind_});
    if (kind_ == BranchKind::torus) {
        const double cosine = std::clamp(x[extra_index()], -1.0, 1.0);
        special.angle = std::acos(cosine);
        for (const double sign : {1, -1}) station.spectrum.set_aside(std::polar(1.0, sign * *special.angle));
        if (std::abs(cosine) == 1) {
            special.type = PointType::resonance;
            special.resonance = {1, cosine > 0 ? 1 : 2};
        }
    } else {
        special.angle = kind_ == BranchKind::period_doubling ? std::numbers::pi : 0;
        const double critical = std::cos(*special.angle);
        station.spectrum =
            spectrum_of(disentangled(station.spectrum.values, critical), *station.point.orbit());
        station.spectrum.set_aside(critical);
    }
    station.point.unstable = station.spectrum.unstable;
    return station;
}

std::optional<Special> OrbitCurve::classify(Station& station, const Crossing& crossing) {
    const auto other = crossing_multiplier(station, crossing);
    if (!other) return std::nullopt;
    Special special = station.point.special.value();
    special.type = type_where(kind_, other->type);
    if (special.type == PointType::resonance)
        special.resonance = {1, kind_ == BranchKind::period_doubling ? 2 : 1};
    if (kind_ != BranchKind::torus && other->type == PointType::torus) special.angle = other->angle;
    return special;
}

void OrbitCurve::accept(const Station& station) {
    base_->accept(orbit_station(station));
    set_weights();
}

/// A cosine that nears 1 keeps a third of its distance.
double OrbitCurve::step_limit(const Station& last) const {
    const double limit = base_->step_limit(orbit_station(last));
    if (kind_ != BranchKind::torus || last.tangent[extra_index()] <= 0) return limit;
    return std::min(limit, 2 * (1 - last.x[extra_index()]) / (3 * last.tangent[extra_index()]));
}

/// The end is found on the curve of folds of cycles that meets this one there, and is regular.
std::optional<Ending> OrbitCurve::at_unit_multiplier(const Station& last) {
    if (kind_ != BranchKind::torus) return std::nullopt;
    const double cosine = last.x[extra_index()];
    const double way = (1 - cosine) / last.tangent[extra_index()];
    if (way <= 0 || cosine < std::cos(least_angle)) return std::nullopt;
    // At a fold-Hopf point the angle goes to zero with the amplitude.
    const Station orbit = orbit_station(last);
    if (base_->step_limit(orbit) < 5 * way) return base_->collapse(orbit, 0);
    Vector x = last.x + way * last.tangent;
    x[extra_index()] = 1;
    Station end = analyse(x, &last);
    if (const auto exact = unit_resonance_near(base_->problem(), end.point)) {
        end.point = *exact;
        end.point.special.value().curve = kind_;
        end.x.tail(2) = base_->problem().free_values(exact->model);
    }
    end.tangent = last.tangent;
    end.singular = true;
    return Ending{End::resonance, std::move(end)};
}

std::optional<Setback> OrbitCurve::obstacle(const Station& last) const {
    if (last.singular || !lingering_of(base_->problem(), last.point)) return std::nullopt;
    return Setback(
        "the orbit lingers at a saddle, and the curve is too near a homoclinic one to be told from it",
        End::homoclinic);
}

std::optional<Ending> OrbitCurve::ending(const Station& last) {
    auto found = base_->ending(orbit_station(last));
    if (!found) found = at_unit_multiplier(last);
    if (found && found->station && found->station->x.size() < last.x.size()) {
        found->station->x = with_orbit(last.x, found->station->x);
        found->station->tangent = change_of(found->station->tangent);
    }
    return found;
}

}  // namespace tarry
