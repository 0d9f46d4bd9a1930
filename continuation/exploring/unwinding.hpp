// A run as it is seen from a moving frame, or with the turns of its angles taken out.
#pragma once

#include <tarry/continuation/exploring/settling.hpp>

#include <optional>

namespace tarry {

/// Each of these gives the end of the run alone, and nothing if the model leaves it as it is.

/// At each time in the phase in which results give a steady state. So a rotating solution stands still.
std::optional<Simulation> standardised(const Model& model, const Simulation& run);

/// The same with the sine for each angle that goes round. So it repeats if the run does, in whatever frame.
std::optional<Simulation> shape_of(const Model& model, const Simulation& run);

/// The mean rate at which the run rotates or drifts within the window. The model has a symmetry.
double frequency_within(const Model& model, const Simulation& run, Window window);

/// A run that repeats over the window, but for a move and whole turns, as one that repeats.
struct Unwound {
    Model model;  ///< with the frequency of the frame
    std::vector<int> turns;
    std::optional<Simulation> run;
};
Unwound unwound(const Model& model, const Simulation& run, Window window);

/// What each variable gains over the window.
std::vector<double> gains_within(const Simulation& run, Window window);

}  // namespace tarry
