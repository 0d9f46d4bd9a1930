// Fewer polynomials for a stretch of a solution.
#pragma once

#include <tarry/core/simulation/past/polynomial.hpp>
#include <tarry/core/simulation/simulation.hpp>

#include <cstdint>

namespace tarry::simulation {

struct Joining {
    double accuracy = 0;
    /// The accuracy is a part of each variable's range over the joined steps, and otherwise of its size
    /// there.
    bool is_of_range = false;
    std::size_t least_steps = 2;  ///< in one polynomial
    std::size_t most_steps = SIZE_MAX;
};

/// Joins neighbouring steps wherever one polynomial follows them, but never across a breaking point. It costs
/// little where none can be joined.
DenseSolution joined(DenseSolution solution, const Joining& how);

/// Drops all but the last `count` steps.
void keep_last(DenseSolution& solution, std::size_t count);

}  // namespace tarry::simulation
