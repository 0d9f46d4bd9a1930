#include <tarry/continuation/connections/homoclinic_curve.hpp>
#include <tarry/continuation/orbits/collapse.hpp>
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

double heeded_decay(const SaddlePassage& passage) {
    return std::max(passage.decay(), slowest_spiral * passage.frequency);
}

/// An orbit that comes within d of the saddle misses the homoclinic orbit by about d^(1 + slow / fast), and
/// each unit of time that it lingers makes that smaller by exp(-slow).
double truncation_error(const SaddlePassage& passage, double period) {
    const double decay = heeded_decay(passage);
    const double ratio = decay / std::max({passage.approach, passage.departure, decay});
    return std::pow(SaddlePassage::radius, 1 + ratio) * std::exp(-decay * passage.duration * period);
}

/// Ends the curve where a rate of its saddle vanishes.
class SaddleChangeDetector final : public EndDetector {
public:
    explicit SaddleChangeDetector(PeriodicSystem& system) : system_(system) {}

    void accept(const Solution& solution) override {
        last_ = saddle_passage_of(system_.problem(), solution.point);
        if (last_) fastest_decay_ = std::max(fastest_decay_, last_->decay());
    }

    [[nodiscard]] double step_limit(const Solution& last) const override {
        return collapse_step_limit(system_, last);
    }

    std::optional<Ending> ending(const Solution& last) override {
        if (!last_) return std::nullopt;
        if (auto end = at_bogdanov_takens(last, *last_)) return end;
        const bool one_vanishes =
            last_->decay() <
            vanishing_rate * std::min(fastest_decay_, std::max(last_->approach, last_->departure));
        if (!one_vanishes) return std::nullopt;
        const Point& saddle = last_->saddle;
        const Complex slowest =
            saddle.steady()
                ->roots[last_->departure < last_->approach ? saddle.unstable - 1 : saddle.unstable];
        if (slowest.imag() == 0) return Ending{End::saddle_node_on_cycle};
        const double error = last.point.special.value().parameter_error.value_or(0);
        const bool is_excited =
            error > 100 * aimed_truncation(system_.problem()) * system_.problem().free_ranges()[0];
        return is_excited ? std::optional(Ending{End::hopf}) : std::nullopt;
    }

private:
    /// There the saddle's two slowest roots are real, and meet at zero.
    std::optional<Ending> at_bogdanov_takens(const Solution& last, const SaddlePassage& passage) {
        if (passage.frequency > 0 || std::max(passage.approach, passage.departure) > 3 * passage.decay())
            return std::nullopt;
        const Problem& problem = system_.problem();
        if (passage.decay() < sought_below_) {
            sought_below_ = 0.7 * passage.decay();
            ahead_ = codimension_two_near(problem, last.point, to_eigen(passage.saddle.steady()->state), 0);
        }
        if (!ahead_) return std::nullopt;
        const Vector way =
            (problem.free_values(ahead_->model) - last.x.tail(2)).cwiseQuotient(problem.free_ranges());
        if (way.norm() > HomoclinicCurve::near_bogdanov_takens ||
            way.dot(last.tangent.tail(2).cwiseQuotient(problem.free_ranges())) < 0)
            return std::nullopt;
        Solution end = solution_at(system_, orbit_at_rest(*ahead_, last.point.orbit()->period), last.x,
                                   -departure(system_, last.x, 0));
        return Ending{.end = End::bogdanov_takens, .solution = std::move(end), .meets = ahead_};
    }

    PeriodicSystem& system_;
    std::optional<SaddlePassage> last_;  ///< of the last point accepted
    double fastest_decay_ = 0;
    std::optional<Point> ahead_;  ///< a Bogdanov-Takens point, which is sought again as the rates fall
    double sought_below_ = std::numeric_limits<double>::infinity();
};

}  // namespace

HomoclinicCurve::HomoclinicCurve(std::unique_ptr<PeriodicSystem> base)
    : System(base->layout()), base_(std::move(base)) {
    newton_options_ = base_->newton_options();
    resolution_ = base_->resolution();
}

void HomoclinicCurve::rescale(const Vector& x) {
    base_->rescale(x);
    scales_.weights = base_->scales().weights;
}

void HomoclinicCurve::set_reference(const Vector& guess) {
    base_->set_reference(guess);
    period_ = guess[period_index()];
    scales_ = base_->scales();
    scales_.residuals.conservativeResize(period_index() + 2);
    scales_.residuals[period_index() + 1] = period_;
}

std::optional<StepFailure> HomoclinicCurve::residual(const ConstVectorView& x, VectorView out) {
    out[period_index() + 1] = x[period_index()] - period_;
    return base_->residual(x, out.head(period_index() + 1));
}

std::optional<StepFailure> HomoclinicCurve::solve(const ConstVectorView& x, const Vector& border,
                                                  const ConstVectorView& right, VectorView out,
                                                  double tolerance) {
    Matrix borders(x.size(), 2);
    borders << Vector::Unit(x.size(), period_index()), border;
    return base_->solve_within(x, borders, right, out, tolerance);
}

SaddlePassage HomoclinicCurve::passage_at(const Vector& x) {
    auto passage = saddle_passage_of(base_->problem(), base_->point_at(x));
    if (!passage) throw StepFailure("the orbit no longer lingers at a saddle");
    return std::move(*passage);
}

/// Stretches or shrinks the half of the lingering that is nearest to the saddle, where the orbit hardly
/// moves.
bool HomoclinicCurve::fit_period(Vector& x, std::span<Vector* const> others) {
    const SaddlePassage passage = passage_at(x);
    const double period = x[period_index()];
    const double excess = std::log(truncation_error(passage, period) / aimed_truncation(base_->problem()));
    const double half = passage.duration / 2;
    if (excess < 1 && (excess > -3 || passage.duration < 0.3)) return false;
    const double factor = std::clamp(1 + (excess + 0.5) / (heeded_decay(passage) * half * period), 0.6, 1.6);
    stretch(*base_, passage.core(), half, factor, x, others);
    return true;
}

bool HomoclinicCurve::remesh(Vector& x, const Carried& others, int round) {
    if ((round >= max_period_fits || !fit_period(x, others.all())) && !base_->remesh(x, others, round))
        return false;
    set_reference(x);
    return true;
}

double HomoclinicCurve::parameter_error(const Vector& x, const SaddlePassage& passage) {
    const Problem& problem = base_->problem();
    const double error = problem.free_ranges()[0] * std::max(truncation_error(passage, base_->period().of(x)),
                                                             problem.options.tolerance);
    if (heeded_decay(passage) <= passage.decay()) return error;
    // The parameter oscillates with the period at the spiral's frequency. Its slope is seldom far below its
    // peak.
    constexpr double allowance = 3;
    Vector slope(x.size());
    if (solve(x, layout_.parameter(1).unit(x), Vector::Unit(x.size(), period_index() + 1), slope, 1e-8))
        return error;
    return std::max(error, allowance * std::abs(parameter().of(slope)) / passage.frequency);
}

HomoclinicMonitor::HomoclinicMonitor(HomoclinicCurve& system) : system_(system), base_(system.base()) {
    ends.push_back(std::make_unique<SaddleChangeDetector>(system.base()));
}

Solution HomoclinicMonitor::analyse(const Vector& x, const Solution* nearby) {
    Solution solution = base_.analyse(x, nearby);
    const SaddlePassage passage = system_.passage_at(x);
    Special& special = solution.point.special.emplace(passage.special());
    special.curve = BranchKind::homoclinic;
    special.parameter_error = system_.parameter_error(x, passage);
    // The multipliers are those of a nearby periodic orbit, so their crossings are not listed.
    solution.spectrum = {};
    return solution;
}

}  // namespace tarry
