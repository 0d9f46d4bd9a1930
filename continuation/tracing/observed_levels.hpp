// Marks on what is no unknown: the period, an extreme, a state or an output.
#pragma once

#include <tarry/continuation/observable.hpp>
#include <tarry/continuation/tracing/segment.hpp>

namespace tarry {

struct ObservedLevel {
    Observable observable;
    double value = 0;

    /// How far the solution lies above the level, and 0 if that is only rounding.
    [[nodiscard]] double height(const Point& point) const;
};

/// The marks where the step meets `level`, after its start. `solutions` are those already located within it.
std::vector<Solution> locate_observed(const Segment& step, const std::vector<Solution>& solutions,
                                      const ObservedLevel& level);

}  // namespace tarry
