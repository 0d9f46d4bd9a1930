#include <tarry/collocation/pieces.hpp>
#include <tarry/continuation/orbits/orbit_monitor.hpp>
#include <tarry/continuation/orbits/steering.hpp>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

/// Steering is tried only where perturbations pass through so many decades more than they keep.
constexpr int steered_decades = 3;
/// And where the mode's equations leave the multiplier off by more than this.
constexpr double least_miss = 1e-5;
/// A step is short if it moves the period and the parameters by less than this, in the metric.
constexpr double short_step = 2e-3;
constexpr int steps_before_change = 8;
/// In the metric.
constexpr double steering_probe = 1e-6;

}  // namespace

void Steering::accept(const Vector& x) {
    const int scalars = system_.layout().scalars();
    const Vector earlier = std::exchange(last_parameters_, x.tail(scalars));
    if (earlier.size() == 0) return;
    const double moved =
        (last_parameters_ - earlier).cwiseProduct(system_.scales().weights.tail(scalars).cwiseSqrt()).norm();
    short_steps_ = moved < short_step ? short_steps_ + 1 : 0;
}

bool Steering::reconsider(const Vector& x) {
    const bool crawls = std::exchange(has_stalled_, false) || short_steps_ >= steps_before_change;
    if (!crawls && !is_on_) return false;
    if (crawls) short_steps_ = 0;
    system_.linearised(x);
    ForwardSolver* const forward = system_.prepared_solver();
    if (forward == nullptr) return false;
    const int decades =
        Pieces(*forward, at_nodes(system_.local_scales_of(x).values, system_.mesh().degree()), 10).count() -
        1;

    const std::vector<int> earlier = std::exchange(cuts_, {});
    measure(x);
    const double kept = std::log10(std::max(1.0, std::abs(multipliers_.values.at(0))));
    const bool was_on = is_on_;
    is_on_ =
        is_on_ != crawls && decades - kept >= steered_decades && (was_on || std::abs(miss_) > least_miss);
    return is_on_ != was_on || (is_on_ && cuts_ != earlier);
}

void Steering::measure(const Vector& x) {
    multipliers_ = multipliers_at(system_, x, multipliers_, 0, cuts_);
    cuts_ = multipliers_.cuts;
    const auto distance = [&](Complex value) { return std::abs(std::log(value * critical_)); };
    miss_ = std::log(std::abs(std::ranges::min(multipliers_.values, {}, distance)));
    measured_at_ = x;
}

double Steering::miss(const Vector& x) {
    if (measured_at_.size() != x.size() || measured_at_ != x) measure(x);
    return miss_;
}

double Steering::slope(const Vector& x, const Vector& direction) {
    const double step = steering_probe / system_.norm(direction);
    return std::isfinite(step) ? change_over(x, step * direction) / step : 0;
}

double Steering::change_over(const Vector& x, const Vector& correction) {
    if (correction.isZero(0)) return 0;
    const double here = miss(x);
    const double there = miss(x + correction);
    measured_at_ = x;
    miss_ = here;
    return there - here;
}

}  // namespace tarry
