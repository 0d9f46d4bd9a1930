#include <tarry/collocation/measures.hpp>
#include <tarry/continuation/orbits/orbit_mesh.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>

#include <fmt/format.h>

namespace tarry {
namespace {

constexpr double term_rounding = 1e-15;
/// In the metric a range does not fall below this part of its largest value so far.
constexpr double remembered_range = 0.2;
/// In the linear solves each variable, against its size, counts as moving at least this part as much as any.
constexpr double least_share_of_swing = 0.1;

/// The direction in which a shift of time moves the orbit is its slope.
void add_time_shift(const Mesh& mesh, const Vector& x, const ConstVectorView& ranges, VectorView all) {
    const int nodes = mesh.size();
    const int degree = mesh.degree();
    for (Eigen::Index variable = 0; variable < ranges.size(); ++variable) {
        const double* own = x.data() + variable * nodes;
        auto row = all.segment(variable * nodes, nodes);
        const double weight = 1 / (ranges[variable] * ranges[variable]);
        for (int first = 0; first < nodes; first += degree) {
            const int before = (first == 0 ? nodes : first) - 1;
            PerNode<double> piece{own[before]};
            std::copy_n(own + first, degree, piece.begin() + 1);
            const auto slopes = mesh.basis().differentiate(piece.data());
            for (int j = 0; j <= degree; ++j)
                row[j == 0 ? before : first + j - 1] += weight * mesh.basis().weight(j) * slopes[j];
        }
    }
}

}  // namespace

PeriodicSystem::PeriodicSystem(Problem problem, Mesh mesh, Vector sizes, Vector spans)
    : System(Layout(problem.free_count())),
      problem_(std::move(problem)),
      collocation_(problem_.model, problem_.free_parameters(), problem_.lowering, std::move(mesh)),
      conditions_{{layout_.add(), add_time_shift}},
      sizes_(std::move(sizes)),
      spans_(std::move(spans)),
      widest_(Vector::Zero(sizes_.size())) {
    const double tolerance = std::min(problem_.options.tolerance, 1e-6) / 10;
    newton_options_ = {.residual_tolerance = tolerance, .step_tolerance = std::max(tolerance, 1e-12)};
    resolution_ = newton_options_.step_tolerance;
}

Eigen::Map<const Matrix> PeriodicSystem::variables(const ConstVectorView& x) const {
    return {x.data(), mesh().size(), sizes_.size()};
}

Vector PeriodicSystem::orbit_in(const ConstVectorView& extended) const {
    Vector orbit(collocation_.size() + layout_.scalars());
    orbit << extended.head(collocation_.size()), extended.tail(layout_.scalars());
    return orbit;
}

Vector PeriodicSystem::with_orbit(Vector extended, const Vector& orbit) const {
    extended.head(collocation_.size()) = orbit.head(collocation_.size());
    extended.tail(layout_.scalars()) = orbit.tail(layout_.scalars());
    return extended;
}

Eigen::Map<const Matrix> PeriodicSystem::channels(const ConstVectorView& x) const {
    return {x.data(), mesh().size(), collocation_.field().channels};
}

Vector PeriodicSystem::unknowns(const Vector& variables, double period, const Model& model) {
    Vector x(collocation_.size() + layout_.scalars());
    x << collocation_.with_accumulators(variables, period, model.parameter_values()), period,
        problem_.free_values(model);
    evaluated_at_.resize(0);
    return x;
}

Vector PeriodicSystem::ranges_of(const Vector& x) const {
    return channel_ranges(collocation_, x.head(collocation_.size()), period().of(x), sizes_,
                          problem_.options.tolerance);
}

LocalScales PeriodicSystem::local_scales_of(const Vector& x) const {
    const Vector ranges = ranges_of(x);
    LocalScales local =
        local_scales(collocation_, x.head(collocation_.size()), ranges, problem_.options.tolerance);
    // A variable may stand still on the orbit, and yet move as much as any other in its perturbations.
    const auto variables = sizes_.size();
    const Eigen::ArrayXd swings = ranges.head(variables).cwiseQuotient(
        sizes_.cwiseMax(channels(x).leftCols(variables).cwiseAbs().colwise().maxCoeff().transpose()));
    for (Eigen::Index i = 0; i < variables; ++i)
        local.values.col(i) *= std::max(1.0, least_share_of_swing * swings.maxCoeff() / swings[i]);
    return local;
}

Vector PeriodicSystem::swings_of(const Vector& x) const {
    return variables(x).colwise().maxCoeff() - variables(x).colwise().minCoeff();
}

void PeriodicSystem::set_weights(const Vector& x) {
    const Eigen::Index variables = sizes_.size();
    const Vector free_ranges = problem_.free_ranges();
    scales_.weights.setZero(x.size());
    for (Eigen::Index i = 0; i < variables; ++i) {
        scales_.weights.segment(i * mesh().size(), mesh().size()) =
            mesh().node_weights() / (static_cast<double>(variables) * metric_[i] * metric_[i]);
    }
    scales_.weights[collocation_.size()] = std::pow(metric_[variables], -2);
    scales_.weights.tail(free_ranges.size()) = free_ranges.cwiseAbs2().cwiseInverse();
}

void PeriodicSystem::rescale(const Vector& x) {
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
    const Vector ranges = ranges_of(guess);
    const Eigen::Index values = collocation_.size();
    const int degree = mesh().degree();
    const auto conditions = std::ssize(conditions_);
    reference_ = guess;
    rows_.setZero(guess.size(), guess.size() - values);
    for (int k = 0; k < conditions; ++k)
        conditions_[k].add_direction(mesh(), guess, ranges.head(sizes_.size()), rows_.col(k));
    const LocalScales local = local_scales_of(guess);
    scales_.unknowns.resize(guess.size());
    scales_.unknowns << at_nodes(local.values, degree), std::abs(period().of(guess)), problem_.free_ranges();
    scales_.residuals.resize(values + conditions);
    scales_.residuals << at_nodes(
        evaluate(guess) ? local.errors : above_rounding(local, guess, newton_options().residual_tolerance),
        degree),
        Vector::Ones(conditions);
}

/// Rounding leaves in the residual a part of each of its terms, and over a long period those are large.
Matrix PeriodicSystem::above_rounding(const LocalScales& local, const Vector& x, double tolerance) const {
    const Vector noise =
        term_rounding * (collocation_.term_sizes() * channels(x).cwiseAbs().colwise().maxCoeff().transpose());
    const Eigen::RowVectorXd floor =
        noise.transpose().cwiseQuotient(local.values.colwise().maxCoeff()) / tolerance;
    return local.errors.cwiseMax(local.values * floor.asDiagonal());
}

std::optional<StepFailure> PeriodicSystem::evaluate(const ConstVectorView& x) {
    if (evaluated_at_.size() == x.size() && evaluated_at_ == x) return std::nullopt;
    forward_is_regular_.reset();
    inspection_.reset();
    if (collocation_.evaluate(x.head(collocation_.size()), period().of(x),
                              problem_.model_at(x).parameter_values())) {
        evaluated_at_ = x;
        return std::nullopt;
    }
    evaluated_at_.resize(0);
    const auto& [cause, advance] = collocation_.fault();
    return StepFailure(cause, advance ? End::negative_delay : End::undefined);
}

std::optional<StepFailure> PeriodicSystem::residual(const ConstVectorView& x, VectorView out) {
    if (auto failure = evaluate(x)) return failure;
    out.head(collocation_.size()) = collocation_.residual();
    for (int k = 0; k < std::ssize(conditions_); ++k)
        out[collocation_.size() + k] = rows_.col(k).dot(x - reference_);
    return std::nullopt;
}

ForwardSolver* PeriodicSystem::prepared_solver() {
    if (!forward_is_regular_) forward_is_regular_ = forward_.prepare(collocation_.linearised());
    return *forward_is_regular_ ? &forward_ : nullptr;
}

std::optional<StepFailure> PeriodicSystem::solve(const ConstVectorView& x, const Vector& border,
                                                 const ConstVectorView& right, VectorView out,
                                                 double tolerance) {
    return solve_within(x, border.size() > 0 ? Matrix(border) : Matrix(x.size(), 0), right, out, tolerance);
}

std::optional<StepFailure> PeriodicSystem::solve_within(const ConstVectorView& x, const Matrix& borders,
                                                        const ConstVectorView& right, const VectorView& out,
                                                        double tolerance) {
    rows_.middleCols(std::ssize(conditions_), borders.cols()) = borders;
    if (auto failure = evaluate(x)) return failure;
    if (solve_bordered({collocation_.linearised(), rows_, scales_.unknowns}, right, out, tolerance))
        return std::nullopt;
    return StepFailure("the linearised equations are singular");
}

bool PeriodicSystem::solve_bordered(const BorderedSystem& system, const ConstVectorView& right,
                                    const VectorView& out, double tolerance) {
    return solver_.solve(system, prepared_solver(), right, out, tolerance);
}

const LinearisedOrbit& PeriodicSystem::linearised(const Vector& x) {
    if (const auto failure = evaluate(x)) throw StepFailure(*failure);
    return collocation_.linearised();
}

const Inspection& PeriodicSystem::inspection(const Vector& x) {
    linearised(x);
    if (!inspection_) inspection_ = collocation_.inspect();
    if (inspection_->fault) throw StepFailure(*inspection_->fault, End::undefined);
    return *inspection_;
}

Vector PeriodicSystem::interval_errors(const Vector& x) {
    const Matrix& errors = inspection(x).errors;
    return errors.cwiseQuotient(above_rounding(local_scales_of(x), x, 100 * problem_.options.tolerance))
        .rowwise()
        .maxCoeff();
}

bool PeriodicSystem::remesh(Vector& x, std::span<Vector* const> others, int round) {
    auto better = better_mesh(collocation_, interval_errors(x), problem_.options, round);
    if (!better) return false;
    const Field& field = collocation_.field();
    const auto carry = [&](Vector& vector) {
        const Eigen::Index extras = vector.size() - collocation_.size();
        Vector carried(static_cast<Eigen::Index>(field.channels) * better->size() + extras);
        carried << better->sample(mesh().polynomial(vector, field.channels, field.variables)),
            vector.tail(extras);
        vector = std::move(carried);
    };
    carry(x);
    for (Vector* other : others) carry(*other);
    set_mesh(std::move(*better), x);
    return true;
}

void PeriodicSystem::set_mesh(Mesh mesh, const Vector& x) {
    collocation_.set_mesh(std::move(mesh));
    evaluated_at_.resize(0);
    set_weights(x);
}

Point PeriodicSystem::point_at(const Vector& x) const {
    const int variables = collocation_.field().variables;
    Orbit orbit{.period = period().of(x), .profile = mesh().polynomial(x, variables, variables)};
    for (int i = 0; i < variables; ++i) {
        const Measures measures = measure(orbit.profile, i);
        orbit.min.push_back(measures.min);
        orbit.max.push_back(measures.max);
        orbit.l2.push_back(measures.l2);
    }
    return {.model = problem_.model_at(x),
            .solution = std::move(orbit),
            .scales = to_std(sizes_.cwiseMax(swings_of(x) / 2))};
}

}  // namespace tarry
