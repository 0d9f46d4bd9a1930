#include <tarry/collocation/measures.hpp>
#include <tarry/collocation/scales.hpp>
#include <tarry/collocation/superposition.hpp>
#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/connections/connection.hpp>
#include <tarry/continuation/orbits/orbit_mesh.hpp>
#include <tarry/continuation/outputs.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

/// A leg is whole if its gap is within so many times its error.
constexpr double closed_gap = 100;

/// The tolerance of the residual gives way to rounding in the saddle by at most this factor.
constexpr double most_blur = 300;

/// The orbit's mesh points between two phases, and those phases, as times.
std::vector<double> times_between(const Orbit& orbit, double begin, double end) {
    const std::vector<double>& points = orbit.profile.mesh();
    std::vector<double> times{begin * orbit.period};
    for (const double turn : {0, 1}) {
        for (std::size_t k = 1; k < points.size(); ++k) {
            const double margin = 0.2 * (points[k] - points[k - 1]);
            if (turn + points[k] > begin + margin && turn + points[k] < end - margin)
                times.push_back((turn + points[k]) * orbit.period);
        }
    }
    times.push_back(end * orbit.period);
    return times;
}

/// The weights of the gaps in their sum, which no symmetry makes cancel.
Vector gap_weights(int legs) {
    return generic_vector(legs).array() / 2 + 1;
}

}  // namespace

Connection::Leg::Leg(const Problem& problem, Timeline its_timeline)
    : timeline(std::move(its_timeline)),
      collocation(problem.model, problem.free_parameters(), problem.lowering, timeline.mesh) {
    set_timeline(timeline);
}

void Connection::Leg::set_timeline(Timeline other) {
    timeline = std::move(other);
    collocation.set_mesh(timeline.mesh);
    collocation.open_at(timeline.opening);
}

Connection::Connection(Problem problem, const Point& orbit, const std::vector<Passage>& passages)
    : System(Layout(problem.free_count())),
      problem_(std::move(problem)),
      turns_(orbit.orbit()->turns),
      gains_(gains_of(*orbit.orbit())),
      sizes_(hints_from(orbit, orbit.orbit()->l2).cwiseMax(ranges_of(orbit))),
      finder_(problem_, sizes_),
      widest_(Vector::Zero(sizes_.size())) {
    newton_options_ = orbit_newton_options(problem_.options);
    resolution_ = newton_options_.step_tolerance;
    const Orbit& closed = *orbit.orbit();
    const SolutionInTime solution = in_time(closed);
    const int degree = problem_.options.mesh ? problem_.options.mesh->degree : default_orbit_degree;
    std::vector<double> all;
    for (std::size_t k = 0; k < passages.size(); ++k) {
        const double end = k + 1 < passages.size() ? passages[k + 1].phase : passages[0].phase + 1;
        const PlacedTimeline placed =
            with_history(times_between(closed, passages[k].phase, end), degree, passages[k].saddle);
        const Timeline& timeline = placed.timeline;
        const Matrix values =
            Matrix::NullaryExpr(timeline.mesh.size(), variables(), [&](Eigen::Index node, Eigen::Index i) {
                const double time = placed.begin + timeline.duration * timeline.mesh.nodes()[node];
                // The history that is never read may lie far from the saddle.
                const double least =
                    timeline.time_at(timeline.opening) + placed.begin - passages[k].saddle.longest_delay();
                return solution(static_cast<int>(i), std::max(time, least));
            });
        Leg& leg = legs_.emplace_back(problem_, timeline);
        leg.offset = std::ssize(all);
        const Vector channels = leg.collocation.with_accumulators(values.reshaped(), timeline.duration,
                                                                  orbit.model.parameter_values());
        all.insert(all.end(), channels.begin(), channels.end());
        saddles_.push_back(passages[k].saddle);
    }
    first_guess_.resize(values() + count() + free_parameters());
    first_guess_ << to_eigen(all), Vector::Zero(count()), problem_.free_values(orbit.model);
    rescale(first_guess_);
    set_reference(first_guess_);
}

Eigen::Map<const Matrix> Connection::variables_of(const Leg& leg, const ConstVectorView& x) const {
    return {x.data() + leg.offset, leg.timeline.mesh.size(), variables()};
}

Vector Connection::ranges_at(const Vector& x) const {
    Vector low = variables_of(legs_[0], x).row(0);
    Vector high = low;
    for (const Leg& leg : legs_) {
        low = low.cwiseMin(variables_of(leg, x).colwise().minCoeff().transpose());
        high = high.cwiseMax(variables_of(leg, x).colwise().maxCoeff().transpose());
    }
    return (high - low).cwiseMax(1e-5 * sizes_);
}

void Connection::rescale(const Vector& x) {
    const Vector ranges = ranges_at(x);
    widest_ = widest_.cwiseMax(ranges);
    // A small orbit beside a Bogdanov-Takens point travels far with its saddle.
    const double share = std::clamp(widest_.cwiseQuotient(sizes_).maxCoeff(), 0.1, 1.0);
    metric_ = ranges.cwiseMax(0.2 * widest_).cwiseMax(0.1 * share * sizes_);
    set_weights(x);
}

void Connection::set_weights(const Vector& x) {
    scales_.weights.setZero(x.size());
    const Vector each = metric_.cwiseAbs2().cwiseInverse() / (variables() * count());
    for (const Leg& leg : legs_) {
        const Matrix weights = leg.timeline.mesh.node_weights() * each.transpose();
        scales_.weights.segment(leg.offset, weights.size()) = weights.reshaped();
    }
    scales_.weights.tail(free_parameters()) = problem_.free_ranges(x).cwiseAbs2().cwiseInverse();
}

void Connection::set_reference(const Vector& guess) {
    reference_ = guess;
    evaluated_at_.resize(0);
    const Vector ranges = ranges_at(guess);
    scales_.unknowns.setOnes(guess.size());
    scales_.unknowns.tail(free_parameters()) = problem_.free_ranges(guess);
    for (Leg& leg : legs_) {
        const Mesh& mesh = leg.timeline.mesh;
        Vector units = channel_ranges(leg.collocation, leg.of(guess), leg.timeline.duration, sizes_,
                                      problem_.options.tolerance);
        units.head(variables()) = ranges;
        leg.of(scales_.unknowns) = leg.units = units.transpose().replicate(mesh.size(), 1).reshaped();

        // Both the phase condition and the forcing weigh each time by the orbit's speed.
        const auto own = variables_of(leg, guess);
        Matrix rises = Matrix::Zero(mesh.size(), units.size());
        const int inner = mesh.size() - leg.timeline.history_nodes() - 1;
        rises.block(leg.timeline.history_nodes(), 0, inner, variables()) =
            (own.bottomRows(inner) - own.middleRows(leg.timeline.history_nodes() - 1, inner)) *
            ranges.cwiseInverse().asDiagonal();
        leg.phase_row = rises.reshaped().cwiseQuotient(leg.units);
        const Vector speeds = rises.rowwise().norm().cwiseQuotient(mesh.node_weights());
        Vector direction = generic_vector(units.size()).cwiseProduct(units);
        direction.tail(units.size() - variables()).setZero();
        leg.forcing = (speeds * direction.transpose()).reshaped();
    }
    scales_.residuals = scales_.unknowns.head(values() + count() + 1);
    scales_.residuals.tail(1).setOnes();
    for (int k = 0; k < count(); ++k) {
        const Leg& leg = legs_[k];
        const auto nodes = leg.of(guess).reshaped(leg.timeline.mesh.size(), leg.collocation.field().channels);
        const Vector terms = leg.timeline.duration * (saddles_[k].characteristic.sizes(0) *
                                                      Vector(nodes.cwiseAbs().colwise().maxCoeff()));
        const Vector floor = (term_rounding / newton_options_.residual_tolerance * terms)
                                 .transpose()
                                 .replicate(nodes.rows(), 1)
                                 .reshaped();
        // Beside a fold rounding moves the saddle itself, and its modes.
        const double condition = saddles_[k].characteristic.fastest_rate() / std::abs(saddles_[k].slowest());
        const double blur = term_rounding * condition * condition *
                            saddles_[k].state().cwiseQuotient(ranges).lpNorm<Eigen::Infinity>();
        leg.of(scales_.residuals) =
            floor.cwiseMax(std::clamp(blur / newton_options_.residual_tolerance, 1.0, most_blur) * leg.units);
    }
}

void Connection::evaluate(const ConstVectorView& x) {
    if (evaluated_at_.size() == x.size() && evaluated_at_ == x) return;
    evaluated_at_.resize(0);
    const std::vector<double> parameters = problem_.model_at(x).parameter_values();
    for (int k = 0; k < count(); ++k)
        saddles_[k] = finder_.saddle_near(variables_of(legs_[k], x).row(0), parameters, &saddles_[k]);
    last_saddle_ = saddles_.front();
    last_saddle_.levels.head(variables()) += gains_;
    for (int k = 0; k < count(); ++k) {
        Leg& leg = legs_[k];
        if (saddles_[k].unstable != end_of(k).unstable)
            throw StepFailure("the saddles differ in their numbers of unstable roots");
        if (!leg.collocation.evaluate(leg.of(x), leg.timeline.duration, parameters))
            throw failure_of(leg.collocation.fault());
        const auto& reads = leg.collocation.linearised().first_nodes;
        // A term that vanishes is taken to read its own interval, which may be the first.
        const int degree = leg.timeline.mesh.degree();
        if (reads.size() > 0 && reads.bottomRows(reads.rows() - degree).minCoeff() < degree)
            throw StepFailure("a delay reaches beyond the history of the connecting orbit");
        leg.projection = Projection(leg.timeline, saddles_[k], end_of(k), leg.units);
    }
    evaluated_at_ = x;
}

Vector Connection::boundary_residual(int leg, const ConstVectorView& x, const Vector& from,
                                     const Vector& to) const {
    const Leg& own = legs_[leg];
    return own.projection.residual(own.of(x) - at_rest(own.timeline, from, variables()),
                                   own.of(x) - at_rest(own.timeline, to, variables()));
}

std::optional<StepFailure> Connection::residual(const ConstVectorView& x, VectorView out) try {
    evaluate(x);
    for (int k = 0; k < count(); ++k) {
        const Leg& leg = legs_[k];
        leg.of(out) = beyond_history(leg.collocation.residual(), leg.timeline) -
                      x[values() + k] * leg.forcing +
                      boundary_residual(k, x, saddles_[k].levels, end_of(k).levels);
        out[values() + k] = leg.phase_row.dot(leg.of(x) - leg.of(reference_));
    }
    out[values() + count()] = gap_weights(count()).dot(x.segment(values(), count()));
    return std::nullopt;
} catch (const StepFailure& failure) {
    return failure;
}

/// The modes' own change is left out, since it multiplies the tiny distances at the ends.
Matrix Connection::columns_of(int leg, const ConstVectorView& x) {
    const Leg& own = legs_[leg];
    const std::vector<double> parameters = problem_.model_at(x).parameter_values();
    Matrix columns(own.collocation.size(), 1 + free_parameters());
    columns.col(0) = -own.forcing;
    for (int k = 0; k < free_parameters(); ++k) {
        const Vector boundary =
            boundary_residual(leg, Vector::Zero(x.size()), finder_.motion_of(saddles_[leg], parameters, k),
                              finder_.motion_of(end_of(leg), parameters, k));
        columns.col(1 + k) =
            layout().parameter(k).of(scales_.unknowns) *
            (beyond_history(own.collocation.linearised().columns.col(1 + k), own.timeline) + boundary);
    }
    return columns;
}

/// Each leg's change is a sum of the few solutions that its history allows. The unknowns that are left are
/// the multiples of those, and the changes of the gaps and the parameters in their units.
Vector Connection::solved(const ConstVectorView& x, const Vector& border, const ConstVectorView& right) {
    evaluate(x);
    const int modes = saddles_[0].unstable;
    const int each = modes + 1 + free_parameters();
    const int scalars = count() + free_parameters();
    const int size = count() * each + scalars;
    // The last column is the constant term of each equation.
    Matrix reduced = Matrix::Zero(size, size + 1);
    std::vector<Matrix> solutions;
    int row = 0;
    for (int k = 0; k < count(); ++k) {
        Leg& leg = legs_[k];
        if (!leg.forward.prepare(leg.collocation.linearised()))
            throw StepFailure("the collocation equations of one interval are singular");
        Matrix rights(leg.collocation.size(), 2 + free_parameters());
        rights << -columns_of(k, x), leg.of(right);
        auto [basis, weights] =
            superpose(leg.forward, leg.timeline.opening, leg.projection.histories(), rights, leg.units);
        for (int j = 0; j <= each; ++j) {
            auto column = reduced.col(j < each ? k * each + j : size);
            column.segment(row, each + 1)
                << leg.projection.miss(basis.col(j), rights.lazyProduct(weights.col(j))),
                weights.col(j).head(1 + free_parameters()), leg.phase_row.dot(basis.col(j));
            if (border.size() > 0) column[size - 1] += leg.of(border).dot(basis.col(j));
        }
        reduced(row + modes, count() * each + k) = -1;
        for (int j = 0; j < free_parameters(); ++j)
            reduced(row + modes + 1 + j, size - free_parameters() + j) = -1;
        reduced(row + each, size) -= right[values() + k];
        row += each + 1;
        solutions.push_back(std::move(basis));
    }
    reduced.row(row).segment(count() * each, count()) = gap_weights(count());
    reduced(row, size) = -right[values() + count()];
    if (border.size() > 0) {
        reduced.row(size - 1).segment(count() * each, scalars) =
            border.tail(scalars).cwiseProduct(scales_.unknowns.tail(scalars));
        reduced(size - 1, size) -= right[right.size() - 1];
    }
    reduced =
        (reduced.leftCols(size).cwiseAbs().rowwise().maxCoeff().cwiseInverse().asDiagonal() * reduced).eval();
    SparseLu<double> factors;
    if (!factors.factor(Sparse<double>::of(reduced.leftCols(size))))
        throw StepFailure("the linearised equations are singular");
    Vector multiples = -reduced.col(size);
    factors.solve(multiples.data());

    Vector change(x.size());
    for (int k = 0; k < count(); ++k)
        legs_[k].of(change) = solutions[k].col(each) +
                              solutions[k].leftCols(each).lazyProduct(multiples.segment(k * each, each));
    change.tail(scalars) = multiples.tail(scalars).cwiseProduct(scales_.unknowns.tail(scalars));
    return change;
}

std::optional<StepFailure> Connection::solve(const ConstVectorView& x, const Vector& border,
                                             const ConstVectorView& right, VectorView out,
                                             double /*tolerance*/) try {
    out = solved(x, border, right);

    return out.allFinite() ? std::nullopt
                           : std::optional(StepFailure("the linearised equations are singular"));
} catch (const StepFailure& failure) {
    return failure;
}

const std::vector<Saddle>& Connection::saddles_at(const Vector& x) {
    evaluate(x);
    return saddles_;
}

Vector Connection::excursion(const Vector& x) {
    evaluate(x);
    Vector change = Vector::Zero(x.size());
    for (int k = 0; k < count(); ++k) {
        const Matrix own = variables_of(legs_[k], x).rowwise() - saddles_[k].state().transpose();
        change.segment(legs_[k].offset, own.size()) = own.reshaped();
    }
    return change;
}

Point Connection::point_at(const Vector& x) {
    Orbit orbit{.turns = turns_};
    std::vector<double> points{0};
    Matrix nodes(0, variables());
    const int degree = legs_[0].timeline.mesh.degree();
    for (int which = 0; Leg & leg : legs_) {
        const Timeline& timeline = leg.timeline;
        // A straight line leads from the end of one leg to the start of the next.
        Eigen::RowVectorXd from = variables_of(legs_[(which + count() - 1) % count()], x).bottomRows(1);
        if (which == 0) from -= gains_.transpose();
        const Eigen::RowVectorXd to = variables_of(leg, x).row(timeline.history_nodes() - 1);
        points.push_back(points.back() + 1 / std::abs(saddles_[which++].roots.front()));
        nodes.conservativeResize(nodes.rows() + degree, Eigen::NoChange);
        for (int j = 1; j <= degree; ++j)
            nodes.row(nodes.rows() - 1 - degree + j) = from + timeline.mesh.basis().node(j) * (to - from);
        const double shift = points.back() - timeline.time_at(timeline.opening);
        for (int k = timeline.opening + 1; k <= timeline.mesh.intervals(); ++k)
            points.push_back(shift + timeline.time_at(k));
        const int added = timeline.mesh.size() - timeline.history_nodes();
        nodes.conservativeResize(nodes.rows() + added, Eigen::NoChange);
        nodes.bottomRows(added) = variables_of(leg, x).bottomRows(added);
        orbit.error = std::max(orbit.error, errors_of(leg, x).maxCoeff());
    }
    const double gap = x.segment(values(), count()).lpNorm<Eigen::Infinity>();
    if (gap > closed_gap * std::max(orbit.error, problem_.options.tolerance)) {
        throw StepFailure(
            fmt::format("one orbit of the cycle misses its saddle by {:.2g} of its size, so the "
                        "cycle needs a further parameter",
                        gap));
    }
    orbit.period = points.back();
    for (double& point : points) point /= orbit.period;
    const Mesh mesh(points, degree);
    nodes -= mesh.nodes() * gains_.transpose();
    orbit.profile = with_turns(mesh.polynomial(nodes.reshaped(), variables(), variables()), turns_);
    for (int i = 0; i < variables(); ++i) {
        Measures measures = measure(orbit.profile, i);
        for (const Saddle& saddle : saddles_) {
            measures.min = std::min(measures.min, saddle.levels[i]);
            measures.max = std::max(measures.max, saddle.levels[i]);
        }
        orbit.min.push_back(measures.min);
        orbit.max.push_back(measures.max);
        orbit.l2.push_back(measures.l2);
    }
    return {.model = problem_.model_at(x),
            .solution = std::move(orbit),
            .scales = to_std(sizes_.cwiseMax(ranges_at(x) / 2))};
}

}  // namespace tarry
