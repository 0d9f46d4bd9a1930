#include <tarry/continuation/connections/homoclinic_curve.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/tracing/corrector.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// The period aims at an error of so many tolerances in the parameters, relative to their ranges.
constexpr double truncation_tolerances = 3;
constexpr int max_period_fits = 6;
/// The curve ends where the saddle's slowest rate has fallen to this part of the greatest that it has had,
/// and of the rate on its other side; unless that is a spiral which the orbit hardly excites.
constexpr double vanishing_rate = 0.1;

/// A spiral that fades more slowly than this, against its frequency, would ask for a period in the thousands,
/// though the orbit may hardly excite it. Its effect on the parameters is measured instead.
constexpr double slowest_spiral = 0.1;

double aimed_truncation(const Problem& problem) {
    return truncation_tolerances * std::max(problem.options.tolerance, 1e-10);
}

double heeded_decay(const Lingering& lingering) {
    return std::max(lingering.decay(), slowest_spiral * lingering.frequency);
}

/// An orbit that comes within d of the saddle misses the homoclinic orbit by about d^(1 + slow / fast), and
/// each unit of time that it lingers makes that smaller by exp(-slow).
double truncation_error(const Lingering& lingering, double period) {
    const double decay = heeded_decay(lingering);
    const double ratio = decay / std::max({lingering.approach, lingering.departure, decay});
    return std::pow(Lingering::radius, 1 + ratio) * std::exp(-decay * lingering.duration * period);
}

}  // namespace

void HomoclinicCurve::anchor(const Vector& guess) {
    base_->anchor(guess);
    period_ = guess[period_index()];
    scales_ = base_->scales();
    scales_.residuals.conservativeResize(period_index() + 2);
    scales_.residuals[period_index() + 1] = period_;
}

std::optional<Setback> HomoclinicCurve::residual(const ConstVectorView& x, VectorView out) {
    out[period_index() + 1] = x[period_index()] - period_;
    return base_->residual(x, out.head(period_index() + 1));
}

std::optional<Setback> HomoclinicCurve::solve(const ConstVectorView& x, const Vector& border,
                                              const ConstVectorView& right, VectorView out,
                                              double tolerance) {
    Matrix borders(x.size(), 2);
    borders << Vector::Unit(x.size(), period_index()), border;
    return base_->solve_within(x, borders, right, out, tolerance);
}

Lingering HomoclinicCurve::lingering_at(const Vector& x) {
    auto lingering = lingering_of(base_->problem(), base_->point_at(x));
    if (!lingering) throw Setback("the orbit no longer lingers at a saddle");
    return std::move(*lingering);
}

/// Stretches or shrinks the half of the lingering that is nearest to the saddle, where the orbit hardly
/// moves.
bool HomoclinicCurve::fit_period(Vector& x, std::span<Vector* const> others) {
    const Lingering lingering = lingering_at(x);
    const double period = x[period_index()];
    const double excess = std::log(truncation_error(lingering, period) / aimed_truncation(base_->problem()));
    const double half = lingering.duration / 2;
    if (excess < 1 && (excess > -3 || lingering.duration < 0.3)) return false;
    const double factor =
        std::clamp(1 + (excess + 0.5) / (heeded_decay(lingering) * half * period), 0.6, 1.6);
    base_->stretch(lingering.core(), half, factor, x, others);
    return true;
}

bool HomoclinicCurve::remesh(Vector& x, std::span<Vector* const> others, int round) {
    if ((round >= max_period_fits || !fit_period(x, others)) && !base_->remesh(x, others, round))
        return false;
    anchor(x);
    return true;
}

Station HomoclinicCurve::analyse(const Vector& x, const Station* nearby) {
    Station station = base_->analyse(x, nearby);
    const Lingering lingering = lingering_at(x);
    Special& special = station.point.special.emplace(lingering.special());
    special.curve = BranchKind::homoclinic;
    special.parameter_error =
        base_->problem().free_ranges()[0] *
        std::max(truncation_error(lingering, x[period_index()]), base_->problem().options.tolerance);
    if (heeded_decay(lingering) > lingering.decay()) {
        // The parameter swings with the period at that frequency. Its slope is seldom far below its peak.
        constexpr double allowance = 3;
        Vector slope(x.size());
        if (!solve(x, pinning(x), Vector::Unit(x.size(), period_index() + 1), slope, 1e-8)) {
            special.parameter_error = std::max(*special.parameter_error,
                                               allowance * std::abs(entry(slope, 1)) / lingering.frequency);
        }
    }
    // The multipliers are those of an orbit beside the homoclinic one, and their crossings mean nothing for
    // it.
    station.spectrum = {};
    return station;
}

void HomoclinicCurve::accept(const Station& station) {
    base_->start_at(station.x);
    scales_.weights = base_->scales().weights;
    last_ = lingering_of(base_->problem(), station.point);
    if (last_) fastest_decay_ = std::max(fastest_decay_, last_->decay());
}

/// There the saddle's two slowest roots are real, and meet at zero.
std::optional<Ending> HomoclinicCurve::at_bogdanov_takens(const Station& last, const Lingering& lingering) {
    if (lingering.frequency > 0 || std::max(lingering.approach, lingering.departure) > 3 * lingering.decay())
        return std::nullopt;
    const Problem& problem = base_->problem();
    if (lingering.decay() < sought_below_) {
        sought_below_ = 0.7 * lingering.decay();
        ahead_ = codimension_two_near(problem, last.point, to_eigen(lingering.saddle.steady()->state), 0);
    }
    if (!ahead_) return std::nullopt;
    const Vector way =
        (problem.free_values(ahead_->model) - last.x.tail(2)).cwiseQuotient(problem.free_ranges());
    if (way.norm() > near_bogdanov_takens ||
        way.dot(last.tangent.tail(2).cwiseQuotient(problem.free_ranges())) < 0)
        return std::nullopt;
    Station end =
        base_->station_at(orbit_at_rest(*ahead_, last.point.orbit()->period), -base_->departure(last.x, 0));
    return Ending{.end = End::bogdanov_takens, .station = std::move(end), .meets = ahead_};
}

std::optional<Ending> HomoclinicCurve::ending(const Station& last) {
    if (!last_) return std::nullopt;
    if (auto end = at_bogdanov_takens(last, *last_)) return end;
    const bool one_vanishes =
        last_->decay() <
        vanishing_rate * std::min(fastest_decay_, std::max(last_->approach, last_->departure));
    if (!one_vanishes) return std::nullopt;
    const Point& saddle = last_->saddle;
    const Complex slowest =
        saddle.steady()->roots[last_->departure < last_->approach ? saddle.unstable - 1 : saddle.unstable];
    if (slowest.imag() == 0) return Ending{End::saddle_node_on_cycle};
    const double error = last.point.special.value().parameter_error.value_or(0);
    const bool is_excited =
        error > 100 * aimed_truncation(base_->problem()) * base_->problem().free_ranges()[0];
    return is_excited ? std::optional(Ending{End::hopf}) : std::nullopt;
}

}  // namespace tarry
