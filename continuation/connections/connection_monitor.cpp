#include <tarry/continuation/connections/connection_monitor.hpp>
#include <tarry/continuation/connections/connection_points.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

/// A spiral that the orbit excites keeps its ends this far from the saddle.
constexpr double excited = Passage::radius / 10;
/// At a Bogdanov-Takens point the two slowest rates vanish together, within this factor of each other.
constexpr double like_rates = 3;
/// A further saddle is looked for once the orbit takes this many times as long at the same parameters.
constexpr double lingering_growth = 1.5;
/// Or once the curve cannot go on, after so many steps at the same parameters.
constexpr int steps_to_settle = 30;

/// The growth is not for a saddle's own rate having fallen, if this part of it is left.
constexpr double steady_rate = 0.9;

/// Ends the curve where a rate of one of its saddles vanishes.
class SaddleChangeDetector final : public EndDetector {
public:
    explicit SaddleChangeDetector(Connection& system) : system_(system) {}

    void accept(const Solution& solution) override {
        const Saddle slowest = slowest_of(system_.saddles_at(solution.x));
        const Vector place = solution.x.tail(2).cwiseQuotient(system_.problem().free_ranges());
        earlier_distance_ = std::exchange(end_distance_, system_.end_distance(solution.x));
        const bool matters =
            slowest.slowest().imag() == 0 || (slowest.neglected == 0 && end_distance_ > excited);
        const double fall = saddle_ ? saddle_->slowest_rate() - slowest.slowest_rate() : 0;
        ahead_ = matters && fall > 0 ? (place - place_).norm() * slowest.slowest_rate() / fall : nowhere;
        saddle_ = slowest;
        place_ = place;
    }

    /// The rate keeps half of its size.
    [[nodiscard]] double step_limit(const Solution& last) const override {
        return ahead_ / 2 / last.tangent.tail(2).cwiseQuotient(system_.problem().free_ranges()).norm();
    }

    std::optional<Ending> ending(const Solution& last) override {
        if (last.point.orbit()->period > system_.problem().options.max_period.value_or(nowhere))
            return Ending{End::max_period};
        // Beyond a Hopf point of the saddle, which the orbit has only now begun to feel.
        if (saddle_ && saddle_->neglected > 0 && end_distance_ > farthest_spiral / 2 &&
            end_distance_ > earlier_distance_)
            return Ending{End::hopf};
        if (!saddle_ || ahead_ > 3 * near_connection_end) return std::nullopt;
        return at_end_within(last, near_connection_end);
    }

    /// The orbits may drown in rounding a little before the end.
    std::optional<Ending> ending_ahead(const Solution& last) override {
        return saddle_ ? at_end_within(last, 5 * near_connection_end) : std::nullopt;
    }

private:
    static constexpr double nowhere = std::numeric_limits<double>::infinity();

    [[nodiscard]] bool both_vanish() const {
        const Saddle& saddle = saddle_.value();
        return std::abs(saddle.departure() - saddle.approach()) < (1 + like_rates) * saddle.slowest_rate();
    }

    [[nodiscard]] double distance_to(const Point& point) const {
        const Problem& problem = system_.problem();
        return (problem.free_values(point.model).cwiseQuotient(problem.free_ranges()) - place_).norm();
    }

    std::optional<Ending> at_end_within(const Solution& last, double reach) {
        if (both_vanish()) return at_bogdanov_takens(last, reach);
        if (ahead_ > reach) return std::nullopt;
        const Saddle& saddle = saddle_.value();
        const double frequency = std::abs(saddle.slowest().imag());
        const auto change = steady_bifurcation_near(system_.problem(), last.point, saddle.state(), frequency);
        if (!change || distance_to(*change) > near_connection_end) return std::nullopt;
        return Ending{frequency == 0 ? End::saddle_node_on_cycle : End::hopf};
    }

    std::optional<Ending> at_bogdanov_takens(const Solution& last, double reach) {
        // The search is dear, and many steps may lead up to a point that it has found.
        if (sighted_ && distance_to(*sighted_) > reach && distance_to(*sighted_) < 4 * reach)
            return std::nullopt;
        const auto& end = sighted_ =
            codimension_two_near(system_.problem(), last.point, saddle_.value().state(), 0);
        // Where steady states cross and do not fold, there is no fold curve on which to locate the point.
        if (!end && ahead_ < reach) return Ending{End::bogdanov_takens};
        if (!end || distance_to(*end) > reach) return std::nullopt;
        return Ending{.end = End::bogdanov_takens,
                      .meets = end,
                      .beyond = {orbit_at_rest(*end, last.point.orbit()->period)}};
    }

    Connection& system_;
    /// Of the last point accepted: the saddle with the slowest rate, the parameters in units of their ranges,
    /// and how much further that rate would vanish.
    std::optional<Saddle> saddle_;
    Vector place_;
    double ahead_ = nowhere;
    double end_distance_ = nowhere;
    double earlier_distance_ = nowhere;
    std::optional<Point> sighted_;  ///< the last Bogdanov-Takens point that was found ahead
};

/// Ends the curve where its parameters settle while the orbit lingers ever longer somewhere else.
class FurtherSaddleDetector final : public EndDetector {
public:
    explicit FurtherSaddleDetector(Connection& system) : system_(system) {}

    void accept(const Solution& /*solution*/) override { ++settled_steps_; }

    std::optional<Ending> ending(const Solution& last) override {
        const Problem& problem = system_.problem();
        const Vector place = last.x.tail(2).cwiseQuotient(problem.free_ranges());
        const double period = last.point.orbit()->period;
        const double rate = slowest_of(system_.saddles_at(last.x)).slowest_rate();
        if (place_.size() == 0 || (place - place_).norm() > near_connection_end ||
            rate < steady_rate * rate_) {
            rate_ = rate;
            place_ = place;
            period_ = period;
            settled_steps_ = 0;
        }
        if (period < lingering_growth * period_) return std::nullopt;

        if (auto ending = further_passage(last)) return ending;
        return Ending{.end = End::max_period,
                      .why =
                          "the parameters settle while the orbit lingers ever longer away from its saddles, "
                          "as it does at an unstable periodic orbit"};
    }

    std::optional<Ending> ending_ahead(const Solution& last) override {
        return settled_steps_ >= steps_to_settle ? further_passage(last) : std::nullopt;
    }

private:
    std::optional<Ending> further_passage(const Solution& last) {
        const std::vector<Saddle>& saddles = system_.saddles_at(last.x);
        if (saddles.size() == 1 && has_two_loops(last.point, saddles.front())) return Ending{End::homoclinic};
        if (passages_of(system_.problem(), last.point).size() > saddles.size())
            return Ending{End::heteroclinic};
        return std::nullopt;
    }

    Connection& system_;
    /// Since when the parameters have hardly moved.
    Vector place_;
    double period_ = 0;
    int settled_steps_ = 0;
    double rate_ = 0;  ///< the slowest of the saddles
};

}  // namespace

ConnectionMonitor::ConnectionMonitor(Connection& system, BranchKind kind) : system_(system), kind_(kind) {
    ends.push_back(std::make_unique<SaddleChangeDetector>(system));
    ends.push_back(std::make_unique<FurtherSaddleDetector>(system));
}

/// The multipliers are those of a nearby periodic orbit, so their crossings are not watched.
Solution ConnectionMonitor::analyse(const Vector& x, const Solution* /*nearby*/) {
    Solution solution{.point = connection_point(system_, x), .x = x};
    solution.point.special.value().curve = kind_;
    solution.error = solution.point.orbit()->error;
    return solution;
}

}  // namespace tarry
