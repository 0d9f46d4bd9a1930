#include <tarry/continuation/explore.hpp>
#include <tarry/continuation/following/scheduler.hpp>
#include <tarry/continuation/following/warnings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

/// A branch that is still to be followed.
struct Lead {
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
    /// Such leads are followed at the same time.
    [[nodiscard]] bool is_like(const Lead& other) const {
        const auto sort = [](const Lead& lead) {
            const auto [orbits, curve, unstable, switches] = lead.order();
            return std::tuple(orbits, curve, unstable == 0, lead.vary.front().name);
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
                    leads_.push_back({point, {range}});
            }
        }
        while (!leads_.empty()) follow_together(next_leads());
        for (auto& [lead, reason] : left_) {
            if (is_known(lead)) continue;
            if (lead.start.way == Start::Way::along) {
                found_.failures.push_back(std::move(reason));
            } else {
                found_.unexplored.push_back({lead.start.point, kind_from(lead.start), std::move(reason)});
            }
        }
        for (Traced& traced : done_) found_.branches.push_back(std::move(traced.branch));
        return std::move(found_);
    }

private:
    /// A branch point lies on two branches, and the one that it was found on is the first.
    [[nodiscard]] bool is_known(const Lead& lead) const {
        const auto passing = std::ranges::count_if(done_, [&](const Traced& traced) {
            return lead.varies(traced.branch.varied) && traced.passes(lead.start);
        });
        return passing > (lead.start.way == Start::Way::crossing ? 1 : 0);
    }

    [[nodiscard]] std::optional<std::string> reason_to_leave(const Lead& lead) const {
        if (interrupted_) return "The exploration was interrupted.";
        if (lead.depth > limits_.depth) return fmt::format("It lies beyond the depth {}.", limits_.depth);
        if (spent_ >= limits_.budget)
            return fmt::format("The budget of {} points was spent.", limits_.budget);
        return std::nullopt;
    }

    /// Takes out the first lead and those like it, and gives those of them that are to be followed.
    std::vector<Lead> next_leads() {
        std::ranges::stable_sort(leads_, {}, &Lead::order);
        const Lead first = leads_.front();
        std::vector<Lead> next;
        for (Lead& lead : std::exchange(leads_, {})) {
            if (!lead.is_like(first)) {
                leads_.push_back(std::move(lead));
            } else if (!is_known(lead)) {
                auto reason = reason_to_leave(lead);
                reason ? leave(lead, std::move(*reason)) : next.push_back(std::move(lead));
            }
        }
        return next;
    }

    /// Each may use all that is left of the budget. If one proves too long for what the earlier ones have
    /// left, it and the rest become leads again.
    void follow_together(const std::vector<Lead>& leads) {
        if (leads.empty()) return;
        Options options = options_;
        options.vary = leads.front().vary;
        options.max_points = std::min(options.max_points, std::max(1, (limits_.budget - spent_) / 2));
        std::erase_if(options.mark, [&](const NamedValue& mark) {
            return std::ranges::count(options.vary, mark.name, &Range::name) == 0;
        });
        std::vector<Start> starts;
        for (const auto* some : {&leads, &std::as_const(leads_)})
            std::ranges::transform(*some, std::back_inserter(starts), &Lead::start);

        std::size_t taken = 0;
        bool fits = true;
        const auto is_wanted = [&](std::size_t k) { return fits && !is_known(leads[k]); };
        const auto take = [&](std::size_t k, Relay::Outcome outcome) {
            if (auto* traced = std::get_if<Traced>(&outcome)) {
                fits = k == 0 || spent_ + std::ssize(traced->branch.points) <= limits_.budget;
                if (!fits) return;
                keep(std::move(*traced), leads[k], options);
            } else {
                leave(leads[k], fmt::format("It could not be started: {}.", std::get<std::string>(outcome)));
            }
            taken = k + 1;
        };
        Relay{is_wanted, take}.trace(starts, leads.size(), options);
        leads_.insert(leads_.begin(), leads.begin() + static_cast<std::ptrdiff_t>(taken), leads.end());
    }

    void keep(Traced traced, const Lead& lead, const Options& options) {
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
        for (const Point& point : branch.special) add_leads(point, branch, lead);
    }

    /// On the way to a homoclinic orbit there may be doublings without end, each slower to follow than the
    /// last.
    [[nodiscard]] static bool is_beside_homoclinic(const Point& point, const Branch& branch,
                                                   const Range& range) {
        return point.orbit() != nullptr &&
               std::ranges::any_of(branch.special_points(PointType::homoclinic), [&](const Point& end) {
                   const double gap = end.model.parameter(range.name) - point.model.parameter(range.name);
                   return std::abs(gap) < 1e-4 * (range.high - range.low);
               });
    }

    void leave(const Lead& lead, std::string reason) {
        const auto is_same = [&](const auto& entry) {
            const Start& other = entry.first.start;
            return kind_from(other) == kind_from(lead.start) && other.second == lead.start.second &&
                   entry.first.vary.front().name == lead.vary.front().name &&
                   same_solution(other.point, lead.start.point);
        };
        if (std::ranges::none_of(left_, is_same)) left_.emplace_back(lead, std::move(reason));
    }

    /// To follow a bifurcation's own curve is no switch, and takes no depth.
    void add_leads(const Point& point, const Branch& branch, const Lead& parent) {
        const PointType type = point.special.value().type;
        if (type == PointType::mark) return;
        const bool on_branch = parent.vary.size() == 1;
        std::vector<Lead> found;
        if (on_branch && (type == PointType::hopf || type == PointType::period_doubling))
            found.push_back({orbit_from(point), parent.vary, parent.depth + 1});
        if (on_branch && type == PointType::branch_point)
            found.push_back({crossing_branch(point), parent.vary, parent.depth + 1});
        for (Start& start : options_.vary.size() == 2 ? curves_from(point) : std::vector<Start>())
            found.push_back({std::move(start), options_.vary, parent.depth + (on_branch ? 0 : 1)});
        const bool is_crowded = on_branch && type != PointType::homoclinic &&
                                is_beside_homoclinic(point, branch, parent.vary.front());
        for (Lead& lead : found)
            is_crowded ? leave(lead, "It lies right beside a homoclinic orbit.")
                       : leads_.push_back(std::move(lead));
    }

    const Options& options_;
    const ExploreLimits& limits_;
    std::vector<Lead> leads_;
    std::vector<std::pair<Lead, std::string>> left_;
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
