// Finds the bifurcations and the marks within one step.
//
// The k-th least stable root or multiplier varies continuously along a branch. So when the unstable count
// changes, its margin is a test function for the crossing, of whatever kind and multiplicity.
#pragma once

#include <tarry/continuation/tracing/segment.hpp>

#include <string>
#include <vector>

namespace tarry {

/// The step before the present one.
struct Past {
    Spectrum spectrum;  ///< at its start
    double length = 0;
    double test = std::numeric_limits<double>::quiet_NaN();
};

/// False if the step may hide crossings that cancel, or holds events that are better taken one by one.
bool is_explained(const Segment& step, const Past& past);

struct Findings {
    /// In order. On a curve each crossing is there twice, first as an ordinary point.
    std::vector<Station> stations;
    std::vector<std::string> doubts;  ///< changes of stability that no bifurcation accounts for
    bool is_tangled = false;  ///< a turn is left over beside crossings, as if some of those had cancelled
};

Findings locate_bifurcations(const Segment& step);

/// Marks the start of a branch as a fold if it is one, since no step would have it inside.
void recognise_fold(System& system, Station& start);

/// A curve that stays within this part of a parameter's range from a value runs along that value.
constexpr double along_level = 1e-11;

/// A value of the unknown that is `from_end` places before the last.
struct Level {
    int from_end = 0;
    double value = 0;
    std::optional<std::array<int, 2>> resonance;  ///< that lies at this level, if it is no mere mark
};

/// Where the step meets `level`, after its start. `stations` are those already located within it, which
/// include any turn, so that the unknown runs one way between each and the next.
std::vector<Station> locate_level(const Segment& step, const std::vector<Station>& stations, Level level);

void sort_along(const Segment& step, std::vector<Station>& stations);

}  // namespace tarry
