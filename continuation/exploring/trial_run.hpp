// One simulation, which goes on until it is clear what it settles on.
#pragma once

#include <tarry/continuation/explore.hpp>
#include <tarry/continuation/exploring/sketch.hpp>
#include <tarry/core/simulation/simulation.hpp>

#include <variant>

namespace tarry {

struct Trial {
    Model model;
    History history;
    double time_unit;            ///< about a period
    std::vector<double> scales;  ///< of the variables
    /// Whether the extremes of the run's latest stretch show an attractor that is known.
    std::function<bool(const Extremes&)> is_known;
    std::function<bool()> may_go_on;
    int cost = 1;  ///< of the equations, against ordinary ones
};

struct KnownAttractor {};
/// It broke off, or took too long to show what it does.
struct Undecided {};
struct RunOnTorus {
    Attractor attractor;
    Simulation run;  ///< its last stretch
};

using TrialOutcome = std::variant<Undecided, KnownAttractor, Point, RunOnTorus, Attractor>;

/// A point is a stable steady state or orbit, computed under `options`.
TrialOutcome outcome_of(const Trial& trial, const Options& options);

}  // namespace tarry
