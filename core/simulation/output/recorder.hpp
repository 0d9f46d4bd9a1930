// Takes the outputs and the section from the steps as they are made, since the past is not kept.
#pragma once

#include <tarry/core/simulation/events/scanner.hpp>
#include <tarry/core/simulation/past/program.hpp>
#include <tarry/core/simulation/past/reader.hpp>

namespace tarry::simulation {

class Recorder {
public:
    Recorder(const Program& program, Past& past, const SimulationOptions& options, Simulation& result);

    /// Records the step from its start until just before `end`.
    void record_step(double end);
    /// Records the present, with which the run ends.
    void record_end(double simultaneous);
    /// Keeps the outputs of an interrupted run few enough to be saved at once, and tells of any thinning.
    void conclude();
    /// Checks the threshold conditions at present, by a quadrature that knows nothing of the accumulators.
    void measure_residuals();
    /// The furthest that the outputs have looked back.
    [[nodiscard]] double longest_lag() const;

private:
    [[nodiscard]] double next_output() const;
    void output(double time);
    [[nodiscard]] bool has_too_many_outputs() const;
    void halve_outputs();
    void check_output(int output, double time);
    /// Once in a run, for the section's condition or what it records.
    void warn_if_undefined(const Reader& reader, int output, double time);
    void find_section_points(double from, double to);

    const Program* program_;
    Past* past_;
    const SimulationOptions* options_;
    Simulation* result_;
    Reader delays_, outputs_, residuals_, condition_, record_;
    Scanner scanner_{1};
    double side_ = 0;  ///< the sign of the section's condition, once it has had one
    std::vector<double> rounding_;
    std::int64_t stride_ = 1;  ///< one output in so many is kept
    std::int64_t steps_ = 0;
    bool warned_ = false;
    bool warned_of_output_ = false;
};

}  // namespace tarry::simulation
