// A model's right-hand side and its linearisation, compiled to tapes.
#pragma once

#include <tarry/core/expression/tape.hpp>
#include <tarry/core/model/lowering.hpp>

#include <string>
#include <vector>

namespace tarry {

/// The model is evaluated at t = 0: every time is minus a delay. A forced one takes a further parameter,
/// which is the present time in forcing periods.
struct Field {
    /// Throws std::invalid_argument if the model depends on time itself, unless it is a forced one for
    /// orbits.
    Field(const Model& model, const std::vector<int>& free_parameters, const Lowering& how = {});

    /// The rate of channel `row` changes by output `coefficient` times the change of `channel` at `place`.
    struct Term {
        int row;
        int channel;
        int place;
        int coefficient;
    };

    Graph graph;
    int variables = 0;
    int written = 0;     ///< the first of those, before the memories
    int channels = 0;    ///< the variables, and then the accumulators
    int delays = 0;      ///< the named ones
    int thresholds = 0;  ///< the first of the named delays
    bool has_kernels = false;
    bool is_forced = false;
    std::vector<double> decays;  ///< at which the excesses over conserved totals are made to decay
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
    /// By place and then by channel.
    std::vector<Term> terms;

    [[nodiscard]] int delay(int index) const { return channels + index; }
    [[nodiscard]] int speed(int index) const { return channels + delays + index; }
    /// The rate's derivative as every time at which it reads is multiplied by a common factor.
    [[nodiscard]] int stretch(int row) const { return speed(thresholds) + row; }
    [[nodiscard]] int sensitivity(int row, int free_parameter) const {
        return stretch(row) + (1 + free_parameter) * channels;
    }

    /// Says that a threshold's speed is not positive.
    [[nodiscard]] std::string stalled(int threshold, double speed) const;
    /// Says that a place of the linear tape lies in the future.
    [[nodiscard]] std::string advanced(int place, double time) const;

private:
    std::vector<std::string> delay_names_;
};

}  // namespace tarry
