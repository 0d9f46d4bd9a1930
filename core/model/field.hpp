// A model's right-hand side and its linearisation, compiled to tapes.
#pragma once

#include <tarry/core/expression/tape.hpp>
#include <tarry/core/model/lowering.hpp>

#include <string>
#include <vector>

namespace tarry {

/// The model is evaluated at t = 0: every time is minus a delay. A forced one takes a further parameter,
/// which is the present time in forcing periods. The rate of an algebraic variable b is EXPR - b, and must be
/// 0. With a symmetry the frequency is a parameter too, after those of the model. A steady state in a moving
/// frame has one more variable; frames/moving.hpp says which.
struct Field {
    /// With no tapes, for linear equations whose terms are given.
    Field() = default;
    /// Throws std::invalid_argument if the model depends on time itself, unless it is a forced one for
    /// orbits.
    Field(const Model& model, const std::vector<int>& free_parameters, const Lowering& how = {});

    /// The rate of channel `row` changes by output `coefficient` times the change of derivative `order` of
    /// `channel` at `place`.
    struct Term {
        int row;
        int channel;
        int place;
        int coefficient;
        int order = 0;
        int stencil = 0;  ///< numbers the pairs of a place and an order
    };

    Graph graph;
    int variables = 0;
    int written = 0;     ///< the first of those, before the memories
    int channels = 0;    ///< the variables, and then the accumulators
    int delays = 0;      ///< the named ones
    int thresholds = 0;  ///< the first of the named delays
    bool has_kernels = false;
    bool is_forced = false;
    bool is_neutral = false;
    bool advances = false;
    std::vector<bool> algebraic;  ///< for each channel; empty if none is
    bool moves = false;           ///< whether it is in a moving frame
    std::vector<int> turns;       ///< as in the lowering
    std::vector<double> decays;   ///< minus the roots that stand for a conserved total or a frame
    /// For each variable, whether its rate has it as a factor, as a population's has.
    std::vector<bool> proportional;
    std::vector<bool> logarithmic;  ///< whether its channel holds its logarithm

    /// Outputs: the rate of each channel, each named delay, and each threshold's speed.
    Tape values;
    /// The same outputs, then those named below, then the terms' coefficients.
    Tape linear;
    /// For each accumulator, its rate alone.
    std::vector<Tape> accumulators;
    /// The function of each switch that is controlled, and those as outputs.
    std::vector<NodeId> switches;
    Tape switching;
    /// With switches, outputs the times at which smooth terms read. The many of a kernel are left out.
    Tape read_times;
    /// The slots of the linear tape that hold comparisons or the pieces of tables, outside the conditions for
    /// delays.
    std::vector<int> comparisons;
    /// By stencil and then by channel.
    std::vector<Term> terms;

    [[nodiscard]] bool is_algebraic(int channel) const { return !algebraic.empty() && algebraic[channel]; }
    /// Whether a term reads what the equations give, a derivative or an algebraic variable, and so does not
    /// fade at high frequencies.
    [[nodiscard]] bool is_leading(const Term& term) const {
        return term.order > 0 || is_algebraic(term.channel);
    }
    [[nodiscard]] bool has_leading_terms() const { return is_neutral || !algebraic.empty(); }
    [[nodiscard]] int stencils() const {
        return static_cast<int>(linear.places.size()) * (is_neutral ? 2 : 1);
    }

    [[nodiscard]] int delay(int index) const { return channels + index; }
    [[nodiscard]] int speed(int index) const { return channels + delays + index; }
    /// The rate's derivative as the trajectory is run faster by a factor.
    [[nodiscard]] int stretch(int row) const { return speed(thresholds) + row; }
    [[nodiscard]] int sensitivity(int row, int free_parameter) const {
        return stretch(row) + (1 + free_parameter) * channels;
    }

    /// Says that a threshold's speed is not positive.
    [[nodiscard]] std::string stalled(int threshold, double speed) const;
    /// Says that a place of the linear tape lies in the future.
    [[nodiscard]] std::string advanced(int place, double time) const;

private:
    void linearise(const std::vector<NodeId>& rates, const std::vector<int>& free_parameters,
                   std::vector<NodeId> outputs);

    std::vector<std::string> delay_names_;
};

}  // namespace tarry
