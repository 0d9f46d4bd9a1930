#include <tarry/continuation/orbits/form_schedule.hpp>

#include <cmath>

namespace tarry {
namespace {

constexpr int most_skipped = 5;
/// The most by which the coefficient's logarithm may change unseen: a quarter of the way to a simple zero.
constexpr double most_unseen_change = 0.25;
/// It is taken to bend up to this many times more than three samples show.
constexpr double unseen_bend = 4;

}  // namespace

std::optional<double> FormSchedule::foreseen(double length) const {
    if (samples_.size() < 3 || skipped_ == most_skipped) return std::nullopt;
    const auto slope_before = [&](int k) {
        return std::log(samples_[k].coefficient / samples_[k - 1].coefficient) /
               (samples_[k].position - samples_[k - 1].position);
    };
    const auto way_from = [&](int k) { return position_ + length - samples_[k].position; };
    const double straight = slope_before(2) * way_from(2);
    const double bent = (slope_before(2) - slope_before(1)) / (samples_[2].position - samples_[0].position) *
                        way_from(2) * way_from(1);
    if (!(std::abs(straight) + unseen_bend * std::abs(bent) < most_unseen_change)) return std::nullopt;
    return samples_[2].coefficient * std::exp(straight + bent);
}

void FormSchedule::skip(double length) {
    position_ += length;
    ++skipped_;
}

void FormSchedule::record(double length, double coefficient) {
    position_ += length;
    skipped_ = 0;
    if (!samples_.empty() && !(samples_.back().coefficient * coefficient > 0)) samples_.clear();
    if (samples_.size() == 3) samples_.erase(samples_.begin());
    samples_.push_back({position_, coefficient});
}

}  // namespace tarry
