#include <tarry/collocation/measures.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>

#include <fmt/format.h>

namespace tarry {
namespace {

constexpr double term_rounding = 1e-15;
/// In the metric a range does not fall below this part of its largest value so far.
constexpr double remembered_range = 0.2;
/// In the linear solves each variable, against its size, counts as moving at least this part as much as any.
constexpr double least_share_of_swing = 0.1;

}  // namespace

Spectrum spectrum_of(std::vector<Complex> multipliers, const Orbit& orbit) {
    Spectrum spectrum{.unstable = count_unstable(multipliers, orbit.trivial_multiplier)};
    for (const Complex value : multipliers) spectrum.margins.push_back(1 - 2 / (std::abs(value) + 1));
    spectrum.values = std::move(multipliers);
    return spectrum;
}

std::optional<Special> crossing_multiplier(const Station& station, const Crossing& crossing) {
    // The trivial multiplier shows how far the others can be trusted.
    constexpr double trusted = 1e-2;
    const double doubt = std::abs(station.point.orbit()->trivial_multiplier - 1);
    if (doubt > trusted || std::abs(station.spectrum.margin(crossing.rank)) > trusted) return std::nullopt;
    const Complex value = station.spectrum.values[crossing.rank];
    const PointType if_real = value.real() < 0 ? PointType::period_doubling : PointType::fold_of_cycles;
    return Special{.type = value.imag() != 0 ? PointType::torus : if_real,
                   .angle = std::abs(std::arg(value))};
}

PeriodicSystem::PeriodicSystem(Problem problem, Mesh mesh, Vector sizes, Vector spans)
    : problem_(std::move(problem)),
      collocation_(problem_.model, problem_.free_parameters(), problem_.lowering, std::move(mesh)),
      sizes_(std::move(sizes)),
      spans_(std::move(spans)),
      widest_(Vector::Zero(sizes_.size())) {}

Eigen::Map<const Matrix> PeriodicSystem::channels(const ConstVectorView& x) const {
    return {x.data(), mesh().size(), collocation_.field().channels};
}

Vector PeriodicSystem::unknowns(const Vector& variables, double period, const Model& model) {
    Vector x(collocation_.size() + 1 + std::ssize(problem_.options.vary));
    x << collocation_.with_accumulators(variables, period, model.parameter_values()), period,
        problem_.free_values(model);
    evaluated_at_.resize(0);
    return x;
}

Vector PeriodicSystem::ranges_of(const Vector& x) const {
    return channel_ranges(collocation_, x.head(collocation_.size()), period(x), sizes_,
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
    const auto variables = channels(x).leftCols(sizes_.size());
    return variables.colwise().maxCoeff() - variables.colwise().minCoeff();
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

void PeriodicSystem::start_at(const Vector& x) {
    const Vector ranges = swings_of(x);
    widest_ = widest_.cwiseMax(ranges);
    metric_.resize(sizes_.size() + 1);
    // A slow variable hardly oscillates, while its mean may travel far along the branch.
    const Vector means = channels(x).leftCols(sizes_.size()).transpose().lazyProduct(mesh().node_weights());
    if (first_means_.size() == 0) first_means_ = means;
    spans_ = spans_.cwiseMax((means - first_means_).cwiseAbs() / 2);
    metric_ << ranges.cwiseMax(remembered_range * widest_).cwiseMax(spans_), period(x);
    set_weights(x);
}

void PeriodicSystem::accept(const Station& station) {
    start_at(station.x);
    watch_.add(problem_, station.point);
}

/// The phase condition makes the change from the guess orthogonal to the guess's own slope.
void PeriodicSystem::anchor(const Vector& guess) {
    const Vector ranges = ranges_of(guess);
    const Eigen::Index values = collocation_.size();
    const int nodes = mesh().size();
    const int degree = mesh().degree();
    anchor_ = guess;
    rows_.setZero(guess.size(), guess.size() - values);
    for (Eigen::Index variable = 0; variable < sizes_.size(); ++variable) {
        const double* own = guess.data() + variable * nodes;
        auto row = rows_.col(0).segment(variable * nodes, nodes);
        const double weight = 1 / (ranges[variable] * ranges[variable]);
        for (int first = 0; first < nodes; first += degree) {
            const int before = (first == 0 ? nodes : first) - 1;
            PerNode<double> piece{own[before]};
            std::copy_n(own + first, degree, piece.begin() + 1);
            const auto slopes = mesh().basis().differentiate(piece.data());
            for (int j = 0; j <= degree; ++j)
                row[j == 0 ? before : first + j - 1] += weight * mesh().basis().weight(j) * slopes[j];
        }
    }
    const LocalScales local = local_scales_of(guess);
    scales_.unknowns.resize(guess.size());
    scales_.unknowns << at_nodes(local.values, degree), std::abs(period(guess)), problem_.free_ranges();
    scales_.residuals.resize(values + 1);
    scales_.residuals << at_nodes(
        evaluate(guess) ? local.errors : above_rounding(local, guess, newton_options().residual_tolerance),
        degree),
        1;
}

/// Rounding leaves in the residual a part of each of its terms, and over a long period those are large.
Matrix PeriodicSystem::above_rounding(const LocalScales& local, const Vector& x, double tolerance) const {
    const Vector noise =
        term_rounding * (collocation_.term_sizes() * channels(x).cwiseAbs().colwise().maxCoeff().transpose());
    const Eigen::RowVectorXd floor =
        noise.transpose().cwiseQuotient(local.values.colwise().maxCoeff()) / tolerance;
    return local.errors.cwiseMax(local.values * floor.asDiagonal());
}

NewtonOptions PeriodicSystem::newton_options() const {
    const double tolerance = std::min(problem_.options.tolerance, 1e-6) / 10;
    return {.residual_tolerance = tolerance, .step_tolerance = std::max(tolerance, 1e-12)};
}

double PeriodicSystem::resolution() const {
    return newton_options().step_tolerance;
}

std::optional<Setback> PeriodicSystem::evaluate(const ConstVectorView& x) {
    if (evaluated_at_.size() == x.size() && evaluated_at_ == x) return std::nullopt;
    forward_is_regular_.reset();
    inspection_.reset();
    if (collocation_.evaluate(x.head(collocation_.size()), period(x),
                              problem_.model_at(x).parameter_values())) {
        evaluated_at_ = x;
        return std::nullopt;
    }
    evaluated_at_.resize(0);
    const auto& [cause, advance] = collocation_.fault();
    return Setback(cause, advance ? End::negative_delay : End::no_convergence);
}

std::optional<Setback> PeriodicSystem::residual(const ConstVectorView& x, VectorView out) {
    if (auto setback = evaluate(x)) return setback;
    out << collocation_.residual(), rows_.col(0).dot(x - anchor_);
    return std::nullopt;
}

ForwardSolver* PeriodicSystem::prepared_solver() {
    if (!forward_is_regular_) forward_is_regular_ = forward_.prepare(collocation_.linearised());
    return *forward_is_regular_ ? &forward_ : nullptr;
}

std::optional<Setback> PeriodicSystem::solve(const ConstVectorView& x, const Vector& border,
                                             const ConstVectorView& right, VectorView out, double tolerance) {
    if (border.size() > 0) rows_.col(1) = border;
    return solve_bordered(x, right, out, tolerance);
}

std::optional<Setback> PeriodicSystem::solve_within(const ConstVectorView& x, const Matrix& borders,
                                                    const ConstVectorView& right, VectorView out,
                                                    double tolerance) {
    rows_.rightCols(borders.cols()) = borders;
    return solve_bordered(x, right, out, tolerance);
}

std::optional<Setback> PeriodicSystem::solve_bordered(const ConstVectorView& x, const ConstVectorView& right,
                                                      VectorView& out, double tolerance) {
    if (auto setback = evaluate(x)) return setback;
    if (solver_.solve({collocation_.linearised(), rows_, scales_.unknowns}, prepared_solver(), right, out,
                      tolerance)) {
        return std::nullopt;
    }
    return Setback("the linearised equations are singular");
}

Point PeriodicSystem::point_at(const Vector& x) const {
    const int variables = collocation_.field().variables;
    Orbit orbit{.period = period(x), .profile = mesh().polynomial(x, variables, variables)};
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

Station PeriodicSystem::analyse(const Vector& x, const Station* /*nearby*/) {
    const Inspection& found = inspection(x);
    const auto& dummies = problem_.lowering.dummy_delays;
    if (dummies && found.longest_threshold > dummies->longest) {
        throw Setback(fmt::format("a threshold delay reaches {:.6g}, beyond max_delay = {:.6g}",
                                  found.longest_threshold, dummies->longest),
                      End::max_delay);
    }
    longest_threshold_ = std::max(longest_threshold_, found.longest_threshold);
    if (prepared_solver() == nullptr) throw Setback("the collocation equations of one interval are singular");
    const Vector units = at_nodes(local_scales_of(x).values, mesh().degree());
    multipliers_ = floquet_multipliers(forward_, found.rates, units, multipliers_);

    Station station{.point = point_at(x), .x = x, .error = interval_errors(x).maxCoeff()};
    auto& orbit = std::get<Orbit>(station.point.solution);
    orbit.multipliers = multipliers_.values;
    orbit.trivial_multiplier = multipliers_.trivial;
    orbit.error = station.error;
    station.spectrum = spectrum_of(multipliers_.values, orbit);
    station.point.unstable = station.spectrum.unstable;
    return station;
}

std::optional<Special> PeriodicSystem::classify(Station& station, const Crossing& crossing) {
    auto special = crossing_multiplier(station, crossing);
    if (!special || special->type != PointType::fold_of_cycles || (crossing.turns && crossing.crosses))
        return special;
    anchor(station.x);
    if (!singular_plane(station.x)) return crossing.crosses ? special : std::nullopt;
    special->type = PointType::branch_point;
    special->tangent = to_std(sampled(station.tangent));
    return special;
}

}  // namespace tarry
