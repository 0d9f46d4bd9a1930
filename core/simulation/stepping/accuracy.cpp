#include <tarry/core/simulation/stepping/accuracy.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

/// Exponents are averages, which converge far more slowly than this.
constexpr double tangent_tolerance = 1e-6;
/// A channel that passes through zero keeps its recent size, which fades by this much in a step, and counts
/// for at most so many times the present size.
constexpr double fading = 0.9;
constexpr double most_remembered = 10;
/// How much the estimates of error magnify the rounding error of the rates.
constexpr double rounding_gain = 16;
constexpr int steps_between_roundings = 32;
/// A channel that leaves or reaches zero like a high or a broken power of time meets no relative tolerance,
/// however short the step. In a step shorter than this part of the run, its peak is its scale.
constexpr double brief_step = 1e-12;
/// A channel that has never been above this part of the largest has not yet shown its scale.
constexpr double dormant = 1e-30;

}  // namespace

Accuracy::Accuracy(const Channels& channels, const SimulationOptions& options)
    : tolerances_(channels.own(), options.tolerance),
      recent_(channels.all()),
      peaks_(channels.all()),
      rate_rounding_(channels.all()),
      duration_(options.end - options.start),
      variables_(channels.variables) {
    tolerances_.resize(channels.all(), std::max(options.tolerance, tangent_tolerance));
}

double Accuracy::judge(const Step& step, const Attempt& attempt, Dynamics& dynamics) {
    const double ratio = worst_ratio(step, attempt);
    if (ratio <= 1 && ++steps_since_rounding_ < steps_between_roundings) return ratio;
    steps_since_rounding_ = 0;
    // Later in a step that has failed the values may be wild, and their rounding errors with them.
    dynamics.evaluate_on_step(step.start, rate_rounding_);
    dynamics.reader.estimate_rounding(slot_rounding_);
    for (std::size_t k = 0; k < rate_rounding_.size(); ++k) {
        rate_rounding_[k] = slot_rounding_[dynamics.reader.tape().outputs[k]];
    }
    return worst_ratio(step, attempt);
}

double Accuracy::worst_ratio(const Step& step, const Attempt& attempt) const {
    const bool brief = step.width < brief_step * std::max(duration_, std::abs(step.start));
    double worst = 0;
    for (std::size_t k = 0; k < step.channels.size(); ++k) {
        const Polynomial& channel = step.channels[k];
        const double size = std::max(std::abs(channel[0]), std::abs(value_at(channel, 1)));
        if (!std::isfinite(size + attempt.errors[k])) return infinity;
        if (brief && channel[0] == 0) continue;
        double scale = std::clamp(recent_[k], size, most_remembered * size);
        if (brief) scale = std::max(scale, peaks_[k]);
        if (peaks_[k] < dormant * largest_peak_) scale = std::max(scale, dormant * largest_peak_);
        const double allowed = tolerances_[k] * scale + rounding_gain * step.width * rate_rounding_[k];
        worst = std::max(worst, attempt.errors[k] / (allowed + underflow));
    }
    return worst;
}

void Accuracy::remember(const Step& next) {
    for (int k = 0; k < std::ssize(next.channels); ++k) {
        const double size = std::abs(next.channels[k][0]);
        recent_[k] = std::max(fading * recent_[k], size);
        peaks_[k] = std::max(peaks_[k], size);
        if (k < variables_) largest_peak_ = std::max(largest_peak_, size);
    }
}

}  // namespace tarry::simulation
