#include <tarry/core/simulation/past/joining.hpp>
#include <tarry/problems/running/coarsening.hpp>

namespace tarry::running {

DenseSolution coarsened(const DenseSolution& fine) {
    constexpr double drawing_accuracy = 1e-4;
    // Figures take about so many samples of each interval, and so still have one for each step.
    constexpr std::size_t most_joined = 16;
    return simulation::joined(fine,
                              {.accuracy = drawing_accuracy, .is_of_range = true, .most_steps = most_joined});
}

}  // namespace tarry::running
