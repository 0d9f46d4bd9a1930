// Integrals with kernels, by adaptive Gauss quadrature between the kinks of the integrand.
#include <tarry/core/simulation/past/reader.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
/// Times and comparisons in an integrand are nearly always linear in its variable, so two samples tell where
/// they meet breaking points and zero. If they are not, the cuts do no harm and halving does the work.
void Reader::cut_at_kinks(double low, double high, const Integrand& body) {
    const auto each_gauge = [&](auto visit) {
        for (const Place& place : places) {
            if (place.in_integral) visit(place.value, true);
        }
        for (const Switch& comparison : switches) {
            if (comparison.in_integral && comparison.pieces == nullptr) visit(comparison.value, false);
        }
    };
    // A kink at a limit comes out a hair within, and would leave a panel of nothing but rounding errors.
    const double sliver =
        64 * epsilon * std::max({std::abs(low), std::abs(high), std::abs(time_)}) / std::abs(high - low);
    const std::size_t begin = cuts_.size();
    body(std::lerp(low, high, 0.25));
    each_gauge([&](double value, bool /*is_time*/) { cuts_.push_back(value); });
    const std::size_t end = cuts_.size();
    body(std::lerp(low, high, 0.75));
    std::size_t sample = begin;
    each_gauge([&](double value, bool is_time) {
        const double range = 2 * (value - cuts_[sample++]);
        const double first = value - 0.75 * range;
        const auto cut = [&](double level) {
            const double fraction = (level - first) / range;
            if (fraction > sliver && fraction < 1 - sliver) cuts_.push_back(fraction);
        };
        if (!is_time) return cut(0);
        const auto [after, until] = std::minmax({first, first + range});
        // The history's breaking points are known only once it has been read.
        if (after < past_->start()) past_->read(0, after);
        for (const BreakingPoint& point : past_->breaking_points_within(after, until)) cut(point.time);
    });
    const auto at = [&](std::size_t index) { return cuts_.begin() + static_cast<std::ptrdiff_t>(index); };
    cuts_.erase(at(begin), at(end));
    cuts_.insert(cuts_.end(), {0.0, 1.0});
    std::sort(at(begin), cuts_.end());
    cuts_.erase(std::unique(at(begin), cuts_.end()), cuts_.end());
}

double Reader::quadrature(double low, double high, const Integrand& body) {
    if (low == high) return 0;
    const std::size_t first = cuts_.size();
    cut_at_kinks(low, high, body);
    const std::size_t pieces = cuts_.size() - first - 1;
    if (!gauss_) gauss_.emplace(tolerance_);
    const auto [value, is_rough] = gauss_->integrate(
        pieces, [&](std::size_t cut) { return std::lerp(low, high, cuts_[first + cut]); }, body);
    cuts_.resize(first);
    inexact |= is_rough;
    return value;
}

}  // namespace tarry::simulation
