// A model and the expressions among a run's options, compiled to tapes.
#pragma once

#include <tarry/core/expression/tape.hpp>
#include <tarry/core/simulation/past/guards.hpp>
#include <tarry/core/simulation/past/past.hpp>
#include <tarry/core/simulation/simulation.hpp>

#include <map>
#include <string>
#include <vector>

namespace tarry::simulation {

struct CompiledJump {
    double time = 0;
    std::vector<int> channels;
    Tape values;  ///< for each of those
};

/// A jump that the state triggers.
struct CompiledTrigger {
    std::string text;
    int direction = 0;
    CompiledJump jump;
};

struct Program {
    /// The options have been checked.
    Program(const Model& model, const SimulationOptions& options);

    Graph graph;
    Channels channels;
    std::vector<double> parameters;
    std::vector<std::string> named_delays;
    int thresholds = 0;
    /// For each channel 1, or 0 if it is algebraic. Its "rate" is then the residual of its equation.
    std::vector<double> mass;
    bool has_algebraic = false;
    bool is_neutral = false;
    /// For each place of the rates, by how many orders a breaking point is smoother once it has passed.
    std::vector<int> smoothing;
    std::vector<Guard> guards;

    /// Outputs: the rate of each channel, each threshold's speed, what kernels read at their limits, and each
    /// guard.
    Tape rates;
    Tape history;                    ///< if it is given by expressions
    std::vector<Tape> accumulators;  ///< the rate of each
    Tape delays;                     ///< the named ones
    Tape outputs;
    Tape memories;  ///< the integrals that they start from
    Tape tails;     ///< as in Equations
    Tape speeds;
    Tape residuals;  ///< of each threshold condition, relative to its distance, by quadrature
    Tape section_condition;
    Tape section_record;
    std::vector<CompiledJump> jumps;  ///< by rising time
    std::vector<CompiledTrigger> triggers;
    Tape conditions;       ///< of each trigger
    Tape condition_rates;  ///< their derivatives in time

    /// How the quantities that can switch the equations change along each tangent vector.
    Tape gauge_changes;
    /// For the node of a place's time or of a comparison, its first output there.
    std::map<NodeId, int> gauge_outputs;

    /// Whether breaking points may never smooth out.
    [[nodiscard]] bool has_lasting_points() const { return has_algebraic || is_neutral; }
    [[nodiscard]] int speed(int threshold) const { return channels.all() + threshold; }
    [[nodiscard]] int first_guard() const { return static_cast<int>(rates.outputs.size() - guards.size()); }
};

}  // namespace tarry::simulation
