#include <tarry/continuation/explore.hpp>
#include <tarry/continuation/following/scheduler.hpp>
#include <tarry/continuation/following/warnings.hpp>
#include <tarry/continuation/kinds.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

/// A branch that is still to be followed.
struct Candidate {
    Start start;
    std::vector<Range> vary;
    int depth = 0;

    /// Branches come before curves, so that a curve knows all the points that it may pass through. Those of
    /// steady states come before those of orbits, which cost far more of the budget. Of like branches the
    /// more stable come first.
    [[nodiscard]] auto order() const {
        const BranchKind kind = kind_from(start);
        return std::tuple(has_orbits(kind), is_curve(kind), has_orbits(kind) ? start.point.unstable : 0,
                          depth);
    }
    /// Such candidates are followed at the same time.
    [[nodiscard]] bool is_like(const Candidate& other) const {
        const auto sort = [](const Candidate& candidate) {
            const auto [orbits, curve, unstable, switches] = candidate.order();
            return std::tuple(orbits, curve, unstable == 0, candidate.vary.front().name);
        };
        return sort(*this) == sort(other);
    }
    [[nodiscard]] bool varies(const std::vector<std::string>& names) const {
        return std::ranges::equal(vary, names, {}, &Range::name);
    }
};

class Explorer {
public:
    Explorer(const Options& options, const ExploreLimits& limits) : options_(options), limits_(limits) {}

    Exploration run(const std::vector<Point>& steady_states) {
        for (const Range& range : options_.vary) {
            for (const Point& point : steady_states) {
                // States that were found further along the first parameter would only repeat the second's
                // branches.
                const std::string& first = options_.vary.front().name;
                if (range.name == first ||
                    point.model.parameter(first) == steady_states.front().model.parameter(first))
                    candidates_.push_back({point, {range}});
            }
        }
        while (!candidates_.empty()) follow_together(next_candidates());
        for (auto& [candidate, reason] : left_) {
            if (is_known(candidate)) continue;
            if (candidate.start.way == Start::Way::along) {
                found_.failures.push_back(std::move(reason));
            } else {
                found_.unexplored.push_back(
                    {candidate.start.point, kind_from(candidate.start), std::move(reason)});
            }
        }
        for (Traced& traced : done_) found_.branches.push_back(std::move(traced.branch));
        return std::move(found_);
    }

private:
    /// A branch point lies on two branches, and the one that it was found on is the first.
    [[nodiscard]] bool is_known(const Candidate& candidate) const {
        const auto passing = std::ranges::count_if(done_, [&](const Traced& traced) {
            return candidate.varies(traced.branch.varied) && passes(traced, candidate.start);
        });
        return passing > (candidate.start.way == Start::Way::crossing ? 1 : 0);
    }

    [[nodiscard]] std::optional<std::string> reason_to_leave(const Candidate& candidate) const {
        if (interrupted_) return "The exploration was interrupted.";
        if (candidate.depth > limits_.depth)
            return fmt::format("It lies beyond the depth {}.", limits_.depth);
        if (spent_ >= limits_.budget)
            return fmt::format("The budget of {} points was spent.", limits_.budget);
        return std::nullopt;
    }

    /// Takes out the first candidate and those like it, and gives those of them that are to be followed.
    std::vector<Candidate> next_candidates() {
        std::ranges::stable_sort(candidates_, {}, &Candidate::order);
        const Candidate first = candidates_.front();
        std::vector<Candidate> next;
        for (Candidate& candidate : std::exchange(candidates_, {})) {
            if (!candidate.is_like(first)) {
                candidates_.push_back(std::move(candidate));
            } else if (!is_known(candidate)) {
                auto reason = reason_to_leave(candidate);
                reason ? leave(candidate, std::move(*reason)) : next.push_back(std::move(candidate));
            }
        }
        return next;
    }

    /// Each may use all that is left of the budget. If one proves too long for what the earlier ones have
    /// left, it and the rest become candidates again.
    void follow_together(const std::vector<Candidate>& candidates) {
        if (candidates.empty()) return;
        Options options = options_;
        options.vary = candidates.front().vary;
        options.max_points = std::min(options.max_points, std::max(1, (limits_.budget - spent_) / 2));
        std::erase_if(options.mark, [&](const NamedValue& mark) {
            return std::ranges::count(options.vary, mark.name, &Range::name) == 0;
        });
        std::vector<Start> starts;
        for (const auto* some : {&candidates, &std::as_const(candidates_)})
            std::ranges::transform(*some, std::back_inserter(starts), &Candidate::start);

        std::size_t taken = 0;
        bool fits = true;
        const auto is_wanted = [&](std::size_t k) { return fits && !is_known(candidates[k]); };
        const auto take = [&](std::size_t k, Scheduler::Outcome outcome) {
            if (auto* traced = std::get_if<Traced>(&outcome)) {
                fits = k == 0 || spent_ + std::ssize(traced->branch.points) <= limits_.budget;
                if (!fits) return;
                keep(std::move(*traced), candidates[k], options);
            } else {
                leave(candidates[k],
                      fmt::format("It could not be started: {}.", std::get<std::string>(outcome)));
            }
            taken = k + 1;
        };
        Scheduler{is_wanted, take}.trace(starts, candidates.size(), options);
        candidates_.insert(candidates_.begin(), candidates.begin() + static_cast<std::ptrdiff_t>(taken),
                           candidates.end());
    }

    void keep(Traced traced, const Candidate& candidate, const Options& options) {
        done_.push_back(std::move(traced));
        Branch& branch = done_.back().branch;
        const std::string limit = limit_on_points(options);
        for (std::string& warning : branch.warnings) {
            const auto place = warning.find(limit);
            if (place != std::string::npos && options.max_points < options_.max_points)
                warning.replace(place, limit.size(), fmt::format("the budget of {} points", limits_.budget));
        }
        spent_ += static_cast<int>(branch.points.size());
        interrupted_ = interrupted_ || std::ranges::count(branch.ends, End::interrupted) > 0;
        for (const Point& point : branch.special) add_candidates(point, branch, candidate);
    }

    /// On the way to a homoclinic orbit there may be doublings without end, each slower to follow than the
    /// last.
    [[nodiscard]] static bool is_beside_homoclinic(const Point& point, const Branch& branch,
                                                   const Range& range) {
        return point.orbit() != nullptr && std::ranges::any_of(branch.special, [&](const Point& end) {
                   const double gap = end.model.parameter(range.name) - point.model.parameter(range.name);
                   return is_connection(end) && std::abs(gap) < 1e-4 * (range.high - range.low);
               });
    }

    void leave(const Candidate& candidate, std::string reason) {
        const auto is_same = [&](const auto& entry) {
            const Start& other = entry.first.start;
            return kind_from(other) == kind_from(candidate.start) && other.second == candidate.start.second &&
                   entry.first.vary.front().name == candidate.vary.front().name &&
                   same_solution(other.point, candidate.start.point);
        };
        if (std::ranges::none_of(left_, is_same)) left_.emplace_back(candidate, std::move(reason));
    }

    /// To follow a bifurcation's own curve is no switch, and takes no depth.
    void add_candidates(const Point& point, const Branch& branch, const Candidate& parent) {
        const PointType type = point.special.value().type;
        if (type == PointType::mark) return;
        const bool on_branch = parent.vary.size() == 1;
        std::vector<Candidate> found;
        if (on_branch && (type == PointType::hopf || type == PointType::period_doubling))
            found.push_back({orbit_from(point), parent.vary, parent.depth + 1});
        if (on_branch && type == PointType::branch_point)
            found.push_back({crossing_branch(point), parent.vary, parent.depth + 1});
        for (Start& start : options_.vary.size() == 2 ? curves_from(point) : std::vector<Start>())
            found.push_back({std::move(start), options_.vary, parent.depth + (on_branch ? 0 : 1)});
        const bool is_crowded =
            on_branch && !is_connection(point) && is_beside_homoclinic(point, branch, parent.vary.front());
        for (Candidate& candidate : found)
            is_crowded ? leave(candidate, "It lies right beside a homoclinic orbit.")
                       : candidates_.push_back(std::move(candidate));
    }

    const Options& options_;
    const ExploreLimits& limits_;
    std::vector<Candidate> candidates_;
    std::vector<std::pair<Candidate, std::string>> left_;
    std::vector<Traced> done_;
    Exploration found_;
    int spent_ = 0;
    bool interrupted_ = false;
};

}  // namespace

Exploration explore(const std::vector<Point>& steady_states, const Options& options,
                    const ExploreLimits& limits) {
    if (options.vary.empty() || options.vary.size() > 2)
        throw std::invalid_argument("an exploration needs one or two parameters to vary");
    if (limits.depth < 0 || limits.budget < 1)
        throw std::invalid_argument("the depth must not be negative, and the budget must be positive");
    return Explorer(options, limits).run(steady_states);
}

}  // namespace tarry
