#include <tarry/core/simulation/stepping/dormancy.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {

Dormancy::Dormancy(const Channels& channels)
    : variables_(channels.variables),
      own_(channels.own()),
      dormant_(own_, true),
      least_scales_(channels.all()) {
    dormant_.resize(channels.all(), false);
}

void Dormancy::wake(int channel) {
    dormant_[channel] = false;
    least_scales_[channel] = 0;
    awake_.push_back(channel);
}

void Dormancy::note(std::span<const double> peaks) {
    const auto before = std::ssize(awake_);
    if (before == own_) return;
    const bool is_start = started_at_zero_.empty();
    ceiling_ = dormant_part * std::ranges::max(peaks.first(variables_));
    for (int k = 0; k < own_; ++k) {
        if (dormant_[k] && peaks[k] > (is_start ? 0 : ceiling_)) wake(k);
    }
    std::stable_sort(awake_.begin() + before, awake_.end(),
                     [&](int a, int b) { return peaks[a] > peaks[b]; });
    if (is_start) started_at_zero_ = dormant_;
}

/// A source of size s and coefficient c holds a channel at c s / r, where r is the faster of their own rates.
/// Sizes spread breadth first from each channel that is awake.
std::vector<double> Dormancy::held_sizes(std::span<const double> peaks, const Jacobian& jacobian) const {
    const std::vector<double> own_rates = jacobian.self_couplings();
    std::vector<Jacobian::Term> links;
    std::ranges::copy_if(jacobian.terms, std::back_inserter(links), [&](const Jacobian::Term& term) {
        return started_at_zero_[term.row] && own_rates[term.row] <= 0;
    });
    std::ranges::stable_sort(links, {}, &Jacobian::Term::column);

    std::vector<double> sizes(own_);
    std::vector<int> reached;
    for (const int origin : awake_) {
        if (sizes[origin] > 0) continue;
        sizes[origin] = peaks[origin];
        reached = {origin};
        for (std::size_t next = 0; next < reached.size(); ++next) {
            for (const auto& link :
                 std::ranges::equal_range(links, reached[next], {}, &Jacobian::Term::column)) {
                const double rate = std::max(-own_rates[link.row], std::abs(own_rates[link.column]));
                const double size = rate > 0 ? std::abs(link.value) / rate * sizes[link.column] : 0;
                if (sizes[link.row] > 0 || size == 0) continue;
                sizes[link.row] = std::max(size, peaks[link.row]);
                reached.push_back(link.row);
            }
        }
    }
    return sizes;
}

void Dormancy::renew(std::span<const double> peaks, Dynamics& dynamics) {
    Jacobian* const jacobian = awake_.empty() ? nullptr : dynamics.jacobian();
    if (jacobian == nullptr) return;
    jacobian->evaluate(0);
    const std::vector<double> sizes = held_sizes(peaks, *jacobian);
    for (int k = 0; k < own_; ++k) {
        if (!dormant_[k]) continue;
        least_scales_[k] = std::min(dormant_part * sizes[k], ceiling_);
        if (peaks[k] > least_scales_[k]) wake(k);
    }
}

}  // namespace tarry::simulation
