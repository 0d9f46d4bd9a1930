#include <tarry/core/simulation/output/stretch.hpp>
#include <tarry/core/simulation/past/joining.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry::simulation {
namespace {

/// Counts of polynomials, each of which takes about 190 bytes of a file. A stretch below the first is left as
/// it is. It exceeds the second only for what the delays reach back to, and never the third.
constexpr std::size_t few_polynomials = 20'000;
constexpr std::size_t usual_polynomials = 400'000;
constexpr std::size_t most_polynomials = 2'000'000;
/// Nothing can start from an interrupted run, which must be saved at once.
constexpr std::size_t interrupted_polynomials = 20'000;
/// Fewer steps than this are about as wide as the tolerance allows.
constexpr std::size_t least_joined = 4;

}  // namespace

void keep_last_stretch(const Program& program, Past& past, double earliest, double tolerance,
                       Simulation& result) {
    const auto steps_for = [&](std::size_t polynomials) {
        return polynomials / program.channels.variables + 1;
    };
    const bool is_interrupted = result.end == SimulationEnd::interrupted;
    DenseSolution& stretch = result.last_stretch;
    stretch = past.dense_since(earliest, is_interrupted ? steps_for(interrupted_polynomials) : SIZE_MAX);
    // A neutral equation that goes on from the stretch reads its slopes, which joining would spoil.
    if (stretch.mesh.size() > steps_for(few_polynomials) && !program.is_neutral)
        stretch = joined(std::move(stretch), {.accuracy = tolerance, .least_steps = least_joined});
    if (stretch.mesh.empty()) return;

    const double first = stretch.mesh.front();
    const std::size_t needed = stretch.mesh.end() - std::ranges::upper_bound(stretch.mesh, earliest);
    keep_last(stretch, is_interrupted
                           ? steps_for(interrupted_polynomials)
                           : std::clamp(needed, steps_for(usual_polynomials), steps_for(most_polynomials)));
    if (!is_interrupted && stretch.mesh.front() > std::max(first, past.now() - result.longest_delay)) {
        result.warnings.push_back(
            fmt::format("the longest delay spans more than the {} polynomials that are saved, so no run can "
                        "go on from this "
                        "one. Make it one longer run",
                        most_polynomials));
    }
}

}  // namespace tarry::simulation
