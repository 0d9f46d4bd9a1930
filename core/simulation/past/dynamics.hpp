// The right-hand side, as the methods see it.
#pragma once

#include <tarry/core/simulation/past/jacobian.hpp>

#include <optional>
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
    /// The fused tape points into the reader.
    Dynamics(const Dynamics&) = delete;
    Dynamics& operator=(const Dynamics&) = delete;

    /// Leaves in the reader's first outputs the rates for `state`. False if one is not finite, and only then
    /// are all of the reader's slots up to date.
    bool evaluate(double time) {
        reader.run(fused_, time);
        return conclude();
    }
    /// With the state that the step's polynomials have there, which is free of the rounding error in the
    /// time.
    bool evaluate_at_fraction(double fraction, std::span<double> rates);
    /// With their state at `time`.
    bool evaluate_at_time(double time);
    /// The same, but this one fills every slot of the reader.
    bool evaluate_on_step(double time, std::span<double> rates);

    /// Whether the tape has no loops and no speeds to take note of, so that a method may run it by itself.
    [[nodiscard]] bool is_plain() const { return reader.tape().loops == 0 && speeds.empty(); }

    /// In the last evaluation.
    [[nodiscard]] double guard(std::size_t index) const { return *guard_values_[index]; }
    /// A method that runs the tape by itself takes note of the guards in the reader, or in its lanes.
    void note_guards() {
        for (std::size_t k = 0; k < guards.size(); ++k) guards[k].include(guard(k));
    }
    template <class Tape>
    void note_guards(const Tape& lanes) {
        for (std::size_t output = program_->first_guard(); Extent & extent : guards) {
            extent.include(lanes[output].minCoeff());
            extent.include(lanes[output++].maxCoeff());
        }
    }

    /// Compiled when it is first asked for. None if the model is too large to have one.
    Jacobian* jacobian();

    /// Why the last evaluation failed.
    [[nodiscard]] Stop explain_failure() const;
    /// Says that the speed of a threshold is not positive.
    [[nodiscard]] Stop stalled(int threshold) const;

    Reader reader;
    std::vector<double> state;   ///< of each channel; it is never resized
    std::vector<Extent> speeds;  ///< since they were last cleared
    std::vector<Extent> guards;  ///< likewise
    /// Of each variable: a change by this part of its size reaches no thin layer that has been met.
    std::vector<double> finest_parts;
    std::int64_t evaluations = 0;
    /// Lanes make evaluations cheaper, so that these many are left out of the work.
    std::int64_t spared = 0;
    [[nodiscard]] std::int64_t work() const { return evaluations - spared; }

private:
    bool conclude() {
        ++evaluations;
        return inspect() || recover();
    }
    /// Takes note of the speeds and the guards, and tells whether the rates are finite.
    bool inspect() {
        for (int k = 0; k < program_->thresholds; ++k) speeds[k].include(reader[program_->speed(k)]);
        note_guards();
        for (const double* rate : rates_) {
            if (!std::isfinite(*rate)) return false;
        }
        return true;
    }
    bool recover();
    void take_state(double fraction);
    void copy_rates(std::span<double> rates) const;

    const Program* program_;
    Past* past_;
    FusedTape fused_;
    std::vector<const double*> rates_;
    std::vector<const double*> guard_values_;
    double tolerance_;
    std::optional<Jacobian> jacobian_;
    bool is_too_large_ = false;
};

/// The relative error allowed to an integral with a kernel.
double quadrature_tolerance(const SimulationOptions& options);

}  // namespace tarry::simulation
