// Notices a trough that is deeper than floating-point numbers reach.
#pragma once

#include <tarry/core/simulation/past/dynamics.hpp>

#include <optional>
#include <string>
#include <vector>

namespace tarry::simulation {

/// A variable that decays into underflow does no harm, unless its own equation later makes it grow. It then
/// comes back too early, or never.
class UnderflowWatch {
public:
    UnderflowWatch(const Program& program, Past& past, Dynamics& dynamics);

    /// Called after each step, with the greatest size that each channel has had.
    void update(std::span<const double> peaks) {
        if (--steps_until_check_ <= 0) check(peaks);
    }

    [[nodiscard]] const std::optional<std::string>& warning() const { return warning_; }

private:
    enum class Depth : std::uint8_t { normal, deep, lost };

    void check(std::span<const double> peaks);

    const Program* program_;
    Past* past_;
    Dynamics* dynamics_;
    std::vector<Depth> depths_;
    int steps_until_check_ = 0;
    int close_checks_ = 0;  ///< that are still to come
    std::optional<std::string> warning_;
};

}  // namespace tarry::simulation
