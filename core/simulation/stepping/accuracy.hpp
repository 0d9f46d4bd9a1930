// Weighs a step's errors against each channel's own scale.
#pragma once

#include <tarry/core/simulation/stepping/dormancy.hpp>
#include <tarry/core/simulation/stepping/methods.hpp>

#include <optional>
#include <vector>

namespace tarry::simulation {

/// The error allowed is relative to a channel's present size, so that a population which falls by thirty
/// orders and recovers is still right. It is never less than the rounding error of the channel's rate, as
/// measured in the same step.
class Accuracy {
public:
    Accuracy(const Channels& channels, const SimulationOptions& options);

    /// The largest error, in units of what is allowed.
    double judge(const Step& step, const Attempt& attempt, Dynamics& dynamics);
    /// The error allowed to a channel of this size, with the rounding of the step before if that mattered.
    [[nodiscard]] double allowed(std::size_t channel, double size) const {
        return tolerances_[channel] * scale_of(channel, size, dormancy_.least_scale(channel)) +
               last_noise_[channel] + underflow;
    }
    /// Lowers a channel's tolerance to this for the rest of the run.
    void tighten(std::size_t channel, double tolerance) {
        tolerances_[channel] = std::min(tolerances_[channel], tolerance);
    }
    /// Takes note of a step's end.
    void remember(const Step& next);

    /// The greatest size that each channel has had.
    [[nodiscard]] const std::vector<double>& peaks() const { return peaks_; }
    /// A time at which the solution changed faster than t can resolve, if that has cost accuracy.
    [[nodiscard]] std::optional<double> unresolved_time() const;

private:
    /// A channel that passes through zero keeps its recent size, up to so many times the present one.
    static constexpr double most_remembered = 10;

    struct Worst {
        double ratio = 0;
        std::size_t channel = 0;
    };
    /// The largest error of a channel that went unchecked as it left zero.
    struct Onset {
        double time = -infinity;  ///< at which the channel was last zero
        double error = 0;
        double error_time = 0;
    };

    [[nodiscard]] double scale_of(std::size_t channel, double size, double least) const {
        return std::max(std::clamp(recent_[channel], size, most_remembered * size), least);
    }
    [[nodiscard]] double ratio_of(std::size_t channel, const Step& step, const Attempt& attempt,
                                  double least_scale) const;
    [[nodiscard]] Worst worst_of(const Step& step, const Attempt& attempt) const;
    void measure_rounding(double time, const Step& step, const Attempt& attempt, Dynamics& dynamics,
                          std::vector<double>& noise);
    double ratio_with_rounding(double plain_ratio, const Step& step, const Attempt& attempt,
                               Dynamics& dynamics);
    [[nodiscard]] double brief_width(const Step& step) const;
    double judge_brief(const Step& step, const Attempt& attempt);

    std::vector<double> tolerances_;
    std::vector<double> recent_;
    std::vector<double> peaks_;
    std::vector<Onset> onsets_;
    Dormancy dormancy_;
    double opening_;

    /// What rounding can do to each channel in this attempt. Zero until it has been measured.
    std::vector<double> noise_;
    std::vector<double> middle_noise_;
    std::vector<double> last_noise_;
    std::vector<double> slot_rounding_;
    int steps_until_rounding_ = 0;

    int relaxed_steps_ = 0;  ///< since the last that was far from brief
    std::optional<double> unresolved_;
};

}  // namespace tarry::simulation
