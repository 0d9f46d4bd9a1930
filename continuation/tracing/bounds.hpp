// The limits within which a branch is followed.
#pragma once

#include <tarry/continuation/tracing/system.hpp>

#include <limits>
#include <string>
#include <vector>

namespace tarry {

/// Limits on one unknown.
struct Bound {
    std::string name;
    Slot unknown;
    double low = 0;
    double high = 0;
    End end = End::bound;
    double max_step = std::numeric_limits<double>::infinity();
    double max_relative_step = std::numeric_limits<double>::infinity();

    [[nodiscard]] double max_step_from(const Vector& x) const {
        return std::isinf(max_relative_step)
                   ? max_step
                   : std::min(max_step, max_relative_step * std::abs(unknown.of(x)));
    }
};

/// The first bound on the straight way from one point to another.
struct Landing {
    const Bound* bound;
    double value;
    double share;  ///< of the way
};

std::optional<Landing> first_landing(const System& system, const std::vector<Bound>& bounds,
                                     const Vector& start, const Vector& end);

}  // namespace tarry
