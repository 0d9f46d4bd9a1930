// Solves for the algebraic variables at one time: at the start, and wherever they may jump.
#pragma once

#include <tarry/core/algebra/sparse_lu.hpp>
#include <tarry/core/simulation/past/dynamics.hpp>

#include <optional>

namespace tarry::simulation {

class Constraints {
public:
    /// The variable that has moved furthest for its size.
    struct Change {
        int channel = 0;
        double before = 0;
        double after = 0;

        /// As a part of the greater value.
        [[nodiscard]] double part() const;
    };

    Constraints(const Program& program, Past& past, Dynamics& dynamics, const SimulationOptions& options);

    /// Makes the past's step, which holds the present state, fit the constraints. A variable that does so
    /// within the tolerance is left as it is, so that it stays continuous.
    std::optional<Stop> solve();
    /// In the last solve, if there was one.
    [[nodiscard]] const std::optional<Change>& change() const { return change_; }

    /// Says so if the constraints have all but lost their hold on a variable since they were first solved.
    std::optional<Stop> singularity();

private:
    double& value(std::size_t index) { return past_->step.channels[channels_[index]][0]; }
    bool factor();
    /// Newton's correction, with the factors at hand. False if it is not finite.
    bool find_correction(std::vector<double>& correction);
    /// The largest, in units of what is allowed.
    double size_of(const std::vector<double>& correction, const std::vector<double>& sizes) const;
    void measure_noise();
    bool iterate();
    /// How far each variable moves for a change of the equations by 1.
    std::vector<double> sensitivities();

    const Program* program_;
    Past* past_;
    Dynamics* dynamics_;
    double tolerance_;
    std::vector<int> channels_;  ///< the algebraic ones
    std::vector<int> indices_;   ///< of each channel among those, or -1
    std::vector<double> rates_;
    std::vector<double> weights_;  ///< of the rows
    std::vector<double> noise_;    ///< what rounding can do to each variable
    std::vector<double> first_sensitivities_;
    SparseLu<double> factors_;
    std::optional<Change> change_;
};

}  // namespace tarry::simulation
