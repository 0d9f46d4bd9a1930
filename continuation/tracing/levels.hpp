// Where a step passes a given value of one unknown: marks and resonances.
#pragma once

#include <tarry/continuation/tracing/segment.hpp>

#include <array>
#include <optional>
#include <vector>

namespace tarry {

/// A curve that stays within this part of a parameter's range from a value runs along that value.
constexpr double along_level = 1e-11;

/// A value of one unknown.
struct Level {
    Slot unknown;
    double value = 0;
    std::optional<std::array<int, 2>> resonance;  ///< that lies at this level, if it is no mere mark
};

/// Where the step meets `level`, after its start. `solutions` are those already located within it, which
/// include any turn, so that the unknown runs one way between each and the next.
std::vector<Solution> locate_level(const Segment& step, const std::vector<Solution>& solutions, Level level);

/// For each of the `watched` parameter values that the step passes near, a level that it crosses there.
std::vector<Level> levels_near(const Segment& segment, const std::vector<Vector>& watched);

/// The point as a mark, or as that resonance. It keeps what its curve says of it.
Point marked(Point point, const std::optional<std::array<int, 2>>& resonance = std::nullopt);

}  // namespace tarry
