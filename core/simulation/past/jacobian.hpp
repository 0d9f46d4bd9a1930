// The exact derivative of the rates by each value that they read, now or at an earlier time.
#pragma once

#include <tarry/core/simulation/past/program.hpp>
#include <tarry/core/simulation/past/reader.hpp>

#include <vector>

namespace tarry::simulation {

/// It covers the solution's own channels, and includes how each delay moves with the state. An integral with
/// a kernel counts as a fixed Gauss rule.
class Jacobian {
public:
    /// The rate of `row` changes by `value` times a change of `column`, at the time `lags[place]` earlier.
    struct Term {
        int row = 0;
        int column = 0;
        int place = 0;
        double value = 0;
    };

    /// Throws std::length_error if the derivatives are too many for a graph.
    Jacobian(const Program& program, Past& past, double tolerance);
    /// The fused tape points into the reader.
    Jacobian(const Jacobian&) = delete;
    Jacobian& operator=(const Jacobian&) = delete;

    /// On the polynomials of the step being tried. A derivative that is not finite counts as zero.
    void evaluate(double fraction);

    /// For each channel, the sum of the terms that read the channel itself.
    [[nodiscard]] std::vector<double> self_couplings() const;

    std::vector<Term> terms;
    std::vector<double> lags;

private:
    /// Fills in the pattern. The outputs are the value of each term, and then the time of each place.
    Tape compile(const Program& program);

    Past* past_;
    Tape tape_;
    std::vector<double> state_;
    Reader reader_;
    FusedTape fused_;
};

}  // namespace tarry::simulation
