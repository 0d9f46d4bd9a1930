// A tape regrouped into few and large operations, for the stages of a step.
#pragma once

#include <tarry/core/expression/tape.hpp>

#include <cstdint>
#include <span>
#include <vector>

namespace tarry::simulation {

/// Most instructions add, subtract, or multiply by a parameter, and choosing each costs more than doing it.
/// So here an operand is a sum of values with fixed factors, and u(t - a - c*u) is one operation. The sums
/// are taken in the tape's order, and so are rounded as it rounds them. Their parts are not stored.
struct FusedTape {
    /// Where the values lie. They must not move while the fused tape is in use.
    struct Storage {
        std::span<double> slots;  ///< with those filled in that depend on the parameters alone
        const double* time = nullptr;
        const double* state = nullptr;  ///< stands for the channels at the place whose time is t
        std::vector<bool> filled;       ///< the slots that are filled in before each run, if any are
    };

    FusedTape(const Tape& tape, const Storage& storage);

    struct Term {
        double factor = 1;
        const double* value = nullptr;
        bool is_last = true;  ///< of its sum
    };

    enum class Kind : std::uint8_t {
        sum,
        locate,  ///< finds the instruction's place at the time that a sum gives, and reads there
        read,
        multiply,  ///< two sums
        divide,    ///< two sums
        power,     ///< of a sum, to the exponent in its slot
        function,  ///< of a sum
        unfused,   ///< the tape's own instructions, from this one up to `end`
    };

    struct Operation {
        Kind kind = Kind::sum;
        int slot = 0;
        Instruction instruction;  ///< the tape's, for that slot
        int end = 0;
    };

    std::vector<Operation> operations;
    std::vector<Term> terms;  ///< of all sums, in the order of their use
};

}  // namespace tarry::simulation
