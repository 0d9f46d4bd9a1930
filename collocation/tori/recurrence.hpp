// How the critical directions of a torus come back when its angles do. That tells its bifurcations apart, as
// the argument of a multiplier does those of an orbit.
#pragma once

#include <tarry/collocation/tori/torus_field.hpp>

#include <optional>

namespace tarry {

enum class Recurrence {
    same,      ///< they are functions of the two angles
    reversed,  ///< they change their sign as an angle goes round
    turned     ///< they turn within their plane, with a third frequency
};

/// Some neighbouring normal exponents.
struct ExponentGroup {
    int rank;  ///< so many others are larger
    int count;
    double gap;  ///< to the nearest of the others
};

/// Nothing if a long run does not show it. Channels are measured in `units`. Throws Failure.
std::optional<Recurrence> recurrence_of(const TorusField& field, const TorusSeries& series,
                                        const std::vector<double>& parameters, const Vector& units,
                                        ExponentGroup group);

}  // namespace tarry
