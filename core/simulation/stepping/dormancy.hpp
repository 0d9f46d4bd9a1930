// A least scale for the variables that start at zero and have hardly left it.
#pragma once

#include <tarry/core/simulation/past/dynamics.hpp>

#include <span>
#include <vector>

namespace tarry::simulation {

/// Far down a chain, a channel leaves zero like a high power of time. Relative accuracy there would cost
/// thousands of steps, for errors that the channel's growth soon dilutes. So it is dormant until it first
/// reaches a tiny part of the size at which its sources would hold it. That size is in the channel's own
/// units.
class Dormancy {
public:
    static constexpr double dormant_part = 1e-30;

    explicit Dormancy(const Channels& channels);

    /// Wakes the channels that have grown. The first call sees the initial values.
    void note(std::span<const double> peaks);
    /// Finds the least scales anew, from the Jacobian at the step's start.
    void renew(std::span<const double> peaks, Dynamics& dynamics);

    [[nodiscard]] bool is_dormant(std::size_t channel) const { return dormant_[channel]; }
    /// Zero for a channel that is awake.
    [[nodiscard]] double least_scale(std::size_t channel) const { return least_scales_[channel]; }

private:
    void wake(int channel);
    /// The size at which each channel would be held, or its peak if that is greater.
    [[nodiscard]] std::vector<double> held_sizes(std::span<const double> peaks,
                                                 const Jacobian& jacobian) const;

    int variables_;
    int own_;
    double ceiling_ = 0;  ///< of every least scale
    std::vector<bool> dormant_;
    std::vector<bool> started_at_zero_;
    std::vector<int> awake_;  ///< in the order of waking
    std::vector<double> least_scales_;
};

}  // namespace tarry::simulation
