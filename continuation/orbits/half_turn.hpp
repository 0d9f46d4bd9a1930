// Carries a torus curve through the angle pi, where the orbit has a symmetry that shifts time.
//
// The critical multipliers are then the squares of those over half a period, and meet at -1 where these are
// i and -i. They keep two modes, and part again along the unit circle. No period doubling is born there.
#pragma once

#include <tarry/continuation/orbits/periodic_system.hpp>

namespace tarry {

class HalfTurn {
public:
    /// An orbit on the far side, the angle there, and the way to it.
    struct Beyond {
        Vector orbit;
        double angle;
        Vector outward;
    };

    /// The curve has advanced to this orbit.
    void accept(const Vector& orbit, double cosine);
    /// For an orbit with the multiplier -1 at which the curve has arrived. Nothing if the curve ends there.
    [[nodiscard]] std::optional<Beyond> beyond(PeriodicSystem& base, const Vector& orbit) const;

private:
    /// The last parameters that were well before it, and how far their angle was from pi.
    Vector parameters_;
    double gap_ = 0;
};

}  // namespace tarry
