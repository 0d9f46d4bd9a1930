// The exact derivative of the rates by each value that they read, now or at an earlier time.
#pragma once

#include <tarry/core/simulation/past/program.hpp>
#include <tarry/core/simulation/past/reader.hpp>

#include <vector>

namespace tarry::simulation {

/// Pivots are chosen among rows that are divided by the size of their channel, so that units do not matter.
inline double row_weight(double size) {
    constexpr double least_size = 1e-150;
    return 1 / std::max(size, least_size);
}

/// It covers the solution's own channels, and includes how each delay moves with the state. An integral with
/// a kernel counts as a fixed Gauss rule.
class Jacobian {
public:
    /// The rate of `row` changes by `value` times a change of derivative `order` of `column`, at a place.
    struct Term {
        int row = 0;
        int column = 0;
        int place = 0;
        int order = 0;
        double value = 0;
    };

    /// Throws std::length_error if the derivatives are too many for a graph. Gauges are held as
    /// `leader`, the reader of the rates, holds them.
    Jacobian(const Program& program, Past& past, double tolerance, const Reader& leader);
    /// The fused tape points into the reader.
    Jacobian(const Jacobian&) = delete;
    Jacobian& operator=(const Jacobian&) = delete;

    /// On the polynomials of the step being tried. A derivative that is not finite counts as zero.
    void evaluate(double fraction);

    /// For each channel, the sum of the terms that read the channel itself.
    [[nodiscard]] std::vector<double> self_couplings() const;
    [[nodiscard]] bool is_present(const Term& term) const { return term.place == present_; }

    std::vector<Term> terms;
    std::vector<double> lags;  ///< of each place; infinite unless it reads the step

private:
    /// Fills in the pattern. The outputs are the value of each term, and then the time of each place.
    Tape compile(const Program& program);
    void pair_gauges();

    Past* past_;
    const Reader* leader_;
    int present_ = -1;
    std::vector<const Gauge*> bounds_;  ///< of each place in the leader, if it is there
    std::vector<std::pair<Gauge*, const Gauge*>> places_;
    std::vector<std::pair<Reader::Switch*, const Reader::Switch*>> switches_;
    Tape tape_;
    std::vector<double> state_;
    Reader reader_;
    FusedTape fused_;
};

}  // namespace tarry::simulation
