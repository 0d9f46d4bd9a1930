#include <tarry/collocation/measures.hpp>
#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/orbits/carrier.hpp>
#include <tarry/continuation/orbits/orbit_mesh.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/continuation/orbits/troughs.hpp>
#include <tarry/core/model/forcing.hpp>
#include <tarry/core/model/frames/frame.hpp>

namespace tarry {
namespace {

/// In the metric a range does not fall below this part of its largest value so far.
constexpr double remembered_range = 0.2;
/// In the linear solves each variable, against its size, counts as moving at least this part as much as any.
constexpr double least_share_of_swing = 0.1;
/// The weight in the metric of the widths' relative changes.
constexpr double weight_of_widths = 0.02;
/// Newton's method is slow if a step leaves more than this part of the residual.
constexpr double least_contraction = 0.2;

/// The frequency is added first, so that it stands after the period.
Layout layout_with_frequency(const Problem& problem) {
    Layout layout(problem.free_count());
    if (problem.frame() != nullptr) layout.add();
    return layout;
}

/// The size of each width. That of a switch never changes.
Vector width_units(const Mesh& mesh) {
    return mesh.replaced_at_switches(mesh.widths(), 1);
}

}  // namespace

PeriodicSystem::PeriodicSystem(Problem problem, Mesh mesh, Vector sizes, Vector spans)
    : System(layout_with_frequency(problem)),
      problem_(std::move(problem)),
      collocation_(std::make_unique<Collocation>(problem_.model, problem_.free_parameters(),
                                                 problem_.lowering, std::move(mesh))),
      moves_(may_move_mesh() && should_move(collocation_->mesh(), problem_.options)),
      period_(layout_.add()),
      sizes_(std::move(sizes)),
      spans_(std::move(spans)),
      widest_(Vector::Zero(sizes_.size())) {
    for (const int variable : problem_.lowering.logarithms) spans_[variable] = 1;
    newton_options_ = orbit_newton_options(problem_.options);
    resolution_ = newton_options_.step_tolerance;
}

Eigen::Map<const Matrix> PeriodicSystem::variables(const ConstVectorView& x) const {
    return {x.data(), mesh().size(), sizes_.size()};
}

Vector PeriodicSystem::orbit_in(const ConstVectorView& extended) const {
    Vector orbit(profile_size() + layout_.scalars());
    orbit << extended.head(profile_size()), extended.tail(layout_.scalars());
    return orbit;
}

Vector PeriodicSystem::with_orbit(Vector extended, const Vector& orbit) const {
    extended.head(profile_size()) = orbit.head(profile_size());
    extended.tail(layout_.scalars()) = orbit.tail(layout_.scalars());
    return extended;
}

Vector PeriodicSystem::without_widths(const ConstVectorView& vector) const {
    Vector rest(vector.size() - profile_size() + collocation_->size());
    rest << vector.head(collocation_->size()), vector.tail(vector.size() - profile_size());
    return rest;
}

Mesh PeriodicSystem::mesh_of(const ConstVectorView& x) const {
    if (!moves_) return jumps_move_ ? on_jumps_of(mesh(), x) : mesh();
    const auto widths = x.segment(collocation_->size(), mesh().intervals());
    for (int i = 0; i < mesh().intervals(); ++i) {
        if (mesh().is_switch(i) || widths[i] > 2 * Mesh::switch_width) continue;
        throw StepFailure("an interval of the moving mesh collapses");
    }
    return Mesh::of_widths(widths, mesh().degree());
}

bool PeriodicSystem::place_mesh(const ConstVectorView& x) try {
    if (!mesh_moves() || (moves_ && x.segment(collocation_->size(), mesh().intervals()) == mesh().widths()))
        return true;
    if (jumps_move_ && evaluated_at_.size() == x.size() && evaluated_at_ == x) return true;
    collocation_->set_mesh(mesh_of(x));
    evaluated_at_.resize(0);
    return true;
} catch (const StepFailure&) {
    return false;
}

const MeshMotion& PeriodicSystem::motion(const Vector& x) {
    const Matrix& rates = inspection(x).rates;
    if (!motion_)
        motion_.emplace(mesh(), x, period().of(x) * rates, ranges_of(x).head(sizes_.size()),
                        problem_.options.tolerance, images(x));
    return *motion_;
}

Vector PeriodicSystem::moving(const Vector& x, const Vector& change) {
    if (!moves_) return change;
    Vector result(x.size());
    result << motion(x).split(change.head(collocation_->size())), change.tail(layout_.scalars());
    if (const auto& images = motion(x).images(); !images.empty())
        result.head(profile_size()) =
            motion(x).split(change.head(collocation_->size()), image_lags(x, result, images));
    return result;
}

Eigen::Map<const Matrix> PeriodicSystem::channels(const ConstVectorView& x) const {
    return {x.data(), mesh().size(), collocation_->field().channels};
}

Vector PeriodicSystem::unknowns(const Vector& variables, double period, const Model& model) {
    if (is_forced()) forcing_periods_ = forcing_periods_in(period, model);
    Vector x(profile_size() + layout_.scalars());
    x << collocation_->with_accumulators(variables, period, model.values_in_frame()),
        mesh().widths().head(profile_size() - collocation_->size()), period,
        Vector::Constant(conditions() - 1, model.frequency().value_or(0)), problem_.free_values(model);
    evaluated_at_.resize(0);
    return x;
}

Vector PeriodicSystem::unknowns(const Point& orbit) {
    const PiecewisePolynomial profile = with_logarithms(
        without_turns(orbit.orbit()->profile, problem_.lowering.turns), problem_.lowering.logarithms);
    return unknowns(mesh().sample(profile), orbit.orbit()->period, orbit.model);
}

Vector PeriodicSystem::ranges_of(const Vector& x) const {
    return channel_ranges(*collocation_, x.head(collocation_->size()), period().of(x), sizes_,
                          problem_.options.tolerance);
}

LocalScales PeriodicSystem::local_scales_of(const Vector& x) const {
    const Vector ranges = ranges_of(x);
    LocalScales local =
        local_scales(*collocation_, x.head(collocation_->size()), ranges, problem_.options.tolerance);
    // A variable may stand still on the orbit, and yet move as much as any other in its perturbations.
    const auto variables = sizes_.size();
    Eigen::ArrayXd swings = ranges.head(variables).cwiseQuotient(
        sizes_.cwiseMax(channels(x).leftCols(variables).cwiseAbs().colwise().maxCoeff().transpose()));
    for (const int variable : problem_.lowering.logarithms) swings[variable] = 1;
    for (Eigen::Index i = 0; i < variables; ++i)
        local.values.col(i) *= std::max(1.0, least_share_of_swing * swings.maxCoeff() / swings[i]);
    return local;
}

Vector PeriodicSystem::swings_of(const Vector& x) const {
    return variables(x).colwise().maxCoeff() - variables(x).colwise().minCoeff();
}

void PeriodicSystem::set_weights(const Vector& x) {
    const Eigen::Index variables = sizes_.size();
    const Vector free_ranges = problem_.free_ranges(x);
    scales_.weights.setZero(x.size());
    for (Eigen::Index i = 0; i < variables; ++i) {
        scales_.weights.segment(i * mesh().size(), mesh().size()) =
            mesh().node_weights() / (static_cast<double>(variables) * metric_[i] * metric_[i]);
    }
    // Those between switches may shrink to nothing.
    if (moves_ && !mesh().has_switches())
        scales_.weights.segment(collocation_->size(), mesh().intervals()) =
            weight_of_widths / mesh().intervals() * width_units(mesh()).cwiseAbs2().cwiseInverse();
    period().of(scales_.weights) = std::pow(metric_[variables], -2);
    scales_.weights.tail(free_ranges.size()) = free_ranges.cwiseAbs2().cwiseInverse();
}

void PeriodicSystem::rescale(const Vector& x) {
    place_mesh(x);
    carrier_turns_ = tarry::carrier_turns(problem_.frame(), mesh(), variables(x));
    const Vector ranges = swings_of(x);
    widest_ = widest_.cwiseMax(ranges);
    metric_.resize(sizes_.size() + 1);
    // A slow variable hardly oscillates, while its mean may travel far along the branch.
    const Vector means = channels(x).leftCols(sizes_.size()).transpose().lazyProduct(mesh().node_weights());
    if (first_means_.size() == 0) first_means_ = means;
    spans_ = spans_.cwiseMax((means - first_means_).cwiseAbs() / 2);
    metric_ << ranges.cwiseMax(remembered_range * widest_).cwiseMax(spans_), period().of(x);
    set_weights(x);
}

void PeriodicSystem::set_reference(const Vector& guess) {
    place_mesh(guess);
    const Vector ranges = ranges_of(guess);
    const Eigen::Index values = collocation_->size();
    const int degree = mesh().degree();
    reference_ = guess;
    last_residual_ = std::numeric_limits<double>::infinity();
    const Eigen::Index widths = profile_size() - values;
    rows_.setZero(values + layout_.scalars(), layout_.scalars());
    const Vector freed = set_phase_rows(guess, ranges.head(sizes_.size()));
    const LocalScales local = local_scales_of(guess);
    scales_.unknowns.resize(guess.size());
    scales_.unknowns << at_nodes(local.values, degree), width_units(mesh()).head(widths), freed,
        problem_.free_ranges(guess);
    Matrix errors =
        evaluate(guess) ? local.errors : above_rounding(local, guess, newton_options().residual_tolerance);
    errors = leniency().asDiagonal() * errors;
    scales_.residuals.resize(equations());
    scales_.residuals << at_nodes(errors, degree), Vector::Ones(widths + conditions());
}

Vector PeriodicSystem::leniency() const {
    if (!moves_ && !mesh().has_switches()) return Vector::Ones(mesh().intervals());
    return (mesh().intervals() * mesh().widths()).cwiseMin(1).cwiseInverse();
}

/// Rounding leaves in the residual a part of each of its terms, and over a long period those are large.
Matrix PeriodicSystem::above_rounding(const LocalScales& local, const Vector& x, double tolerance) const {
    const Vector noise = term_rounding * (collocation_->term_sizes() *
                                          channels(x).cwiseAbs().colwise().maxCoeff().transpose());
    const Eigen::RowVectorXd floor =
        noise.transpose().cwiseQuotient(local.values.colwise().maxCoeff()) / tolerance;
    return local.errors.cwiseMax(local.values * floor.asDiagonal());
}

std::optional<StepFailure> PeriodicSystem::evaluate(const ConstVectorView& x) {
    if (evaluated_at_.size() == x.size() && evaluated_at_ == x) return std::nullopt;
    forward_is_regular_.reset();
    inspection_.reset();
    motion_.reset();
    const Matrix columns = jumps_move_ ? columns_with_jumps(x) : Matrix();
    if (!place_mesh(x))
        return StepFailure(jumps_move_ ? "a jump of the forcing meets another, or the start of its period"
                                       : "an interval of the moving mesh collapses");
    if (collocation_->evaluate(x.head(collocation_->size()), period().of(x),
                               problem_.model_at(x).values_in_frame())) {
        if (columns.size() > 0) collocation_->set_parameter_columns(columns);
        evaluated_at_ = x;
        return std::nullopt;
    }
    evaluated_at_.resize(0);
    return failure_of(collocation_->fault());
}

std::optional<StepFailure> PeriodicSystem::residual(const ConstVectorView& x, VectorView out) {
    if (auto failure = evaluate(x)) return failure;
    out.head(collocation_->size()) = collocation_->residual();
    out.tail(equations() - collocation_->size()).setZero();
    for (int k = 0; !moves_ && k < conditions(); ++k)
        out[collocation_->size() + k] = rows_.col(k).dot(x - reference_);
    if (is_forced()) out[collocation_->size()] = period_excess(x);

    return std::nullopt;
}

ForwardSolver* PeriodicSystem::prepared_solver() {
    if (!forward_is_regular_) forward_is_regular_ = forward_.prepare(collocation_->linearised());
    return *forward_is_regular_ ? &forward_ : nullptr;
}

std::optional<StepFailure> PeriodicSystem::solve(const ConstVectorView& x, const Vector& border,
                                                 const ConstVectorView& right, VectorView out,
                                                 double tolerance) {
    return solve_within(x, border.size() > 0 ? Matrix(border) : Matrix(x.size(), 0), right, out, tolerance);
}

/// Moving the mesh changes the errors of the discretisation, which Newton's method does not allow for. If
/// that slows it down, as it does where a stiff mode is not resolved, its further steps are taken on a fixed
/// mesh.
bool PeriodicSystem::holds_mesh(const ConstVectorView& residual) {
    if (!moves_) return true;
    const double size =
        residual.cwiseQuotient(scales_.residuals.head(residual.size())).lpNorm<Eigen::Infinity>();
    if (size == 0 || mesh().has_switches()) return false;
    const bool is_slow = size > least_contraction * last_residual_;
    last_residual_ = is_slow ? 0 : size;
    return is_slow;
}

/// A restriction comes with a forcing across it, which solves to 0.
bool PeriodicSystem::solve_for_change(const Vector& right, Vector& change, double tolerance) {
    const LinearisedOrbit& orbit = collocation_->linearised();
    Vector units = without_widths(scales_.unknowns);
    if (restriction_.size() == 0) return solve_bordered({orbit, rows_, units}, right, change, tolerance);
    const Eigen::Index values = collocation_->size();
    Matrix columns(values, orbit.columns.cols() + 1);
    columns << orbit.columns,
        generic_vector(values).cwiseProduct(units.head(values)) * std::sqrt(mesh().size());
    Matrix rows = Matrix::Zero(rows_.rows() + 1, rows_.cols() + 1);
    rows.topLeftCorner(rows_.rows(), rows_.cols()) = rows_;
    rows.rightCols(1).topRows(restriction_.size()) = restriction_;
    units.conservativeResizeLike(Vector::Ones(rows.rows()));
    Vector found(rows.rows());
    const bool is_regular = solve_bordered({orbit, rows, units, &columns},
                                           (Vector(rows.rows()) << right, 0).finished(), found, tolerance);
    change = found.head(change.size());
    return is_regular;
}

std::optional<StepFailure> PeriodicSystem::solve_within(const ConstVectorView& x, const Matrix& borders,
                                                        const ConstVectorView& right, VectorView out,
                                                        double tolerance) try {
    if (auto failure = evaluate(x)) return failure;
    const Eigen::Index values = collocation_->size();
    const bool holds = holds_mesh(right.head(values));
    if (is_forced()) set_period_row(x);
    for (Eigen::Index k = 0; k < borders.cols(); ++k) {
        auto row = rows_.col(conditions() + k);
        row = without_widths(borders.col(k));
        if (!holds) row.head(values) = motion(x).pulled_back(borders.col(k));
    }
    Vector change(rows_.rows());
    if (!solve_for_change(without_widths(right), change, tolerance))
        return StepFailure("the linearised equations are singular");
    if (holds) {
        out << change.head(values), Vector::Zero(profile_size() - values), change.tail(layout_.scalars());
    } else {
        out = moving(x, change);
    }
    // The row that was pulled back knows nothing of the images' own motion.
    if (holds || borders.cols() != 1 || motion(x).images().empty() || right.head(values).isZero(0))
        return std::nullopt;
    if (!solve_for_change(Vector::Unit(change.size(), change.size() - 1), change, tolerance))
        return StepFailure("the linearised equations are singular");
    const Vector along = moving(x, change);
    out += (right[right.size() - 1] - borders.col(0).dot(out)) / borders.col(0).dot(along) * along;

    return std::nullopt;
} catch (const StepFailure& failure) {
    return failure;
}

bool PeriodicSystem::solve_bordered(const BorderedSystem& system, const ConstVectorView& right,
                                    const VectorView& out, double tolerance) {
    return solver_.solve(system, prepared_solver(), right, out, tolerance);
}

const LinearisedOrbit& PeriodicSystem::linearised(const Vector& x) {
    if (const auto failure = evaluate(x)) throw StepFailure(*failure);
    return collocation_->linearised();
}

const Inspection& PeriodicSystem::inspection(const Vector& x) {
    linearised(x);
    if (!inspection_) inspection_ = collocation_->inspect();
    if (inspection_->fault) throw StepFailure(*inspection_->fault, End::undefined);
    return *inspection_;
}

Vector PeriodicSystem::interval_errors(const Vector& x) {
    const Matrix& errors = inspection(x).errors;
    return errors.cwiseQuotient(above_rounding(local_scales_of(x), x, 100 * problem_.options.tolerance))
        .rowwise()
        .maxCoeff();
}

Point PeriodicSystem::point_at(const Vector& x) const {
    const int variables = collocation_->field().variables;
    Orbit orbit{.period = period().of(x),
                .profile = with_turns(without_logarithms(mesh_of(x).polynomial(x, variables, variables),
                                                         problem_.lowering.logarithms),
                                      problem_.lowering.turns),
                .turns = problem_.lowering.turns};
    for (int i = 0; i < variables; ++i) {
        const Measures measures = measure(orbit.profile, i);
        orbit.min.push_back(measures.min);
        orbit.max.push_back(measures.max);
        orbit.l2.push_back(measures.l2);
    }
    Vector swings = swings_of(x);
    for (const int variable : problem_.lowering.logarithms) swings[variable] = orbit.max[variable];
    return {.model = problem_.model_at(x),
            .solution = std::move(orbit),
            .scales = to_std(sizes_.cwiseMax(swings / 2))};
}

}  // namespace tarry
