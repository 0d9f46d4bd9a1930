// Weighs a step's errors against each channel's own scale.
#pragma once

#include <tarry/core/simulation/stepping/methods.hpp>

#include <vector>

namespace tarry::simulation {

/// The error allowed is relative to a channel's present size, so that a population which falls by thirty
/// orders and recovers is still right. It is never less than the rounding error of the channel's rate.
class Accuracy {
public:
    Accuracy(const Channels& channels, const SimulationOptions& options);

    /// The largest error, in units of what is allowed.
    double judge(const Step& step, const Attempt& attempt, Dynamics& dynamics);
    /// Takes note of a step's end.
    void remember(const Step& next);

    /// The greatest size that each channel has had.
    [[nodiscard]] const std::vector<double>& peaks() const { return peaks_; }

private:
    [[nodiscard]] double worst_ratio(const Step& step, const Attempt& attempt) const;

    std::vector<double> tolerances_;
    std::vector<double> recent_;
    std::vector<double> peaks_;
    std::vector<double> rate_rounding_;
    std::vector<double> slot_rounding_;
    double duration_;
    int variables_;
    double largest_peak_ = 0;
    int steps_since_rounding_ = 0;
};

}  // namespace tarry::simulation
