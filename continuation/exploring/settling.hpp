// How nearly the end of a run stands still, or repeats itself.
#pragma once

#include <tarry/core/simulation/simulation.hpp>

#include <vector>

namespace tarry {

/// The times from `begin` to `end`.
struct Window {
    double begin = 0;
    double end = 0;

    [[nodiscard]] double length() const { return end - begin; }
    [[nodiscard]] Window last_half() const { return {(begin + end) / 2, end}; }
    [[nodiscard]] Window earlier_by(double time) const { return {begin - time, end - time}; }
};

/// The last stretch of a run, with the measures by which to judge it. The run must outlive it.
class RunEnding {
public:
    using Reference = std::function<double(int variable, double time)>;

    /// Throws Failure if the run did not finish.
    explicit RunEnding(const Simulation& run);

    [[nodiscard]] const DenseSolution& solution() const { return *solution_; }
    [[nodiscard]] Window whole() const { return {solution_->mesh.front(), solution_->mesh.back()}; }
    /// The last part of it, long enough to decide the future if the run is.
    [[nodiscard]] Window tail() const;
    /// The same, and no shorter than `period`, with room for a period before it.
    [[nodiscard]] Window last_period(double period) const;

    /// The ends of the steps within the window, and its own.
    [[nodiscard]] std::vector<double> mesh_in(Window window) const;
    /// Each variable's range in the window, or a small part of its size if it hardly moves there.
    [[nodiscard]] std::vector<double> scales_in(Window window) const;
    /// The largest difference from `reference` in the window, relative to `scales`.
    [[nodiscard]] double distance(const Reference& reference, Window window,
                                  const std::vector<double>& scales) const;

    /// The times that the run took for its last loop, its last two, and so on. The period is among them.
    [[nodiscard]] std::vector<double> return_times() const;

private:
    [[nodiscard]] std::vector<double> samples_in(Window window) const;

    const DenseSolution* solution_;
    double memory_;
    std::vector<double> sizes_;
};

}  // namespace tarry
