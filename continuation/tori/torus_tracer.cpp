#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/tori/resonances.hpp>
#include <tarry/continuation/tori/torus_points.hpp>
#include <tarry/continuation/tori/torus_tracer.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace tarry {
namespace {

/// Lengths of steps, in the metric.
constexpr double first_torus_step = 0.015;
constexpr double longest_torus_step = 0.08;
constexpr double shortest_torus_step = 2e-4;
/// By default a branch that runs straight across its range has so many points.
constexpr double tori_across = 25;
/// A step may have jumped to another branch if the corrector moves the guess by more than this part of it.
constexpr double most_torus_correction = 0.6;
/// A step may be shortened by these factors, to keep clear of resonances.
constexpr std::array aiming_factors{1.0, 0.85, 0.7, 0.55};
/// Over a resonance, leaps of so many times the usual step are tried.
constexpr std::array leap_factors{1.0, 1.6, 2.5};
/// The series of the next torus may be so many times as long, and have so many modes more.
constexpr double most_series_growth = 2;
constexpr int spare_modes = 300;
constexpr int failures_before_more_modes = 2;
/// A branch ends after so many steps in a row for which the series grew too long.
constexpr int most_unresolved = 3;
/// A branch is at the edge of a tongue, to within about 1% of its width, where the resonance's harmonics fall
/// by this ratio.
constexpr double at_tongue = 0.85;
/// A tongue is to blame for a failure if it lies within so many of the usual steps.
constexpr double steps_to_tongue = 4;
/// A torus that is thinner than this, in the metric, is taken to shrink onto an orbit.
constexpr double vanishing_thickness = 0.02;
/// Beside its orbit a torus has an exponent of about the square of its thickness. So that this is clear of
/// its error, a branch begins and ends at so many times the root of the tolerance, if that is more.
constexpr double clear_thickness = 5;
/// Where its stability is not that of the tori at birth, it goes down to this thickness to find the change.
constexpr double least_telling_thickness = 0.003;

class TorusTracer {
public:
    TorusTracer(TorusCorrector& corrector, const TorusSolution& start, const TorusState& heading,
                std::vector<double> watched)
        : corrector_(corrector),
          options_(corrector.problem().options),
          metric_(corrector, start.state),
          events_(corrector, metric_, std::move(watched)),
          start_(start.point),
          last_(start),
          heading_(moved(heading, heading, 1 / metric_.norm(heading) - 1)),
          thinnest_(std::min(longest_torus_step, clear_thickness * std::sqrt(options_.tolerance))),
          step_(std::max(first_torus_step, thinnest_)) {}

    HalfBranch run() && {
        std::optional<End> end;
        while (!end) end = advance();
        half_.end = *end;
        return std::move(half_);
    }

private:
    std::optional<End> advance() {
        if (is_leaving_bounds()) return End::bound;
        if (const auto end = shrunk_onto_orbit()) return end;
        step_ = std::min({step_, longest_torus_step, step_limit(), thinning_limit()});
        if (half_.points.size() < 2 || failures_ == 0) stride_ = std::max(step_, 0.8 * stride_);
        std::optional<TorusSolution> next;
        if (const auto resonance = resonance_ahead(); resonance && resonance->ratio > at_tongue) {
            step_ = shortest_torus_step;
            next = leap();
            return next ? accept(std::move(*next)) : lock_at(resonance->mode);
        }
        const double length = aimed(step_);
        try {
            next = step_by(length);
            step_ = failures_ == 0 && next->state.iterations <= 4 ? 1.6 * step_ : step_;
        } catch (const StepFailure& failure) {
            next = failures_ == 0 ? leap() : std::nullopt;
            if (!next) return retreat(failure, length);
        }
        return accept(std::move(*next));
    }

    [[nodiscard]] bool is_leaving_bounds() const {
        for (Eigen::Index k = 0; const Range& range : options_.vary) {
            const double rate = heading_.free[k];
            if (last_.state.free[k++] == (rate > 0 ? range.high : range.low) && rate != 0) return true;
        }
        return false;
    }

    [[nodiscard]] double most_change(Eigen::Index k) const {
        return options_.max_step.value_or(width_at(options_.vary[k], last_.state.free[k]) / tori_across);
    }

    /// A little under the limits on the parameters, so that the corrector seldom carries a step over them.
    [[nodiscard]] double step_limit() const {
        double limit = std::numeric_limits<double>::infinity();
        for (Eigen::Index k = 0; k < heading_.free.size(); ++k)
            limit = std::min(limit, 0.9 * most_change(k) / std::abs(heading_.free[k]));
        return limit;
    }

    /// How far the torus is from an orbit with the multiples of `direction`, and how fast that grows.
    [[nodiscard]] std::pair<double, double> thickness(Harmonic direction) const {
        TorusState rest{across(last_.state.series, direction), Vector::Zero(heading_.free.size())};
        rest.series.frequencies.setZero();
        const double size = metric_.norm(rest);
        return {size, metric_.dot(rest, heading_) / size};
    }

    [[nodiscard]] Harmonics orbit_directions() const {
        if (last_.is_thin) return {};
        return corrector_.is_forced() ? Harmonics{{1, 0}}
                                      : leading_directions(last_.state.series, metric_.units());
    }

    /// A shrinking torus keeps half of its thickness, and so cannot step through the orbit.
    [[nodiscard]] double thinning_limit() const {
        double limit = std::numeric_limits<double>::infinity();
        for (const Harmonic direction : orbit_directions()) {
            const auto [size, rate] = thickness(direction);
            if (rate < 0) limit = std::min(limit, -size / rate / 2);
        }
        return limit;
    }

    std::optional<End> shrunk_onto_orbit() {
        for (const Harmonic direction : failures_ == 0 ? orbit_directions() : Harmonics()) {
            const auto [size, rate] = thickness(direction);
            if (size > std::max(vanishing_thickness, thinnest_) || rate >= 0) continue;
            const Harmonic unsheared{direction[0] + corrector_.shear() * direction[1], direction[1]};
            auto end = torus_point_near(corrector_.problem(), last_.point, unsheared);
            if (!end) continue;
            const TorusSolution thin{corrector_.state_of(end->torus), end->torus, true,
                                     unstable_beside(end->meets)};
            if (thin.differs_from(last_) && size > least_telling_thickness) continue;
            // The way there is about as long as the thickness suggests.
            const Vector gap = (thin.state.free - last_.state.free)
                                   .cwiseQuotient(corrector_.problem().free_ranges(thin.state.free));
            if (gap.norm() > -2 * size / rate) continue;
            events_.add(last_, thin, half_);
            half_.visits.push_back(std::move(end->meets));
            return End::torus;
        }
        return std::nullopt;
    }

    /// The longest of a few steps up to `length` that comes no nearer to a resonance than need be.
    [[nodiscard]] double aimed(double length) const {
        constexpr double as_good = 1.05;
        std::array<double, aiming_factors.size()> penalties{};
        for (std::size_t k = 0; k < penalties.size(); ++k) {
            const Eigen::Vector2d there =
                last_.state.series.frequencies + aiming_factors[k] * length * heading_.series.frequencies;
            penalties[k] = resonance_penalty(last_.state.series, metric_.units(), there[1] / there[0]);
        }
        const double least = std::ranges::min(penalties);
        const auto first =
            std::ranges::find_if(penalties, [&](double penalty) { return !(penalty > as_good * least); });
        return aiming_factors[first - penalties.begin()] * length;
    }

    /// The first free parameter that the way to `state` takes beyond its bounds, with that bound and the
    /// share of the way.
    [[nodiscard]] std::optional<std::tuple<int, double, double>> landing_before(
        const TorusState& state) const {
        std::optional<std::tuple<int, double, double>> first;
        for (int k = 0; k < state.free.size(); ++k) {
            const double bound = std::clamp(state.free[k], options_.vary[k].low, options_.vary[k].high);
            const double share = (bound - last_.state.free[k]) / (state.free[k] - last_.state.free[k]);
            if (bound != state.free[k] && (!first || share < std::get<2>(*first))) first = {k, bound, share};
        }
        return first;
    }

    /// Near a resonance a series that is cut short can be singular where the torus is not. So after steps
    /// have failed, more modes are taken.
    [[nodiscard]] const Harmonics& first_modes() const {
        const TorusState& last = last_.state;
        const bool has_room = std::ssize(last.ample_modes) <= corrector_.most_modes();
        return failures_ >= failures_before_more_modes && has_room ? last.ample_modes : last.next_modes;
    }

    /// Throws StepFailure.
    TorusSolution step_by(double length) try {
        TorusState guess = moved(last_.state, heading_, length);
        TorusState border = metric_.border_along(heading_);
        auto landing = landing_before(guess);
        if (landing) {
            guess = moved(last_.state, heading_, length * std::get<2>(*landing));
            border = corrector_.holding(std::get<0>(*landing));
        }
        if (!last_.state.next_modes.empty()) guess.series = on_modes(guess.series, first_modes());
        const auto modes =
            static_cast<Eigen::Index>(most_series_growth * static_cast<double>(guess.series.size())) +
            spare_modes;
        TorusState next = corrector_.correct(guess, last_.is_thin ? guess.series : last_.state.series, border,
                                             half_.points.empty() ? corrector_.most_modes() : modes);
        if (metric_.norm(moved(next, guess, -1)) > most_torus_correction * length + 100 * options_.tolerance)
            throw StepFailure("the branch turns too sharply");
        for (Eigen::Index k = 0; options_.max_step && k < next.free.size(); ++k) {
            if (std::abs(next.free[k] - last_.state.free[k]) > *options_.max_step)
                throw StepFailure(options_.vary[k].name + " changes by more than the largest step");
        }
        if (landing) {
            next.free[std::get<0>(*landing)] = std::get<1>(*landing);
        }
        if ((landing = landing_before(next))) {
            if (std::get<2>(*landing) == 0)
                throw StepFailure("the branch leaves its bounds at once", End::bound);
            next = TorusSegment(corrector_, metric_, last_.state, next)
                       .at_parameter(std::get<0>(*landing), std::get<1>(*landing))
                       .state;
        }
        TorusSolution found{next, corrector_.point_at(next, ExponentEffort::signs)};
        if (last_.differs_from(found) && length > least_telling_thickness)
            throw StepFailure("the stability changes within the first step");
        return found;
    } catch (const StepFailure&) {
        throw;
    } catch (const Failure& failure) {
        throw StepFailure(failure.what());
    }

    /// Whether the series is so near its limit that each further attempt is dear.
    [[nodiscard]] bool is_long() const {
        return 2 * last_.state.series.size() > corrector_.most_modes() ||
               (failures_ > failures_before_more_modes &&
                std::ssize(last_.state.ample_modes) > corrector_.most_modes());
    }

    /// The failed step may have landed in a narrow tongue.
    std::optional<TorusSolution> leap() {
        if (half_.points.size() < 2 || options_.vary.size() > 1) return std::nullopt;
        if (is_long() && !distorting_resonance(last_.state.series, metric_.units())) return std::nullopt;
        for (const double factor : leap_factors) {
            const double length = std::min(factor * stride_, thinning_limit());
            if (length < 1.3 * step_ || landing_before(moved(last_.state, heading_, length))) continue;
            try {
                TorusSolution next = step_by(aimed(length));
                step_ = stride_;
                return next;
            } catch (const StepFailure&) {
                continue;
            }
        }
        return std::nullopt;
    }

    std::optional<End> retreat(const StepFailure& failure, double length) {
        ++failures_;
        unresolved_ += failure.end == End::breakup || is_long() ? 1 : 0;
        step_ = length / (failure.end == End::breakup ? 2.5 : 2);
        const double shortest = half_.points.empty() ? shortest_torus_step / 100 : shortest_torus_step;
        if (failure.end == End::bound) return End::bound;
        if (step_ >= shortest && unresolved_ < most_unresolved) return std::nullopt;
        if (failure.end != End::no_convergence || !is_long()) return give_up(failure);
        return give_up(Unresolved(
            fmt::format("the last has {} modes, and {}", last_.state.series.size(), failure.what())));
    }

    /// One that distorts the last torus, and that the branch is heading for.
    [[nodiscard]] std::optional<Distortion> resonance_ahead() const {
        if (last_.is_thin || options_.vary.size() > 1) return std::nullopt;
        const auto found = distorting_resonance(last_.state.series, metric_.units());
        const bool nears =
            found &&
            last_.state.series.frequency_of(found->mode) * heading_.series.frequency_of(found->mode) < 0;
        return nears ? found : std::nullopt;
    }

    /// Towards the edge of a tongue the square of the resonant mode's frequency falls evenly to 0.
    [[nodiscard]] double way_to_tongue(Harmonic resonance) const {
        return -last_.state.series.frequency_of(resonance) / heading_.series.frequency_of(resonance) / 2;
    }

    End lock_at(Harmonic resonance) {
        half_.warnings.push_back(
            fmt::format("Stopped at {}: the rotation number, {:.6g}, is about to lock at {}:{}, in a tongue "
                        "that could not be stepped over.",
                        free_parameters_at(corrector_.problem(), last_.state.free),
                        last_.point.torus()->rotation_number(),
                        -resonance[0] - corrector_.shear() * resonance[1], resonance[1]));
        return End::locked;
    }

    End give_up(const StepFailure& failure) {
        const std::string place = free_parameters_at(corrector_.problem(), last_.state.free);
        const bool is_defined = failure.end == End::breakup || failure.end == End::no_convergence;
        if (const auto resonance = resonance_ahead();
            resonance && is_defined && way_to_tongue(resonance->mode) < steps_to_tongue * stride_)
            return lock_at(resonance->mode);
        if (failure.end == End::breakup) {
            half_.warnings.push_back(fmt::format(
                "Stopped at {}: the next torus is not smooth enough to be resolved: {}. That happens "
                "before a break-up, but also around a sharp orbit. A larger tolerance may lead further.",
                place, failure.what()));
        } else {
            half_.warnings.push_back(fmt::format("Stopped at {}: {}.", place, failure.what()));
        }
        return failure.end;
    }

    std::optional<End> accept(TorusSolution next) {
        const std::size_t visited = half_.visits.size();
        events_.add(last_, next, half_);
        const auto is_start = [&](const Point& visit) { return same_solution(visit, start_); };
        if (half_.points.size() > 2 &&
            std::ranges::any_of(std::span(half_.visits).subspan(visited), is_start)) {
            half_.points.back() = start_;
            return End::closed;
        }
        metric_.rescale(next.state);
        heading_ = metric_.heading(last_.state, next.state);
        last_ = std::move(next);
        if (failures_ == 0) unresolved_ = std::max(0, unresolved_ - 1);
        failures_ = 0;
        if (options_.progress && !options_.progress(last_.point)) return End::interrupted;
        if (is_leaving_bounds()) return End::bound;
        if (std::ssize(half_.points) >= options_.max_points) return End::max_points;
        return std::nullopt;
    }

    TorusCorrector& corrector_;
    const Options& options_;
    TorusMetric metric_;
    TorusEvents events_;
    const Point& start_;
    TorusSolution last_;
    TorusState heading_;
    double thinnest_;
    double step_;
    double stride_ = 0;   ///< the step that has lately been usual
    int failures_ = 0;    ///< since the last step that succeeded
    int unresolved_ = 0;  ///< steps whose series grew too long, net of those that succeeded at once
    HalfBranch half_;
};

}  // namespace

HalfBranch trace_tori(TorusCorrector& corrector, const TorusSolution& start, const TorusState& heading,
                      std::vector<double> watched) {
    return TorusTracer(corrector, start, heading, std::move(watched)).run();
}

}  // namespace tarry
