// Tells why the steps have become too short, before the run can hang.
#pragma once

#include <tarry/core/simulation/past/dynamics.hpp>

#include <optional>

namespace tarry::simulation {

class Diagnosis {
public:
    Diagnosis(const Program& program, Past& past, Dynamics& dynamics, const SimulationOptions& options);

    /// For a step that time can no longer resolve. `peaks` holds the greatest size of each channel, and
    /// `finite` says whether the rates in the last attempt were.
    [[nodiscard]] Stop collapse(std::span<const double> rates, std::span<const double> peaks,
                                bool finite) const;
    /// Called after each step. Stops a run that would take too long, and warns of one that is only slow.
    std::optional<Stop> check_pace(std::span<const double> rates, std::span<const double> peaks,
                                   bool is_implicit, Simulation& result);

private:
    const Program* program_;
    Past* past_;
    Dynamics* dynamics_;
    double end_;
    bool is_explicit_;  ///< by request, unless it is implicit
    double last_check_;
    int steps_ = 0;  ///< since then
    double last_width_ = 0;
    std::size_t last_points_ = 0;
    int hopeless_checks_ = 0;
    bool warned_ = false;
};

}  // namespace tarry::simulation
