// Finds the steady states in a box by Newton's method from many starts. This is a heuristic: a state whose
// basin none of the starts falls in is missed.
#include <tarry/continuation/frames.hpp>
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
          frame_(problem.frame()),
          low_(low),
          high_(high),
          sizes_(sizes_of_unknowns(problem, to_std(low.cwiseAbs().cwiseMax(high.cwiseAbs())), 0)) {
        if (frame_ != nullptr) frequencies_ = problem.options.frequencies.value_or(likely_frequencies());
    }

    std::vector<Point> run(SearchEffort effort) {
        // Starts cost more as the model grows. Each new state earns the search a further round.
        const auto round = effort == SearchEffort::quick
                               ? 100
                               : static_cast<int>(std::clamp<Eigen::Index>(20000 / low_.size(), 200, 2000));
        for (const Vector& corner : {low_, high_, Vector(low_.cwiseMax(0).cwiseMin(high_))})
            start_from(unknowns_at(corner, 0.5));
        std::size_t joined = 0;
        for (int index = 0, until = round; index < until; ++index) {
            const std::size_t known = states_.size();
            const Vector unit = spread_point(index / 2, sizes_.size());
            start_from(unknowns_at(placed(unit.head(low_.size()), index % 2 == 1), unit[unit.size() - 1],
                                   index % 2 == 1));
            if (index + 1 == until) {
                while (joined < states_.size()) join(joined++);
            }
            if (states_.size() > known) until = std::max(until, index + round / 2);
        }
        std::sort(states_.begin(), states_.end(), [](const Point& a, const Point& b) {
            return std::pair(a.model.frequency(), a.steady()->state) <
                   std::pair(b.model.frequency(), b.steady()->state);
        });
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

    /// With a frequency from that `share` of their range. `crowded` draws it towards the middle.
    [[nodiscard]] Vector unknowns_at(const Vector& state, double share, bool crowded = false) const {
        if (crowded) share = 0.5 + 4 * std::pow(share - 0.5, 3);
        return unknowns_of(system_.problem(), to_std(state),
                           std::lerp(frequencies_[0], frequencies_[1], share));
    }

    /// A solution within the box rotates no faster than its equations act there, and drifts at their rates.
    std::array<double, 2> likely_frequencies() {
        constexpr int samples = 32;
        double fastest = frame_->rate;
        for (int index = 0; index < samples; ++index) {
            const Vector state = placed(spread_point(index, low_.size()), false);
            const SteadyField& field = system_.field_at(unknowns_of(system_.problem(), to_std(state), 0));
            if (field.undefined()) continue;
            fastest = std::max(fastest, field.characteristic().fastest_rate());
            for (const int variable : frame_->shifted)
                fastest = std::max(fastest, 2 * std::abs(field.rates()[variable]));
        }
        return {-fastest, fastest};
    }

    /// A variable whose bounds are equal has only a guess. What moves may do so to enter the box.
    [[nodiscard]] bool is_inside(const Vector& unknowns) const {
        Vector state = unknowns.head(low_.size());
        if (frame_ != nullptr) {
            const auto& bounds = system_.problem().options.frequencies;
            const double frequency = system_.problem().model_at(unknowns).frequency().value();
            if (bounds && (frequency < bounds->front() || frequency > bounds->back())) return false;
            if (!move_into_box(state)) return false;
        }
        const auto slack = 1e-12 * sizes_.head(low_.size()).array();
        return (low_.array() == high_.array() ||
                (state.array() >= low_.array() - slack && state.array() <= high_.array() + slack))
            .all();
    }

    /// Each pair may take a phase of its own.
    [[nodiscard]] bool move_into_box(Vector& state) const {
        for (const auto& pair : frame_->pairs) {
            const Eigen::Vector2d low = low_(pair);
            const Eigen::Vector2d high = high_(pair);
            const double modulus = state(pair).norm();
            if (low != high && (modulus < low.cwiseMax(-high).cwiseMax(0).norm() ||
                                modulus > low.cwiseAbs().cwiseMax(high.cwiseAbs()).norm()))
                return false;
            state(pair) = low;
        }
        double shift = -HUGE_VAL;
        for (const int i : frame_->shifted)
            shift = low_[i] < high_[i] ? std::max(shift, low_[i] - state[i]) : shift;
        const auto pinned = std::ranges::find_if(frame_->shifted, [&](int i) { return low_[i] == high_[i]; });
        if (pinned != frame_->shifted.end()) shift = low_[*pinned] - state[*pinned];
        for (const int i : frame_->shifted) state[i] += shift;
        return true;
    }

    [[nodiscard]] double distance(const Point& point, const Vector& state) const {
        const Vector scales = sizes_of_unknowns(system_.problem(), point).cwiseMax(1e-6 * sizes_);
        return (unknowns_of(system_.problem(), point) - state)
            .cwiseQuotient(scales)
            .lpNorm<Eigen::Infinity>();
    }

    /// Newton's method finds a multiple state only to a root of its error. The equations then hold as well
    /// between two such finds as they do at them.
    bool is_one_state(const Point& known, const Vector& state) {
        constexpr double widest_blur = 1e-3;
        // Not halfway, where the middle one of three states may be.
        constexpr double share = 0.38;
        const double apart = distance(known, state);
        if (apart < 1e-6 || apart > widest_blur) return apart < 1e-6;
        const auto miss_at = [&](const Vector& x) {
            return system_.field_at(x).rates().cwiseQuotient(system_.scales().residuals).norm();
        };
        const Vector other = unknowns_of(system_.problem(), known);
        return miss_at(state + share * (other - state)) <=
               2 * (miss_at(state) + miss_at(other) + std::numeric_limits<double>::epsilon());
    }

    void start_from(const Vector& guess) {
        Vector state;
        try {
            state = converge_to_steady_state(system_, guess, sizes_);
        } catch (const StepFailure&) {
            return;
        }
        // On the slice a rotating solution has two signs.
        if (frame_ != nullptr)
            state =
                unknowns_of(system_.problem(), state_in(system_.problem(), state), state[state.size() - 1]);
        const auto is_same = [&](const Point& known) { return is_one_state(known, state); };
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
        for (std::size_t i = 0; i < index; ++i) others.push_back(unknowns_of(system_.problem(), states_[i]));
        std::sort(others.begin(), others.end(),
                  [&](const Vector& a, const Vector& b) { return distance(point, a) < distance(point, b); });
        others.resize(std::min(others.size(), neighbours));
        for (const Vector& other : others) {
            for (int k = 1; k < starts_between; ++k) {
                start_from(other + (unknowns_of(system_.problem(), point) - other) * k / starts_between);
            }
        }
    }

    SteadySystem system_;
    SteadyMonitor monitor_;
    const Frame* frame_;
    std::array<double, 2> frequencies_{};
    Vector low_;
    Vector high_;
    Vector sizes_;
    std::vector<Point> states_;
};

/// The states in which nothing rotates, if the box reaches them.
std::vector<Point> fixed_states_within(Problem problem, Vector low, Vector high, SearchEffort effort) {
    const Frame& frame = *problem.frame();
    if (!frame.fixes(to_std(low.cwiseMax(-high).cwiseMax(0)))) return {};
    for (const auto& pair : frame.pairs) low(pair) = high(pair) = Eigen::Vector2d::Zero();
    problem.lowering.moves = false;
    std::vector<Point> found = Search(problem, low, high).run(effort);
    std::erase_if(found, [](const Point& point) { return !is_fixed_by_symmetry(point); });
    return found;
}

}  // namespace

std::vector<Point> steady_states_within(const Problem& problem, const Vector& low, const Vector& high,
                                        SearchEffort effort) {
    std::vector<Point> found =
        problem.frame() != nullptr ? fixed_states_within(problem, low, high, effort) : std::vector<Point>();
    std::ranges::move(Search(problem, low, high).run(effort), std::back_inserter(found));
    return found;
}

}  // namespace tarry
