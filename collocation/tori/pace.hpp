// The steps with which the linearised equations are solved along a torus.
#pragma once

#include <tarry/collocation/tori/torus_field.hpp>

namespace tarry {

struct Pace {
    /// A step spans this angle of the fastest mode that matters.
    static constexpr double step_angle = 2;
    /// Stiff terms that feed each other look like fast oscillations, so they shorten a step by at most this.
    static constexpr double most_shortening = 16;

    double step = 0;
    double longest_delay = 0;
    int leg_steps = 0;  ///< between orthonormalisations, as the two functions set it

    /// Growth is sampled once in each leg. A mode that came round in just that time would look slow, and bias
    /// the average of a short run. So the step is shortened a little, to keep the low modes from doing that.
    [[nodiscard]] Pace unaliased(const TorusSeries& series) const;
    /// With a whole number of legs in that time.
    [[nodiscard]] Pace dividing(double time) const;
};

/// Channels are measured in `units`.
Pace pace_for(const TorusField& field, const TorusSeries& series, const std::vector<double>& parameters,
              const Vector& units);

}  // namespace tarry
