#include <tarry/continuation/connections/homoclinic.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_monitor.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/steady_states.hpp>
#include <tarry/continuation/tracing/corrector.hpp>
#include <tarry/spectra/normal_forms/centre_manifold.hpp>

#include <fmt/format.h>

#include <numbers>
#include <utility>

namespace tarry {
namespace {

constexpr int phases = 1000;
constexpr double lingering_share = 0.1;
/// The parameter has settled if it stays within this many tolerances while its distance from the limit should
/// fall tenfold. Folds are not listed once it stays within `winding_spread` for a whole turn.
constexpr double settled_tolerances = 100;
constexpr double winding_spread = 1e-4;
/// If it never settles so far, this many times as much will do.
constexpr double unsettled_factor = 30;
/// So many of those folds are listed all the same.
constexpr int listed_turns = 2;
constexpr int max_leaps = 10;
/// A saddle is looked for once the period has grown by the first factor, and a fold by the second.
constexpr double growth_for_saddle = 1.1;
constexpr double growth_for_fold = 5;
/// Neither is looked for while the parameter moves by more than this as the period gains a twentieth.
constexpr double slowing_spread = 0.01;
/// An orbit ends on a fold if the slow passage there accounts for its period to within this part, all the
/// while that the period grows by the factor. The branch then goes on until it is this near the fold.
constexpr double passage_misfit = 0.03;
constexpr double confirming_growth = 1.5;
constexpr double near_fold = 1e-3;

/// The orbit at evenly spaced phases (columns), in units of its ranges.
struct Samples {
    explicit Samples(const Point& point) {
        const Orbit& orbit = *point.orbit();
        ranges = (to_eigen(orbit.max) - to_eigen(orbit.min)).cwiseMax(1e-9 * to_eigen(point.scales));
        states = Matrix::NullaryExpr(ranges.size(), phases, [&](Eigen::Index i, Eigen::Index k) {
            return orbit.profile(static_cast<int>(i), static_cast<double>(k) / phases) / ranges[i];
        });
        std::pair<int, int> longest;
        for (int phase = 0; phase < phases; phase += phases / 40) {
            const auto stretch = stretch_near(phase, at(phase), SaddlePassage::radius);
            if (stretch.second > longest.second) longest = stretch;
        }
        stay = static_cast<double>(longest.second) / phases;
        // Over two spans, since an extremum or a passing coincidence makes one of them short.
        const auto motion = [&](int k) { return distance(k - 18, at(k)) + distance(k + 31, at(k)); };
        slowest = longest.first;
        for (int k = longest.first; k < longest.first + longest.second; ++k) {
            if (motion(k) < motion(slowest)) slowest = k;
        }
    }

    /// The first of the phases about `phase` that lie within `radius` of `centre`, and their number.
    [[nodiscard]] std::pair<int, int> stretch_near(int phase, const ConstVectorView& centre,
                                                   double radius) const {
        int first = phase;
        int end = phase;
        while (end - first < phases && distance(end, centre) < radius) ++end;
        while (end - first < phases && distance(first - 1, centre) < radius) --first;
        return {(first + phases) % phases, end - first};
    }

    [[nodiscard]] ConstVectorView at(int phase) const { return states.col((phase + 2 * phases) % phases); }
    [[nodiscard]] double distance(int phase, const ConstVectorView& to) const {
        return (at(phase) - to).lpNorm<Eigen::Infinity>();
    }
    [[nodiscard]] Vector slowest_state() const { return at(slowest).cwiseProduct(ranges); }

    Vector ranges;
    Matrix states;
    double stay = 0;  ///< the longest part of the period in which the orbit hardly moves
    int slowest = 0;  ///< a phase within that part
};

/// Beside a fold w' = beta + a w^2, and the passage takes the time pi / sqrt(a beta).
std::optional<Ending> saddle_node_end(const Problem& problem, const Point& orbit) {
    const auto fold = steady_bifurcation_near(problem, orbit, Samples(orbit).slowest_state(), 0);
    if (!fold) return std::nullopt;
    const std::string& name = problem.options.vary.front().name;
    const double distance = orbit.model.parameter(name) - fold->model.parameter(name);
    const SteadyField field = field_of(problem, *fold);
    const double beta = distance * critical_mode(field.characteristic(), 0)
                                       .left.real()
                                       .dot(field.jacobian().dense().rightCols(1).col(0));
    const double passage = std::numbers::pi / std::sqrt(beta * coefficient(fold->special.value(), "a"));
    if (!(std::abs(passage / orbit.orbit()->period - 1) < passage_misfit)) return std::nullopt;
    const auto meaning = fmt::format(
        "The period becomes infinite at {} = {:.10g}, where two steady states are born on the orbit.", name,
        fold->model.parameter(name));
    return Ending{.end = End::saddle_node_on_cycle,
                  .special = Special{.type = PointType::saddle_node_on_cycle,
                                     .meaning = meaning,
                                     .saddle = fold->steady()->state,
                                     .parameter_error = std::abs(distance)}};
}

double settled_spread(const Problem& problem) {
    return settled_tolerances * std::max(problem.options.tolerance, 1e-10);
}

Ending homoclinic_end(const Problem& problem, const SaddlePassage& passage, double error) {
    Special special = passage.special();
    special.parameter_error = error;
    special.meaning = fmt::format("The orbit lingers at a saddle with {} unstable root{}.",
                                  passage.saddle.unstable, passage.saddle.unstable == 1 ? "" : "s");
    if (passage.frequency > 0)
        special.meaning += " It spirals there, so the branch winds towards it through ever smaller folds.";
    return {.end = End::homoclinic,
            .special = problem.free_count() == 1 ? std::optional(special) : std::nullopt};
}

/// Leaps over the folds of a winding branch, by letting the orbit linger longer, until two leaps in a row
/// leave the parameter where it is. One could do that by chance.
std::optional<Ending> leap_to_homoclinic(Problem problem, const Point& orbit, SaddlePassage passage,
                                         double scale) try {
    problem.model = orbit.model;
    auto [system, x] = orbit_system(problem, orbit);
    Corrector corrector(*system);
    OrbitMonitor monitor(*system);
    const Slot parameter = system->parameter();
    const Slot period = system->period();
    std::vector<Point> reached;
    double last_change = std::numeric_limits<double>::infinity();
    for (int leap = 0; leap < max_leaps; ++leap) {
        const double before = parameter.of(x);
        const double stretched = passage.duration / 2 * period.of(x);
        stretch(*system, passage.core(), passage.duration / 2,
                1 + std::min(2.0, std::numbers::ln10 / (passage.decay() * stretched)), x, {});
        x = corrector.converge(x, period);
        const Range& range = problem.options.vary.front();
        reached.push_back(monitor.analyse(x, nullptr).point);
        auto again = saddle_passage_of(problem, reached.back());
        if (!again || parameter.of(x) < range.low || parameter.of(x) > range.high) break;
        passage = std::move(*again);
        const double change = std::abs(parameter.of(x) - before);
        const double error =
            std::max({change, std::exchange(last_change, change) / 10, problem.options.tolerance * scale});
        if (error > settled_spread(problem) * scale) continue;
        if (period.of(x) > problem.options.max_period.value_or(period.of(x))) break;
        Ending end = homoclinic_end(problem, passage, error);
        end.beyond = std::move(reached);
        return end;
    }
    return std::nullopt;
} catch (const Failure&) {
    return std::nullopt;
}

}  // namespace

Special SaddlePassage::special() const {
    return {.type = PointType::homoclinic, .saddle = saddle.steady()->state};
}

std::optional<SaddlePassage> saddle_passage_of(const Problem& problem, const Point& orbit) try {
    const Samples samples(orbit);
    if (samples.stay < lingering_share) return std::nullopt;

    SaddlePassage found{steady_state_near(problem, orbit, samples.slowest_state())};
    const auto& [state, delays, roots] = *found.saddle.steady();
    const auto [first, count] = samples.stretch_near(
        samples.slowest, to_eigen(state).cwiseQuotient(samples.ranges), SaddlePassage::radius);
    found.entry = static_cast<double>(first) / phases;
    found.duration = static_cast<double>(count) / phases;
    const int unstable = found.saddle.unstable;
    if (unstable == 0 || unstable >= std::ssize(roots) || found.duration < lingering_share)
        return std::nullopt;
    found.departure = roots[unstable - 1].real();
    found.approach = -roots[unstable].real();
    for (const Complex root : roots) {
        if (found.frequency == 0 && std::abs(root.real()) < 2 * found.decay())
            found.frequency = std::abs(root.imag());
    }
    return found.decay() > 0 ? std::optional(found) : std::nullopt;
} catch (const Failure&) {
    return std::nullopt;
}

/// The variables keep their values at the nodes, and an accumulator gains as much more as it has more time.
void stretch(PeriodicSystem& system, double from, double length, double factor, Vector& x,
             std::span<Vector* const> others) {
    std::vector<double> factors;
    std::vector<double> points{0};
    for (int i = 0; i < system.mesh().intervals(); ++i) {
        double inside = 0;
        for (const double begin : {from - 1, from, from + 1})
            inside += std::max(0.0, std::min(system.mesh().points()[i + 1], begin + length) -
                                        std::max(system.mesh().points()[i], begin));
        factors.push_back(1 + (factor - 1) * inside / system.mesh().width(i));
        points.push_back(points.back() + factors.back() * system.mesh().width(i));
    }
    const double growth = points.back();
    for (double& point : points) point /= growth;

    const auto carry = [&](Vector& vector) {
        for (Eigen::Index channel = system.sizes().size(); channel < system.collocation().field().channels;
             ++channel) {
            auto own = vector.segment(channel * system.mesh().size(), system.mesh().size());
            double before = 0;
            for (int node = 0; node < system.mesh().size(); ++node) {
                const double rise = own[node] - before;
                before = own[node];
                own[node] = (node == 0 ? 0 : own[node - 1]) + factors[node / system.mesh().degree()] * rise;
            }
        }
        system.period().of(vector) *= growth;
    };
    carry(x);
    for (Vector* other : others) carry(*other);
    system.set_mesh({std::move(points), system.mesh().degree()}, x);
}

std::optional<StepFailure> InfinitePeriodDetector::obstacle(const Solution& last) const {
    if (problem_.free_count() == 1 || last.singular || !saddle_passage_of(problem_, last.point))
        return std::nullopt;
    return StepFailure(
        "the orbit lingers at a saddle, and the curve is too near a homoclinic one to be told from it",
        End::homoclinic);
}

std::optional<std::string> InfinitePeriodDetector::unlisted() const {
    if (problem_.free_count() > 1 || !is_winding_) return std::nullopt;
    return "and beyond, the branch winds through ever smaller folds, which are not listed";
}

double InfinitePeriodDetector::spread(double growth) const {
    const Passed& last = passed_.back();
    double widest = 0;
    for (auto k = std::ssize(passed_) - 1; k >= 0; --k) {
        widest = std::max(
            widest,
            (passed_[k].parameters - last.parameters).cwiseQuotient(scales_).lpNorm<Eigen::Infinity>());
        if (passed_[k].period <= last.period - growth) return widest;
    }
    return std::numeric_limits<double>::infinity();
}

void InfinitePeriodDetector::watch_saddle(const Point& orbit, const SaddlePassage& passage) {
    const auto first_at = [&](int back) { return passed_[passed_.size() - back].parameters[0]; };
    if (passed_.size() > 2 && (first_at(1) - first_at(2)) * (first_at(2) - first_at(3)) < 0) ++turns_;
    const double tenfold = std::numbers::ln10 / passage.decay();
    const double half_turn = passage.frequency > 0 ? std::numbers::pi / passage.frequency : 0;
    is_winding_ = half_turn > 0 && turns_ >= listed_turns && spread(2 * half_turn) < winding_spread;

    // After `tenfold`, nine tenths of the way have been gone.
    const double period = passed_.back().period;
    const double since_half = spread(period / 2);
    const double settled = std::min(since_half, spread(std::clamp(half_turn, tenfold, 3 * tenfold)));
    if (settled <= settled_spread(problem_)) {
        ending_ =
            homoclinic_end(problem_, passage, scales_[0] * std::max(settled / 4, problem_.options.tolerance));
        return;
    }
    if (!is_winding_ || problem_.free_count() > 1 || period < next_leap_) return;
    next_leap_ = growth_for_saddle * period;
    ending_ = leap_to_homoclinic(problem_, orbit, passage, scales_[0]);
    // Where the spiral is weakly unstable, the folds can stay tiny and yet never shrink.
    if (!ending_ && since_half < unsettled_factor * settled_spread(problem_))
        ending_ = homoclinic_end(problem_, passage, scales_[0] * since_half);
}

void InfinitePeriodDetector::watch_fold(const Point& orbit) {
    const double period = passed_.back().period;
    auto end = saddle_node_end(problem_, orbit);
    fitting_since_ = end ? std::min(fitting_since_, period) : std::numeric_limits<double>::infinity();
    if (period < confirming_growth * fitting_since_) return;
    const double distance = end.value().special.value().parameter_error.value();
    const double value = passed_.back().parameters[0];
    const double heading = value - passed_[passed_.size() - 2].parameters[0];
    const auto lies_ahead = [&](const NamedValue& mark) {
        return (mark.value - value) * heading > 0 && std::abs(mark.value - value) < distance;
    };
    const bool is_near =
        distance < near_fold * scales_[0] && std::ranges::none_of(problem_.options.mark, lies_ahead);
    if (is_near || 2 * period > problem_.options.max_period.value_or(default_period_growth * shortest_))
        ending_ = std::move(end);
}

void InfinitePeriodDetector::accept(const Solution& solution) {
    const Point& orbit = solution.point;
    const double period = orbit.orbit()->period;
    const Vector parameters = problem_.free_values(orbit.model);
    const Vector ranges = problem_.free_ranges();
    scales_ = parameters.cwiseAbs().cwiseMax(0.1 * ranges).cwiseMin(ranges);
    passed_.push_back({period, parameters});
    shortest_ = std::min(shortest_, period);
    is_winding_ = false;
    if (period < growth_for_saddle * shortest_ || spread(period / 20) > slowing_spread) return;
    if (const auto passage = saddle_passage_of(problem_, orbit)) {
        watch_saddle(orbit, *passage);
        return;
    }
    turns_ = 0;
    if (problem_.free_count() == 1 && period > growth_for_fold * shortest_) watch_fold(orbit);
}

}  // namespace tarry
