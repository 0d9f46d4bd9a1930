// The resonances p:q that a torus is near. They show in its series as small divisors.
#pragma once

#include <tarry/collocation/tori/series.hpp>

#include <optional>

namespace tarry {

/// How much resonances would inflate the series if it had this ratio of frequencies. Only comparisons of it
/// mean anything.
double resonance_penalty(const TorusSeries& series, const Vector& units, double ratio);

/// A mode (-p, q) whose frequency is nearly 0.
struct Distortion {
    Harmonic mode;
    /// The ratio by which its harmonics fall, which reaches 1 at the edge of its tongue.
    double ratio;
};

/// That by which the angles are most distorted, if any is by much.
std::optional<Distortion> distorting_resonance(const TorusSeries& series, const Vector& units);

/// The directions in which the largest modes lie, each as its least mode.
Harmonics leading_directions(const TorusSeries& series, const Vector& units);
/// The series without the multiples of a mode. If that vanishes, the torus is an orbit.
TorusSeries across(TorusSeries series, Harmonic direction);

}  // namespace tarry
