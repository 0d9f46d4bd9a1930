// Judges whether a step is short enough for its two ends to show all that happens within it.
#pragma once

#include <tarry/continuation/tracing/segment.hpp>

namespace tarry {

/// The start of the step before the present one.
struct PreviousStep {
    Spectrum spectrum;
    std::vector<Estimate<double>> tests;
    double length = 0;
};

/// Whether a margin or a test function may pass through zero and back within the step.
bool may_hide_events(const Segment& step, const PreviousStep& past);

}  // namespace tarry
