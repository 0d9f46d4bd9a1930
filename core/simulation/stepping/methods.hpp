// One step of an explicit continuous Runge-Kutta method.
#pragma once

#include <tarry/core/simulation/past/dynamics.hpp>
#include <tarry/core/simulation/past/lane_tape.hpp>

#include <vector>

namespace tarry::simulation {

constexpr int highest_order = degree;

class StageSolver;

/// What a method reads and leaves beside the step's polynomials.
struct Attempt {
    explicit Attempt(std::size_t channels) : start_rates(channels), end_rates(channels), errors(channels) {}

    std::vector<double> start_rates;  ///< given
    std::vector<double> end_rates;
    std::vector<double> errors;           ///< estimates for the whole step, and not only its end
    const StageSolver* solver = nullptr;  ///< of an implicit step, in which stiffness damps rounding errors
};

/// The functional continuous method of any order up to the highest. Level l takes the rates at the fractions
/// 1/l, ..., l/l of the step from the polynomial of level l - 1, and integrates the polynomial through them
/// and the rate at the start. So each stage has a polynomial to read, even where a delay is shorter than the
/// step.
class FunctionalMethod {
public:
    FunctionalMethod(int order, std::size_t channels);

    /// False if a rate is not finite.
    bool attempt(Dynamics& dynamics, Step& step, Attempt& attempt);

    [[nodiscard]] int order() const { return order_; }
    /// The power of the step's width with which the estimates of error fall.
    [[nodiscard]] int error_order() const { return std::max(order_, 2); }

private:
    void integrate_level(int level, Step& step, Attempt& attempt) const;

    int order_;
    /// For each level and stage, the integral of its Lagrange polynomial.
    std::vector<std::vector<Polynomial>> weights_;
    std::vector<std::vector<double>> rates_;  ///< by stage
};

/// The pair of order 8 by Dormand and Prince, with its polynomial of degree 7. It has half the stages of the
/// functional method of that order, but none of them can read within the step.
class DormandPrince {
public:
    explicit DormandPrince(Dynamics& dynamics);

    /// False if a rate is not finite, or if the step overlaps.
    bool attempt(Step& step, Attempt& attempt);

private:
    static constexpr int stages = 16;

    struct Channel {
        double* state = nullptr;       ///< that the dynamics read
        const double* rate = nullptr;  ///< that they leave
        double start = 0;
        std::array<double, stages> rates{};
    };

    /// Unless it is careful, it looks neither for rates that are not finite nor for overlap.
    template <bool Careful>
    bool take_stages(Step& step, Attempt& attempt);
    /// At a stage's node, or with `stages` at that of the defect.
    template <bool Careful, int Stage>
    bool evaluate(double start, double width);
    template <bool Careful, int Stage>
    bool evaluate_stage(double start, double width);

    Dynamics* dynamics_;
    std::vector<Channel> channels_;
    /// What reads only the past is run for all stages at once, if the tape allows, and the rest for each.
    /// Without the second, every evaluation is careful.
    std::optional<LaneTape<stages>> early_;
    std::optional<FusedTape> late_;
};

}  // namespace tarry::simulation
