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
struct PreviousStep {
    Spectrum spectrum;  ///< at its start
    std::vector<double> tests;
    double length = 0;
};

/// False if the step may hide crossings that cancel, or holds events that are better taken one by one.
bool is_explained(const Segment& step, const PreviousStep& past);

struct Findings {
    /// In order. On a curve each crossing is there twice, first as an ordinary point.
    std::vector<Solution> solutions;
    std::vector<std::string> doubts;  ///< changes of stability that no bifurcation accounts for
    bool is_tangled = false;  ///< a turn is left over beside crossings, as if some of those had cancelled
};

Findings locate_bifurcations(const Segment& step);

/// Marks the start of a branch as a fold if it is one, since no step would have it inside.
void recognise_fold(const System& system, Monitor& monitor, Solution& start);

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

void sort_along(const Segment& step, std::vector<Solution>& solutions);

}  // namespace tarry
