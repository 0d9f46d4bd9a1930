// Lyapunov exponents, from tangent vectors that are solved for as further channels.
#pragma once

#include <tarry/core/simulation/events/events.hpp>

#include <vector>

namespace tarry::simulation {

/// A tangent vector is a function over the longest delay. They are made orthonormal again and again, and the
/// exponents are the mean rates at which they grow in between.
class Lyapunov {
public:
    Lyapunov(const Program& program, Past& past, const SimulationOptions& options);

    /// Called after each step. True if the tangent vectors have been changed.
    bool update(double longest_delay, std::span<const double> scales, bool is_last);
    /// Where the rates jump, a neighbouring solution meets the jump earlier or later, and so the tangent
    /// vectors jump.
    void cross(const Crossing& crossing);

    /// Falling; none if the run was too short, or if the vectors are not independent.
    [[nodiscard]] std::vector<double> exponents() const;

private:
    void seed(double window);
    /// The logarithm of each vector's growth.
    std::vector<double> orthonormalise(double window);

    const Program* program_;
    Past* past_;
    Reader gauge_changes_;
    double transient_end_;
    std::vector<double> weights_;  ///< of the variables in the norm; empty until the vectors are seeded
    std::vector<double> growth_;
    double averaged_since_ = infinity;
    double last_time_ = 0;
    int steps_ = 0;  ///< since then
};

}  // namespace tarry::simulation
