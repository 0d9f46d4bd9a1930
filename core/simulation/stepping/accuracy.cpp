#include <tarry/core/simulation/stepping/accuracy.hpp>
#include <tarry/core/simulation/stepping/stage_solver.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

/// Exponents are averages, which converge far more slowly than this.
constexpr double tangent_tolerance = 1e-6;
/// A channel's recent size fades by this much in a step.
constexpr double fading = 0.9;
/// How much the estimates of error magnify the rounding error of the rates.
constexpr double rounding_gain = 16;
/// Rounding counts for at most so many times what it is in the middle of the step.
constexpr double rounding_spread = 8;
/// Rounding is measured in a step that would fail without it, and otherwise once in so many. If it lowers
/// the error by this factor, it is measured in the next step too.
constexpr int steps_between_roundings = 64;
constexpr double rounding_matters = 2;
/// A channel that leaves or reaches zero like a high or a broken power of time meets no relative tolerance,
/// however short the step. So the tolerance is relaxed in a step of less than this part of t.
constexpr double brief_step = 1e-12;
/// Such a singular point has been passed after so many brief widths, and so many relaxed steps.
constexpr double singular_widths = 1e3;
constexpr int most_relaxed_steps = 12;

}  // namespace

Accuracy::Accuracy(const Channels& channels, const SimulationOptions& options)
    : tolerances_(channels.own(), options.tolerance),
      recent_(channels.all()),
      peaks_(channels.all()),
      onsets_(channels.all()),
      dormancy_(channels),
      opening_(opening_span(options)),
      noise_(channels.all()),
      middle_noise_(channels.all()),
      last_noise_(channels.all()) {
    tolerances_.resize(channels.all(), std::max(options.tolerance, tangent_tolerance));
}

double Accuracy::judge(const Step& step, const Attempt& attempt, Dynamics& dynamics) {
    Worst worst = worst_of(step, attempt);
    if (worst.ratio > 0 && dormancy_.is_dormant(worst.channel)) {
        dormancy_.renew(peaks_, dynamics);
        worst = worst_of(step, attempt);
    }
    const bool brief = step.width < brief_width(step);
    if (worst.ratio <= 1 && !brief && --steps_until_rounding_ > 0) return worst.ratio;
    double ratio = ratio_with_rounding(worst.ratio, step, attempt, dynamics);
    steps_until_rounding_ = rounding_matters * ratio < worst.ratio ? 0 : steps_between_roundings;
    if (brief) ratio = judge_brief(step, attempt);
    if (steps_until_rounding_ > 0 || attempt.solver == nullptr) std::ranges::fill(noise_, 0);
    std::swap(noise_, last_noise_);
    std::ranges::fill(noise_, 0);
    return ratio;
}

void Accuracy::measure_rounding(double time, const Step& step, const Attempt& attempt, Dynamics& dynamics,
                                std::vector<double>& noise) {
    dynamics.evaluate_on_step(time, noise);
    dynamics.reader.estimate_rounding(slot_rounding_);
    const double gain = attempt.solver != nullptr ? rounding_gain : rounding_gain * step.width;
    for (std::size_t k = 0; k < noise.size(); ++k)
        noise[k] = gain * slot_rounding_[dynamics.reader.tape().outputs[k]];
    if (attempt.solver != nullptr) attempt.solver->spread(noise);
}

/// It is that at the start, since later in a step that has failed the values may be wild, and their rounding
/// errors with them. But a step may start in a thin layer, whose rounding is no excuse for the rest.
double Accuracy::ratio_with_rounding(double plain_ratio, const Step& step, const Attempt& attempt,
                                     Dynamics& dynamics) {
    measure_rounding(step.start, step, attempt, dynamics, noise_);
    const double ratio = worst_of(step, attempt).ratio;
    if (ratio > 1 || plain_ratio <= 1) return ratio;
    measure_rounding(step.start + step.width / 2, step, attempt, dynamics, middle_noise_);
    for (std::size_t k = 0; k < noise_.size(); ++k)
        noise_[k] = std::min(noise_[k], rounding_spread * middle_noise_[k]);
    return worst_of(step, attempt).ratio;
}

inline double Accuracy::ratio_of(std::size_t channel, const Step& step, const Attempt& attempt,
                                 double least_scale) const {
    const Polynomial& polynomial = step.channels[channel];
    const double size = std::max(std::abs(polynomial[0]), std::abs(value_at(polynomial, 1)));
    if (!std::isfinite(size + attempt.errors[channel])) return infinity;
    const double scale = scale_of(channel, size, least_scale);
    return attempt.errors[channel] / (tolerances_[channel] * scale + noise_[channel] + underflow);
}

Accuracy::Worst Accuracy::worst_of(const Step& step, const Attempt& attempt) const {
    Worst worst;
    for (std::size_t k = 0; k < step.channels.size(); ++k) {
        const double ratio = ratio_of(k, step, attempt, dormancy_.least_scale(k));
        if (ratio > worst.ratio) worst = {ratio, k};
    }
    return worst;
}

double Accuracy::brief_width(const Step& step) const {
    return brief_step * std::max(std::abs(step.start), epsilon * opening_);
}

/// A channel that has just left zero goes unchecked, and any other is judged against its peak. Both are
/// noted, so that the run can tell later whether they did harm.
double Accuracy::judge_brief(const Step& step, const Attempt& attempt) {
    const double lately = step.start - singular_widths * brief_width(step);
    // An iteration may leave such a trace in a channel that should still be at zero.
    const double least_peak = Dormancy::dormant_part * std::ranges::max(peaks_);
    double worst = 0;
    bool relaxed = false;
    for (std::size_t k = 0; k < step.channels.size(); ++k) {
        const double strict = ratio_of(k, step, attempt, dormancy_.least_scale(k));
        if (onsets_[k].time > lately && std::isfinite(attempt.errors[k] + rise(step.channels[k]))) continue;
        worst =
            std::max(worst, std::min(strict, ratio_of(k, step, attempt, std::max(peaks_[k], least_peak))));
        relaxed |= strict > 1;
    }
    if (worst > 1) return worst;
    for (std::size_t k = 0; k < step.channels.size(); ++k) {
        Onset& onset = onsets_[k];
        const bool unchecked =
            onset.time > lately && ratio_of(k, step, attempt, dormancy_.least_scale(k)) > 1;
        if (unchecked && attempt.errors[k] > onset.error) onset = {onset.time, attempt.errors[k], step.start};
    }
    if (relaxed && ++relaxed_steps_ > most_relaxed_steps && !unresolved_) unresolved_ = step.start;
    return worst;
}

void Accuracy::remember(const Step& next) {
    for (int k = 0; k < std::ssize(next.channels); ++k) {
        const double size = std::abs(next.channels[k][0]);
        recent_[k] = std::max(fading * recent_[k], size);
        peaks_[k] = std::max(peaks_[k], size);
        if (size == 0) onsets_[k].time = next.start;
    }
    dormancy_.note(peaks_);
    if (relaxed_steps_ > 0 && next.width > singular_widths * brief_width(next)) relaxed_steps_ = 0;
}

std::optional<double> Accuracy::unresolved_time() const {
    for (std::size_t k = 0; k < onsets_.size(); ++k) {
        if (onsets_[k].error > most_remembered * tolerances_[k] * peaks_[k]) return onsets_[k].error_time;
    }
    return unresolved_;
}

}  // namespace tarry::simulation
