// Carries a curve of folds of asymmetric orbits over the symmetric orbit at which it turns into its mirror
// image. A curve of pitchforks crosses there, and solves the same equations. Near it the tangent is lost in
// its error, and ordinary steps would stall or stray onto that curve.
#pragma once

#include <tarry/continuation/orbits/periodic_system.hpp>

#include <limits>

namespace tarry {

class MirrorPass {
public:
    /// The mirror image of x, if the `curve` is about to turn into it. To be asked at each of its points.
    std::optional<Corner> ahead(System& curve, PeriodicSystem& base, const Vector& x, const Vector& tangent);

    /// Keeps the next point from coming too near for that.
    [[nodiscard]] double step_limit() const;

private:
    /// At the last point: the period and the parameters, their speed in the metric, and the way to where
    /// they stand still.
    Vector scalars_;
    double speed_ = 0;
    double way_ = std::numeric_limits<double>::infinity();
};

}  // namespace tarry
