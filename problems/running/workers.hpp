// Who computes the cells of a sweep, and the branches of a step.
#pragma once

#include <tarry/continuation/couriers.hpp>
#include <tarry/problems/run.hpp>

namespace tarry {

struct Workers {
    using Elsewhere =
        std::function<void(const Step& sweep, const StepResult* source, std::vector<StepResult>& cells)>;

    int threads = 1;
    /// Takes the place of the threads in a sweep, if given. It fills in each cell that it can with what
    /// run_cell() gave in another process. Those that it leaves count as interrupted.
    Elsewhere elsewhere;
    Couriers couriers;  ///< take the place of the threads in an exploration, if given
};

/// The cores that this thread may run on. A scheduler such as SLURM allows fewer than the machine has.
int available_cores();

/// As the run() that takes a number of threads.
Results run(const Spec& spec, const std::vector<Step>& steps, const Watcher& watcher, const Workers& workers,
            const std::vector<StepResult>& saved);

}  // namespace tarry
