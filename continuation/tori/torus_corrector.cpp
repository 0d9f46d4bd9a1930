#include <tarry/collocation/tori/torus_solver.hpp>
#include <tarry/collocation/tori/truncation.hpp>
#include <tarry/continuation/tori/resonances.hpp>
#include <tarry/continuation/tori/torus_corrector.hpp>
#include <tarry/continuation/torus_values.hpp>
#include <tarry/continuation/tracing/abscissas.hpp>
#include <tarry/core/model/forcing.hpp>

#include <fmt/format.h>

#include <numbers>
#include <utility>

namespace tarry {
namespace {

/// Beyond these a single torus takes many seconds.
constexpr Eigen::Index most_torus_modes = 4000;
constexpr Eigen::Index most_torus_coefficients = 40'000;
constexpr Eigen::Index most_grid_points = 60'000;
constexpr Eigen::Index most_grid_reads = 4'000'000;
constexpr int most_growth_rounds = 16;
constexpr int most_torus_iterations = 10;
/// An iterate is near its guess within this part of the ranges.
constexpr double near_guess = 0.01;

constexpr Eigen::Index first_block = 300;
constexpr Eigen::Index largest_block = 2400;
/// The dense part grows if GMRES needs more iterations than this.
constexpr int slow_gmres = 45;
/// A Newton step need be no more exact than the error that it leaves.
constexpr double torus_step_accuracy = 1e-3;
/// Derivatives by the frequencies and the parameters only steer Newton's method, so differences serve.
constexpr double difference_step = 1e-7;

/// Parts of the tolerance: what Newton's method may leave, and the modes that a grown series and the next
/// torus's may lack.
constexpr double newton_share = 0.02;
constexpr double grown_tail = 0.2;
constexpr double next_tail = 0.15;
constexpr double ample_tail = 0.02;
/// With an error near its thickness a torus is no more than its orbit, and may lie on the wrong side of its
/// birth.
constexpr double thickness_share = 0.05;
/// Errors in a variable that hardly varies are relative to this part of its size, and exponents measure it by
/// the second.
constexpr double least_error_unit = 1e-4;
constexpr double least_exponent_unit = 0.1;

int forcing_periods_of(const Point& point) {
    if (!point.model.forcing_period()) return 0;
    return forcing_periods_in(2 * std::numbers::pi / point.torus()->frequencies[0], point.model);
}

Vector typical_sizes(const Point& point) {
    const TorusSeries series = series_of(*point.torus());
    Vector sizes = hints_from(point, to_std(series.coefficients.colwise().norm().transpose()));
    const double usual = sizes.isZero(0) ? 1 : sizes.maxCoeff();
    for (double& size : sizes) size = size > 0 ? size : usual;
    return sizes;
}

/// The exponent of a conservation law is that at which its excess is made to decay.
void remove_decay(std::vector<Estimate<double>>& exponents, double decay) {
    const auto distance = [&](Estimate<double> each) { return std::abs(each.value + decay); };
    const auto nearest = std::ranges::min_element(exponents, {}, distance);
    if (nearest != exponents.end() && distance(*nearest) <= 1e-3 * decay + 10 * nearest->error)
        exponents.erase(nearest);
}

}  // namespace

TorusState moved(const TorusState& state, const TorusState& change, double factor) {
    TorusState sum{on_modes(state.series, united(state.series.modes, change.series.modes)),
                   state.free + factor * change.free};
    sum.series.frequencies += factor * change.series.frequencies;
    sum.series.coefficients += factor * on_modes(change.series, sum.series.modes).coefficients;
    return sum;
}

/// Newton's method on one set of modes. The unknowns are the coefficients, the frequencies and the free
/// parameters. It judges a residual through the preconditioner, which KINSOL cannot: near a resonance a small
/// residual may stand for a large error.
class TorusCorrector::Iteration {
public:
    /// `condition` is the border's value on the solution.
    Iteration(TorusCorrector& corrector, TorusState& state, const TorusSeries& anchor,
              const TorusState& border, double condition, int margin)
        : corrector_(corrector),
          problem_(corrector.problem_),
          state_(state),
          grid_(grid_for(state.series.modes, margin)),
          units_(corrector.units_of(state.series, least_error_unit)),
          parts_(2 * state.series.coefficients.size()),
          scalars_(2 + state.free.size()) {
        if (grid_.size() > most_grid_points ||
            grid_.size() * std::ssize(corrector.field_.field().linear.places) > most_grid_reads)
            throw Unresolved(fmt::format("its series needs a grid of more than {} by {} angles",
                                         grid_.points()[0], grid_.points()[1]));
        borders_.units.resize(parts_ + scalars_);
        borders_.units << units_.transpose().replicate(2 * state.series.size(), 1).reshaped(),
            Vector::Constant(2, state.series.frequencies[0]), problem_.free_ranges(state.free);
        set_conditions(on_modes(anchor, state.series.modes), border, condition);
    }

    /// Gives the error that is left.
    double run(double tolerance) {
        double last = std::numeric_limits<double>::infinity();
        double travelled = 0;
        for (iterations = 0;; ++iterations) {
            const LinearisedTorus torus = linearised_after(travelled);
            const Vector residual = joined(torus.residual(), state_);
            if (!solver) prepare(torus, residual);
            const double error = size_of(solver->roughly(residual));
            if (error <= newton_share * tolerance) return error;
            if (!(error < (iterations < 3 ? 2 : 0.7) * last) || iterations == most_torus_iterations)
                throw StepFailure(
                    fmt::format("Newton's method stopped after {} iterations with a relative error of {:.2g}",
                                iterations, error));
            last = error;
            if (iterations > 0) set_columns(residual);
            is_fresh_ = iterations == 0;
            const Vector step = step_for(torus, residual);
            travelled += size_of(step);
            add_to(state_, -step);
            if (!(state_.series.frequencies[0] > 0))
                throw StepFailure("Newton's method made the first frequency negative");
        }
    }

    [[nodiscard]] const Vector& units() const { return units_; }

    std::optional<TorusSolver> solver;
    int iterations = 0;

private:
    static AngleGrid grid_for(const Harmonics& modes, int margin) {
        const auto [wide, high] = extent_of(modes);
        return {{wide + margin, high + margin}, {2 * (wide + margin) + 1, 2 * (high + margin) + 1}};
    }

    [[nodiscard]] std::vector<double> parameters_of(const TorusState& state) const {
        return problem_.model_at(state.free).parameter_values();
    }

    /// That the equations are undefined far from the guess says nothing of the branch.
    [[nodiscard]] LinearisedTorus linearised_after(double travelled) const try {
        return {corrector_.field_, grid_, state_.series, parameters_of(state_)};
    } catch (const UndefinedOnTorus& failure) {
        if (travelled < near_guess) throw;
        throw StepFailure(fmt::format("Newton's method strayed to where {}", failure.what()));
    }

    /// The phase conditions, then the held rotation number and the border, as far as there are parameters.
    void set_conditions(const TorusSeries& anchor, const TorusState& border, double condition) {
        const int variables = corrector_.field_.field().variables;
        borders_.rows.setZero(parts_, scalars_);
        corner_.setZero(scalars_, scalars_);
        levels_.setZero(scalars_);
        for (int angle = corrector_.is_forced() ? 1 : 0; angle < 2; ++angle) {
            const Eigen::MatrixXcd slope = derivative(anchor, angle).coefficients.leftCols(variables) *
                                           units_.head(variables).cwiseAbs2().cwiseInverse().asDiagonal();
            borders_.rows.col(angle).head(2 * slope.size()) = as_real(slope);
        }
        if (scalars_ == 4) corner_.row(2).head(2) << -corrector_.ratio_, 1;
        if (scalars_ == 2) return;
        borders_.rows.rightCols(1) = as_real(on_modes(border.series, anchor.modes).coefficients);
        corner_.bottomRows(1) << border.series.frequencies.transpose(), border.free.transpose();
        levels_[scalars_ - 1] = condition;
    }

    /// A shift of an angle is orthogonal to the anchor itself, so the phase conditions have no constant term.
    [[nodiscard]] Vector joined(const Eigen::MatrixXcd& residual, const TorusState& state) const {
        Vector scalars(scalars_);
        scalars << state.series.frequencies, state.free;
        Vector all(parts_ + scalars_);
        all << as_real(residual),
            borders_.rows.transpose() * as_real(state.series.coefficients) + corner_ * scalars - levels_;
        if (corrector_.is_forced()) {
            const double turn =
                corrector_.field_.forcing_periods() * problem_.model_at(state.free).forcing_period().value();
            all[parts_] = state.series.frequencies[0] - 2 * std::numbers::pi / turn;
        }
        return all;
    }

    void add_to(TorusState& state, const Vector& change) const {
        state.series.coefficients += as_coefficients(change, state.series);
        state.series.coefficients.row(0).imag().setZero();
        state.series.frequencies += change.segment<2>(parts_);
        state.free += change.tail(scalars_ - 2);
    }

    void set_columns(const Vector& residual) {
        borders_.columns.resize(residual.size(), scalars_);
        for (Eigen::Index k = 0; k < scalars_; ++k) {
            // Towards the middle of a parameter's range, beyond which the model may make no sense.
            const Range* range = k < 2 ? nullptr : &problem_.options.vary[k - 2];
            const bool is_high = range != nullptr && 2 * state_.free[k - 2] > range->low + range->high;
            const double step = (is_high ? -1 : 1) * difference_step * borders_.units[parts_ + k];
            TorusState beside = state_;
            add_to(beside, step * Vector::Unit(residual.size(), parts_ + k));
            const auto there = torus_residual(corrector_.field_, grid_, beside.series, parameters_of(beside),
                                              beside.series.modes);
            borders_.columns.col(k) = (joined(there, beside) - residual) / step;
        }
    }

    void prepare(const LinearisedTorus& torus, const Vector& residual) {
        set_columns(residual);
        solver.emplace(torus, borders_, corrector_.block_);
    }

    /// A slow preconditioner is first renewed, and then enlarged.
    Vector step_for(const LinearisedTorus& torus, const Vector& residual) {
        constexpr int attempts = 2;
        Vector step;
        for (int attempt = 1;; ++attempt) {
            const auto count = solver.value().solve(torus, borders_, residual, step, torus_step_accuracy);
            if (count && *count <= slow_gmres) return step;
            if (!count && attempt == attempts)
                throw StepFailure("the linearised equations are singular, or nearly so");
            Eigen::Index& block = corrector_.block_;
            if (std::exchange(is_fresh_, true) && block < parts_)
                block = std::min(largest_block, block + block / 2);
            solver.emplace(torus, borders_, block);
            if (count) return step;
        }
    }

    /// A bound on the change of the torus, or of a scalar, in units.
    [[nodiscard]] double size_of(const Vector& change) const {
        const Vector scaled = change.cwiseQuotient(borders_.units);
        const double size = as_coefficients(scaled, state_.series).cwiseAbs().colwise().sum().maxCoeff();
        return size + scaled.tail(scalars_).lpNorm<Eigen::Infinity>();
    }

    TorusCorrector& corrector_;
    const Problem& problem_;
    TorusState& state_;
    AngleGrid grid_;
    Vector units_;
    Eigen::Index parts_;
    Eigen::Index scalars_;
    TorusBorders borders_;
    Matrix corner_;  ///< the conditions' factors of the scalars
    Vector levels_;
    bool is_fresh_ = true;  ///< the preconditioner is that of the present iterate
};

TorusCorrector::TorusCorrector(Problem problem, const Point& like, int shear)
    : problem_(std::move(problem)),
      field_(problem_.model, problem_.lowering, forcing_periods_of(like), problem_.options.tolerance),
      shear_(shear),
      ratio_(like.torus()->rotation_number() + shear),
      sizes_(typical_sizes(like)),
      block_(first_block) {}

Eigen::Index TorusCorrector::most_modes() const {
    return std::min(most_torus_modes, most_torus_coefficients / field_.field().channels);
}

TorusState TorusCorrector::state_of(const Point& torus) const {
    return {
        field_.with_accumulators(sheared(series_of(*torus.torus()), shear_), torus.model.parameter_values()),
        problem_.free_values(torus.model), torus.torus()->error};
}

Vector TorusCorrector::units_of(const TorusSeries& series, double least) const {
    const Vector swings = series.swings();
    Vector sizes = series.coefficients.row(0).cwiseAbs().transpose().cwiseMax(swings / 2);
    sizes.head(sizes_.size()) = sizes.head(sizes_.size()).cwiseMax(sizes_);
    for (double& size : sizes) size = size > 0 ? size : 1;
    const double share = swings.cwiseQuotient(sizes).maxCoeff();
    // Rounding leaves errors of about this part of a value, which no modes remove.
    const double rounding = 1e-13 / problem_.options.tolerance;
    return swings.cwiseMax(std::max(least * (share > 0 ? std::min(share, 1.0) : 1), rounding) * sizes);
}

double TorusCorrector::tolerance_for(const TorusSeries& series) const {
    const Vector units = units_of(series, least_error_unit).head(field_.field().variables);
    double thickness = 1;
    for (const Harmonic direction : united({{1, 0}}, leading_directions(series, units)))
        thickness = std::min(thickness, across(series, direction).sizes(units).sum());
    return std::min(problem_.options.tolerance,
                    std::max(thickness_share * thickness, Options::usual_torus_tolerance));
}

TorusState TorusCorrector::holding(int parameter) const {
    TorusState border{{.modes = {{0, 0}}}, Vector::Zero(problem_.free_count())};
    border.series.coefficients.setZero(1, field_.field().channels);
    if (parameter < border.free.size()) border.free[parameter] = 1;
    return border;
}

TorusState TorusCorrector::correct(TorusState guess, const TorusSeries& anchor, const TorusState& border,
                                   Eigen::Index modes) try {
    const double tolerance = tolerance_for(guess.series);
    const double condition = as_real(on_modes(border.series, guess.series.modes).coefficients)
                                 .dot(as_real(guess.series.coefficients)) +
                             border.series.frequencies.dot(guess.series.frequencies) +
                             border.free.dot(guess.free);
    modes = std::min(modes, most_modes());
    int margin = 2;
    for (int round = 0;; ++round) {
        Iteration iteration(*this, guess, anchor, border, condition, margin);
        const double left = iteration.run(tolerance);
        if (round == 0) guess.iterations = iteration.iterations;
        const Truncation truncation =
            truncation_of(field_, guess.series, problem_.model_at(guess.free).parameter_values(),
                          iteration.solver.value(), iteration.units());
        guess.error = left + truncation.missing + truncation.aliased;
        if (guess.error <= tolerance) {
            guess.next_modes = without_tail(truncation.modes, truncation.sizes, next_tail * tolerance);
            if (std::ssize(guess.next_modes) > most_modes()) guess.next_modes = guess.series.modes;
            guess.ample_modes = without_tail(truncation.modes, truncation.sizes, ample_tail * tolerance);
            return guess;
        }
        // A rough series says little of the modes that are far beyond it.
        const double tail = std::max(grown_tail * tolerance, 1e-3 * guess.error);
        Harmonics grown = united(guess.series.modes, without_tail(truncation.modes, truncation.sizes, tail));
        if (std::ssize(grown) > modes || round == most_growth_rounds)
            throw Unresolved(fmt::format("its series still has an error of {:.1e} with {} modes", guess.error,
                                         guess.series.size()));
        if (truncation.aliased > grown_tail * tolerance && truncation.aliased > truncation.missing / 4)
            margin += 1 + margin / 2;
        guess.series = on_modes(guess.series, std::move(grown));
    }
} catch (const UndefinedOnTorus& failure) {
    throw StepFailure(failure.what(), failure.is_advance ? End::negative_delay : End::undefined);
}

Point TorusCorrector::bare_point(const TorusState& state) const {
    Torus torus = torus_of(sheared(state.series, -shear_), field_.field().variables);
    torus.error = state.error;
    const TorusValues values(torus);
    for (int i = 0; i < field_.field().variables; ++i) {
        const auto [min, max, l2] =
            values.measure([&](double first, double second) { return values.at_angles(i, first, second); });
        torus.min.push_back(min);
        torus.max.push_back(max);
        torus.l2.push_back(l2);
    }
    const Vector scales = sizes_.cwiseMax((to_eigen(torus.max) - to_eigen(torus.min)) / 2);
    return {.model = problem_.model_at(state.free), .solution = std::move(torus), .scales = to_std(scales)};
}

Point TorusCorrector::point_at(const TorusState& state, ExponentEffort effort) const {
    Point point = bare_point(state);
    auto exponents = normal_exponents(field_, state.series, point.model.parameter_values(),
                                      units_of(state.series, least_exponent_unit), effort);
    for (const double decay : field_.field().decays) remove_decay(exponents, decay);
    const double leftmost = abscissas_at(point.model).converges;
    for (auto [value, error] : exponents) {
        error += state.error * state.series.frequencies[0];
        if (value < 0 && value <= leftmost + error) break;
        std::get<Torus>(point.solution).exponents.push_back(value);
        point.spectrum_errors.push_back(error);
        point.unstable += sign_of({value, error}) > 0 ? 1 : 0;
        point.uncertain += sign_of({value, error}) == 0 ? 1 : 0;
    }
    return point;
}

std::optional<Recurrence> TorusCorrector::recurrence_at(const TorusState& state, ExponentGroup group) const {
    return recurrence_of(field_, state.series, problem_.model_at(state.free).parameter_values(),
                         units_of(state.series, least_exponent_unit), group);
}

}  // namespace tarry
