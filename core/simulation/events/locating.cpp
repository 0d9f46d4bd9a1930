// Other times for a crossing than the one at which the search has found it.
#include <tarry/core/simulation/events/events.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

/// The zero within [0, 1] of the parabola with these values at 0, 1/2 and 1, whose ends differ in sign.
double zero_of_parabola(double first, double middle, double last) {
    const double a = 2 * (first - 2 * middle + last);
    const double b = last - first - a;
    const double root = std::sqrt(b * b - 4 * a * first);
    return -2 * first / (b + std::copysign(root, last));
}

}  // namespace

const Events::Watched* Events::first_out(double time) {
    dynamics_->evaluate_on_step(time, rates_);
    const auto found = std::ranges::find_if(watched_, [](const Watched& watched) {
        const Gauge& gauge = *watched.gauge;
        return gauge.value < gauge.low - watched.below || gauge.value > gauge.high + watched.above;
    });
    return found == watched_.end() ? nullptr : &*found;
}

/// The formulas are those of Humphries, Eremin and Wang.
double Events::approximate(double time, double end, Locating how) {
    const Watched* watched = first_out(time);
    if (watched == nullptr) return time;
    const Gauge& gauge = *watched->gauge;
    const double level = gauge.value < gauge.low ? gauge.low : gauge.high;
    const double start = past_->now();
    const auto miss_at = [&](double fraction) {
        dynamics_->evaluate_on_step(std::lerp(start, end, fraction), rates_);
        return gauge.value - level;
    };
    const double first = miss_at(0);
    const double last = miss_at(1);
    if (!(first * last < 0)) return time;
    double fraction =
        how == Locating::line ? first / (first - last) : zero_of_parabola(first, miss_at(0.5), last);
    if (how == Locating::secant) fraction *= first / (first - miss_at(fraction));
    return fraction > 0 && fraction <= 1 ? std::lerp(start, end, fraction) : time;
}

/// The search ends a few rounding errors late. Over many generations, points that should coincide would drift
/// apart.
double Events::without_drift(double time) {
    const Watched* watched = first_out(time);
    if (watched == nullptr || watched->place == nullptr) return time;
    const Reader::Place& place = *watched->place;
    const double late = place.value - std::nextafter(place.high, infinity);
    const bool is_constant = place.lags.most - place.lags.least <= simultaneous();
    return is_constant && late > 0 && late < simultaneous() / 2 ? std::max(time - late, past_->now()) : time;
}

}  // namespace tarry::simulation
