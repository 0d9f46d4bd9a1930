#include <tarry/collocation/mesh.hpp>
#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/connections/passages.hpp>

#include <algorithm>
#include <array>

namespace tarry {
namespace {

constexpr double lingering_share = 0.1;
/// Saddles are sought from so many of the slowest places.
constexpr std::size_t max_slow_places = 12;
/// Between two passages of one saddle the orbit goes this far from it. A spiral does not.
constexpr double excursion = 0.3;

/// The orbit at the nodes of its mesh, in units of its ranges. Nodes are counted on round the period.
class Samples {
public:
    explicit Samples(const Point& point)
        : ranges_(ranges_of(point)), gains_(gains_of(*point.orbit()).cwiseQuotient(ranges_)) {
        const PiecewisePolynomial& profile = point.orbit()->profile;
        phases_ = Mesh(profile.mesh(), profile.degree()).nodes();
        states_.resize(ranges_.size(), phases_.size());
        for (int i = 0; i < ranges_.size(); ++i)
            states_.row(i) = to_eigen(profile.values(i).subspan(1)) / ranges_[i];
    }

    [[nodiscard]] int size() const { return static_cast<int>(phases_.size()); }
    [[nodiscard]] Vector state(int node) const {
        return (states_.col(wrapped(node)) + periods_before(node) * gains_).cwiseProduct(ranges_);
    }
    [[nodiscard]] double phase(int node) const { return phases_[wrapped(node)] + periods_before(node); }
    [[nodiscard]] double distance(int node, const ConstVectorView& to) const {
        return (states_.col(wrapped(node)) + periods_before(node) * gains_ - to.cwiseQuotient(ranges_))
            .lpNorm<Eigen::Infinity>();
    }

    struct Stretch {
        int first;
        int last;
    };
    /// The nodes about `node` that lie within `radius` of `centre`.
    [[nodiscard]] Stretch stretch_near(int node, const ConstVectorView& centre, double radius) const {
        Stretch stretch{node, node};
        const auto joins = [&](int next) {
            return stretch.last - stretch.first + 1 < size() && distance(next, centre) < radius;
        };
        while (joins(stretch.last + 1)) ++stretch.last;
        while (joins(stretch.first - 1)) --stretch.first;
        return stretch;
    }
    [[nodiscard]] double duration(Stretch stretch) const {
        return phase(stretch.last) - phase(stretch.first);
    }
    /// The same node of the first period in which it is not before the stretch.
    [[nodiscard]] int within(Stretch stretch, int node) const {
        return stretch.first + wrapped(node - stretch.first);
    }
    [[nodiscard]] bool holds(Stretch stretch, int node) const {
        return wrapped(node - stretch.first) <= stretch.last - stretch.first;
    }

    /// The nodes at which the speed has a minimum, those first about which the orbit stays longest, and then
    /// the ends of those stays.
    [[nodiscard]] std::vector<int> slow_places() const {
        const Vector speeds = Vector::NullaryExpr(size(), [&](Eigen::Index index) {
            const auto node = static_cast<int>(index);
            return distance(node - 1, state(node + 1)) / duration({node - 1, node + 1});
        });
        std::vector<std::tuple<double, double, int>> minima;
        for (int node = 0; node < size(); ++node) {
            if (speeds[node] > speeds[wrapped(node - 1)] || speeds[node] > speeds[wrapped(node + 1)])
                continue;
            minima.emplace_back(-duration(stretch_near(node, state(node), Passage::radius)), speeds[node],
                                node);
        }
        std::ranges::sort(minima);
        std::vector<int> places;
        std::vector<Stretch> covered;
        for (const auto& [stay, speed, node] : minima) {
            const auto holds_it = [&, place = node](Stretch stretch) { return holds(stretch, place); };
            if (places.size() == max_slow_places || std::ranges::any_of(covered, holds_it)) continue;
            places.push_back(node);
            covered.push_back(stretch_near(node, state(node), Passage::radius));
        }
        // A slow drift may lead to its saddle only at its end.
        for (const Stretch stretch : covered) places.push_back(wrapped(stretch.last));
        return places;
    }

private:
    [[nodiscard]] int wrapped(int node) const { return (node % size() + size()) % size(); }

    [[nodiscard]] double periods_before(int node) const {
        return static_cast<double>(node - wrapped(node)) / size();
    }

    Vector ranges_;
    Vector gains_;
    Vector phases_;
    Matrix states_;
};

/// The passage of the saddle that Newton's method reaches from a node, if the orbit has one there. It lasts
/// longer than the delays, or the orbit's history would never come near.
std::optional<Passage> passage_at(int node, const Samples& samples, const Point& orbit, SaddleFinder& finder,
                                  double radius) try {
    const auto& parameters = orbit.model.parameter_values();
    const Vector guess = samples.state(node);
    const Vector state = finder.levels_near(guess, parameters).head(guess.size());
    if (samples.distance(node, state) > radius) return std::nullopt;
    const auto stretch = samples.stretch_near(node, state, radius);
    Passage passage{finder.saddle_near(state, parameters), 0, samples.duration(stretch)};
    const double lag = passage.saddle.characteristic.longest_lag() / orbit.orbit()->period;
    double least = std::numeric_limits<double>::infinity();
    for (int end = stretch.first; end <= stretch.last; ++end) {
        if (samples.duration({stretch.first, end}) < lag) continue;
        double farthest = 0;
        for (int past = end; past >= stretch.first && samples.duration({past + 1, end}) < lag; --past)
            farthest = std::max(farthest, samples.distance(past, state));
        if (farthest < least) passage.phase = samples.phase(end) - std::floor(samples.phase(end));
        least = std::min(least, farthest);
    }
    return std::isfinite(least) ? std::optional(passage) : std::nullopt;
} catch (const Failure&) {
    return std::nullopt;
}

}  // namespace

Vector gains_of(const Orbit& orbit) {
    return Vector::NullaryExpr(std::ssize(orbit.min), [&](Eigen::Index i) {
        return orbit.turns.empty() ? 0 : one_turn * orbit.turns[i];
    });
}

Vector ranges_of(const Point& orbit) {
    return (to_eigen(orbit.orbit()->max) - to_eigen(orbit.orbit()->min))
        .cwiseMax(1e-5 * hints_from(orbit, orbit.orbit()->l2))
        .cwiseMax(std::numeric_limits<double>::min());
}

std::vector<Passage> passages_of(const Problem& problem, const Point& orbit, double radius) {
    if (problem.frame() != nullptr) return {};
    SaddleFinder finder(problem, hints_from(orbit, orbit.orbit()->l2));
    const Samples samples(orbit);
    std::vector<Passage> passages;
    std::vector<Samples::Stretch> visits;
    double lingering = 0;
    for (const int node : samples.slow_places()) {
        bool is_known = false;
        for (std::size_t k = 0; k < visits.size(); ++k) {
            is_known = is_known || (samples.holds(visits[k], node) &&
                                    samples.distance(samples.within(visits[k], node),
                                                     passages[k].saddle.state()) < 2 * radius);
        }
        auto passage = is_known ? std::nullopt : passage_at(node, samples, orbit, finder, radius);
        if (!passage) continue;
        lingering += passage->duration;
        visits.push_back(samples.stretch_near(node, passage->saddle.state(), excursion));
        passages.push_back(std::move(*passage));
    }
    std::ranges::sort(passages, {}, &Passage::phase);
    return lingering < lingering_share ? std::vector<Passage>() : passages;
}

std::vector<Passage> like_passages_of(const Problem& problem, const Point& orbit, double radius) {
    std::vector<Passage> passages = passages_of(problem, orbit, radius);
    if (passages.empty()) return passages;
    const int unstable = std::ranges::max_element(passages, {}, &Passage::duration)->saddle.unstable;
    std::erase_if(passages, [&](const Passage& passage) { return passage.saddle.unstable != unstable; });
    return passages;
}

bool has_two_loops(const Point& orbit, const Saddle& saddle) {
    const Samples samples(orbit);
    const Vector state = saddle.state();
    // One loop may be far smaller than the other.
    return std::ranges::any_of(std::array{1.0, 1e-1, 1e-2, 1e-3}, [&](double scale) {
        std::optional<Samples::Stretch> first;
        for (int node = 0; node < samples.size(); ++node) {
            if (samples.distance(node, state) >= scale * Passage::radius) continue;
            if (first && samples.holds(*first, node)) continue;
            const auto stay = samples.stretch_near(node, state, scale * Passage::radius);
            if (samples.duration(stay) < lingering_share) continue;
            if (first) return true;
            first = samples.stretch_near(node, state, scale * excursion);
        }
        return false;
    });
}

Vector slowest_state(const Point& orbit) {
    const Samples samples(orbit);
    return samples.state(samples.slow_places().front());
}

}  // namespace tarry
