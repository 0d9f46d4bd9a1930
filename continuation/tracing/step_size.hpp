// The length of the next step, in a metric in which the parameter's range and the solution's size are 1.
#pragma once

#include <algorithm>

namespace tarry {

class StepSize {
public:
    /// A step is taken again if the tangent turns further than this, or if the corrector moves the guess by
    /// more than this part of the step: it may have jumped to another branch.
    static constexpr double max_turn = 0.35;
    static constexpr double max_correction = 0.25;
    static constexpr double usual_first = 1e-3;

    explicit StepSize(double first) : size_(first), finest_(std::min(first / 4, 1e-5)) {}

    [[nodiscard]] double size() const { return size_; }
    /// A step this short is not shortened merely because its spectrum looks suspicious.
    [[nodiscard]] bool is_finest() const { return size_ <= finest_; }

    void limit(double most) { size_ = std::min(size_, most); }

    /// False if the step is now too short to be worth trying.
    bool shrink() {
        size_ /= 2;
        growth_ = 1;
        return size_ >= shortest;
    }

    /// After a step in which the tangent turned by `turn`.
    void adapt(double turn, int newton_iterations) {
        const double by_effort = newton_iterations <= 3 ? 2 : (newton_iterations <= 5 ? 1.1 : 0.7);
        size_ = std::min(longest, size_ * std::min({growth_, by_effort, std::max(0.5, aimed_turn / turn)}));
        growth_ = std::min(2.0, 1.4 * growth_);
    }

private:
    static constexpr double aimed_turn = 0.12;
    static constexpr double shortest = 1e-10;
    static constexpr double longest = 0.15;

    double size_;
    double finest_;
    double growth_ = 2;
};

}  // namespace tarry
