// Finds the steady states in a box by Newton's method from many starts. This is a heuristic: a state whose
// basin none of the starts falls in is missed.
#include <tarry/continuation/steady/steady_states.hpp>

#include <algorithm>

namespace tarry {
namespace {

constexpr std::size_t max_states = 2000;
/// A saddle's narrow basin tends to lie between two other states, so each is joined to its nearest few.
constexpr std::size_t neighbours = 8;
constexpr int starts_between = 24;

/// Point `index` of an additive sequence that fills the unit cube evenly in any dimension.
Vector spread_point(int index, Eigen::Index dimension) {
    double ratio = 2;
    for (int step = 0; step < 40; ++step)
        ratio = std::pow(1 + ratio, 1.0 / static_cast<double>(dimension + 1));
    return Vector::NullaryExpr(dimension, [&](Eigen::Index i) {
        return std::fmod(0.5 + index * std::pow(ratio, -static_cast<double>(i + 1)), 1.0);
    });
}

class Search {
public:
    Search(const Problem& problem, const Vector& low, const Vector& high)
        : system_(problem),
          monitor_(system_),
          low_(low),
          high_(high),
          sizes_(low.cwiseAbs().cwiseMax(high.cwiseAbs())) {}

    std::vector<Point> run(SearchEffort effort) {
        // Starts cost more as the model grows. Each new state earns the search a further round.
        const auto round = effort == SearchEffort::quick
                               ? 100
                               : static_cast<int>(std::clamp<Eigen::Index>(20000 / low_.size(), 200, 2000));
        for (const Vector& corner : {low_, high_, Vector(low_.cwiseMax(0).cwiseMin(high_))})
            start_from(corner);
        std::size_t joined = 0;
        for (int index = 0, until = round; index < until; ++index) {
            const std::size_t known = states_.size();
            start_from(placed(spread_point(index / 2, low_.size()), index % 2 == 1));
            if (index + 1 == until) {
                while (joined < states_.size()) join(joined++);
            }
            if (states_.size() > known) until = std::max(until, index + round / 2);
        }
        std::sort(states_.begin(), states_.end(),
                  [](const Point& a, const Point& b) { return a.steady()->state < b.steady()->state; });
        return states_;
    }

private:
    /// Evenly in each variable, or evenly in its logarithm where it keeps to one sign.
    [[nodiscard]] Vector placed(const Vector& unit, bool logarithmic) const {
        return Vector::NullaryExpr(unit.size(), [&](Eigen::Index i) {
            if (!logarithmic || low_[i] < 0 || low_[i] == high_[i])
                return low_[i] + unit[i] * (high_[i] - low_[i]);
            return high_[i] * std::pow(low_[i] > 0 ? low_[i] / high_[i] : 1e-8, unit[i]);
        });
    }

    /// A variable whose bounds are equal has only a guess.
    [[nodiscard]] bool is_inside(const Vector& state) const {
        const auto slack = 1e-12 * sizes_.array();
        return (low_.array() == high_.array() ||
                (state.array() >= low_.array() - slack && state.array() <= high_.array() + slack))
            .all();
    }

    [[nodiscard]] double distance(const Point& point, const Vector& state) const {
        const Vector scales = to_eigen(point.scales).cwiseMax(1e-6 * sizes_);
        return (to_eigen(point.steady()->state) - state).cwiseQuotient(scales).lpNorm<Eigen::Infinity>();
    }

    void start_from(const Vector& guess) {
        Vector state;
        try {
            state = converge_to_steady_state(system_, guess, sizes_);
        } catch (const StepFailure&) {
            return;
        }
        const auto is_same = [&](const Point& known) { return distance(known, state) < 1e-6; };
        if (!is_inside(state) || std::any_of(states_.begin(), states_.end(), is_same)) return;
        // Where a delay is negative the equation is not a delay equation, and has no states.
        if (system_.field_at(state).advance()) return;
        if (states_.size() == max_states)
            throw Failure("the box holds more than 2000 steady states. Search a smaller one");
        states_.push_back(isolated_steady_state(system_, monitor_, state, sizes_).point);
    }

    void join(std::size_t index) {
        const Point point = states_[index];
        std::vector<Vector> others;
        for (std::size_t i = 0; i < index; ++i) others.push_back(to_eigen(states_[i].steady()->state));
        std::sort(others.begin(), others.end(),
                  [&](const Vector& a, const Vector& b) { return distance(point, a) < distance(point, b); });
        others.resize(std::min(others.size(), neighbours));
        for (const Vector& other : others) {
            for (int k = 1; k < starts_between; ++k) {
                start_from(other + (to_eigen(point.steady()->state) - other) * k / starts_between);
            }
        }
    }

    SteadySystem system_;
    SteadyMonitor monitor_;
    Vector low_;
    Vector high_;
    Vector sizes_;
    std::vector<Point> states_;
};

}  // namespace

std::vector<Point> steady_states_within(const Problem& problem, const Vector& low, const Vector& high,
                                        SearchEffort effort) {
    return Search(problem, low, high).run(effort);
}

}  // namespace tarry
