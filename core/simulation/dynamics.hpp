// The right-hand side, as the methods see it.
#pragma once

#include <tarry/core/simulation/program.hpp>
#include <tarry/core/simulation/reader.hpp>

#include <span>
#include <string>
#include <vector>

namespace tarry::simulation {

/// When a rate overflows, a variable beyond this is the cause.
constexpr double huge = 1e100;

/// Why a run cannot go on.
struct Stop {
    SimulationEnd end = SimulationEnd::finished;
    std::string cause;
};

class Dynamics {
public:
    Dynamics(const Program& program, Past& past, const SimulationOptions& options);

    /// False if a rate is not finite.
    bool evaluate(double time, std::span<const double> state, std::span<double> rates) {
        ++evaluations;
        reader.run(time, state.data());
        return collect(rates) || recover(time, state, rates);
    }
    /// With the state that the step's polynomials have at `time`.
    bool evaluate_on_step(double time, std::span<double> rates) {
        return evaluate_on_step(time, (time - past_->now()) / past_->step.width, rates);
    }
    /// The same, but the state is free of the rounding error in the time.
    bool evaluate_at_fraction(double fraction, std::span<double> rates) {
        return evaluate_on_step(past_->now() + fraction * past_->step.width, fraction, rates);
    }

    /// Why the last evaluation failed.
    [[nodiscard]] Stop explain_failure() const;
    /// Says that the speed of a threshold is not positive.
    [[nodiscard]] Stop stalled(int threshold) const;

    Reader reader;
    std::vector<Extent> speeds;  ///< since they were last cleared
    std::int64_t evaluations = 0;

private:
    bool evaluate_on_step(double time, double fraction, std::span<double> rates);
    bool collect(std::span<double> rates) {
        bool finite = true;
        for (int channel = 0; channel < std::ssize(rates); ++channel) {
            rates[channel] = reader[channel];
            finite &= std::isfinite(rates[channel]);
        }
        for (int k = 0; k < program_->thresholds; ++k) speeds[k].include(reader[program_->speed(k)]);
        return finite;
    }
    bool recover(double time, std::span<const double> state, std::span<double> rates);

    const Program* program_;
    Past* past_;
    std::vector<double> state_;
};

/// The relative error allowed to an integral with a kernel.
double quadrature_tolerance(const SimulationOptions& options);

}  // namespace tarry::simulation
