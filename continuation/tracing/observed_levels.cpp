#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/tracing/levels.hpp>
#include <tarry/continuation/tracing/locating.hpp>
#include <tarry/continuation/tracing/observed_levels.hpp>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

/// Within a step an observable bends away from its chord by less than this part of its size.
constexpr double greatest_sag = 0.01;
/// An observable that changes its side has passed the level, and not jumped over it, if it comes this near.
constexpr double least_approach = 1e-4;

/// Where the observable turns back between two solutions, if it may reach the level there.
std::optional<Solution> turn_between(const Segment& step, const Solution& a, const Solution& b,
                                     const ObservedLevel& level) {
    const double first = level.height(a.point);
    const double last = level.height(b.point);
    const double low = step.position(a);
    const double high = step.position(b);
    const double middle = level.height(step.at((low + high) / 2).point);
    const double bend = first - 2 * middle + last;
    const double share = 0.5 + (first - last) / (4 * bend);
    const bool turns_within = bend * first > 0 && share > 0 && share < 1;
    if (!turns_within) return std::nullopt;
    return step.at(std::lerp(low, high, share));
}

}  // namespace

double ObservedLevel::height(const Point& point) const {
    const double difference = observable(point) - value;
    return std::abs(difference) <= 1e-14 * (std::abs(value) + observable.scale(point)) ? 0 : difference;
}

std::vector<Solution> locate_observed(const Segment& step, const std::vector<Solution>& solutions,
                                      const ObservedLevel& level) {
    const auto height = [&](const Solution& solution) { return level.height(solution.point); };
    const double size = std::abs(level.value) + level.observable.scale(step.to().point);
    const double error = size * std::max({step.from().error, step.to().error, step.system().resolution()});
    std::vector<Solution> found;
    const auto search = [&](const Solution& a, const Solution& b) {
        const double first = height(a);
        const double last = height(b);
        if (first == 0 || !(first * last <= 0)) return;
        Solution solution = last == 0 ? b : step.locate(a, b, height);
        const double miss = std::abs(height(solution));
        if (miss > error + least_approach * std::abs(last - first)) return;
        solution.point =
            marked(is_ordinary(solution.point) ? solution.point
                                               : step.monitor().analyse(solution.x, &solution).point);
        add_errors(
            step, solution,
            std::min(1.0, (miss + error) * (step.position(b) - step.position(a)) / std::abs(last - first)));
        found.push_back(std::move(solution));
    };
    for (std::size_t i = 0; i <= solutions.size(); ++i) {
        const Solution& a = i == 0 ? step.from() : solutions[i - 1];
        const Solution& b = i == solutions.size() ? step.to() : solutions[i];
        const double first = height(a);
        const double last = height(b);
        // A branch that runs along the level does not meet it anew at each step.
        if (!(std::abs(first) + std::abs(last) > 10 * error)) continue;
        const bool may_touch = first * last > 0 &&
                               std::min(std::abs(first), std::abs(last)) < greatest_sag * size &&
                               !a.singular && !b.singular && solutions.empty();
        const auto turn = may_touch ? turn_between(step, a, b, level) : std::nullopt;
        search(a, turn.value_or(b));
        if (turn) search(*turn, b);
    }
    return found;
}

}  // namespace tarry
