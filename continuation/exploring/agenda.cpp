#include <tarry/continuation/exploring/agenda.hpp>
#include <tarry/continuation/exploring/continuum.hpp>
#include <tarry/continuation/exploring/mirror_images.hpp>
#include <tarry/continuation/exploring/responses.hpp>
#include <tarry/continuation/following/warnings.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/steady/asymptotes.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

/// A scan takes at least so many steps across the box, and at most so many each way.
constexpr double scan_steps = 16;
constexpr int most_scan_points = 150;
/// Its orbits get this part of the budget beside it.
constexpr int budget_per_scanned_orbit = 8;
/// With fewer points left, curves of unstable steady states wait for the stable orbits.
constexpr int ample_budget = 2000;
/// That is enough for a diagram. Finer tori cost several times as much, and stop at tongues that these cross.
constexpr double drawn_torus_tolerance = 1e-4;
/// A branch repeats another if this part of its points seem to lie on that.
constexpr double repeated_share = 0.9;

/// Such candidates are followed at the same time.
bool are_alike(const Candidate& one, const Candidate& other) {
    return one.stage() == other.stage() && one.scans == other.scans &&
           one.vary.front().name == other.vary.front().name;
}

bool are_crowded(const Point& one, const Point& other, const Range& range) {
    const double gap = one.model.parameter(range.name) - other.model.parameter(range.name);
    return std::abs(gap) < 1e-4 * width_at(range, one.model.parameter(range.name));
}

/// On the way to a homoclinic orbit there may be doublings without end, each slower to follow than the last.
bool is_beside_homoclinic(const Point& point, const Branch& branch, const Range& range) {
    return point.orbit() != nullptr && !is_connection(point) &&
           std::ranges::any_of(branch.special, [&](const Point& end) {
               return is_connection(end) && are_crowded(end, point, range);
           });
}

/// Like units have such points wherever their coupling vanishes.
bool is_degenerate_resonance(const Point& point) {
    return point.special && point.special->resonance == std::array{1, 1} && point.uncertain > 0;
}

/// Whether the curve of a bifurcation of orbits would be drawn on top of that of an earlier one of its
/// branch.
bool follows_its_like(const Point& point, const Branch& branch, const Range& range) {
    return point.orbit() != nullptr && std::any_of(branch.special.data(), &point, [&](const Point& earlier) {
               return earlier.special->type == point.special->type && are_crowded(earlier, point, range);
           });
}

}  // namespace

Stage Candidate::stage() const {
    const BranchKind kind = kind_from(start);
    const bool is_stable = start.point.unstable == 0;
    if (kind == BranchKind::quasiperiodic) return Stage::tori;
    if (is_tongue_edge(start)) return Stage::tongues;
    const bool stays_primary =
        start.point.orbit() != nullptr && is_primary(start.point) && start.way != Start::Way::orbits;
    if (!has_orbits(kind) || stays_primary)
        return is_curve(kind) ? Stage::steady_curves : Stage::steady_branches;
    if (is_curve(kind)) return is_stable ? Stage::stable_curves : Stage::other_curves;
    if (scans) return Stage::scanned_orbits;
    return is_stable ? Stage::stable_orbits : Stage::other_orbits;
}

Agenda::Agenda(const Options& options, const ExploreLimits& limits, const Model& start,
               const Couriers& couriers)
    : options_(options),
      limits_(limits),
      couriers_(couriers),
      variable_limits_(start, limits),
      lines_(options.vary, start) {}

void Agenda::add(Candidate candidate) {
    const bool is_deferred = candidate.stage() == Stage::steady_curves &&
                             candidate.start.point.unstable > 0 && limits_.budget - spent_ < ample_budget;
    entries_.push_back({std::move(candidate), is_deferred, done_.size()});
}

void Agenda::work_through(Stage last) {
    const auto order = [](const Entry& entry) {
        const int unstable = entry.stage() == Stage::steady_branches ? 0 : entry.start.point.unstable;
        return std::tuple(entry.is_deferred ? Stage::deferred_curves : entry.stage(), entry.scans, unstable,
                          entry.depth, turns_of_tongue(entry.start));
    };
    for (std::ranges::stable_sort(entries_, {}, order);
         !entries_.empty() && std::get<Stage>(order(entries_.front())) <= last;
         std::ranges::stable_sort(entries_, {}, order))
        follow_together(next_entries());
}

std::vector<Sketch> Agenda::sketches_at(const Model& place) const {
    std::vector<Sketch> found;
    for (const Done& done : done_) {
        for (const Sketch& sketch : tarry::sketches_at(done.traced.branch, place)) {
            if (variable_limits_.allow(sketch)) found.push_back(sketch);
        }
    }
    return found;
}

std::vector<const Branch*> Agenda::listed() const {
    std::vector<const Branch*> branches;
    for (const Done& done : done_) {
        if (!done.scans) branches.push_back(&done.traced.branch);
    }
    return branches;
}

void Agenda::hand_over(Exploration& exploration) {
    for (auto& [entry, reason] : left_) {
        if (is_known(entry)) continue;
        if (entry.start.way == Start::Way::along) {
            exploration.failures.push_back(std::move(reason));
        } else {
            exploration.unexplored.push_back({entry.start.point, kind_from(entry.start), std::move(reason)});
        }
    }
    for (Done& done : done_) {
        if (!done.scans) exploration.branches.push_back(std::move(done.traced.branch));
    }
}

/// A branch point lies on two branches, and the one that it was found on is the first.
bool Agenda::is_known(const Entry& entry) const {
    const Start& start = entry.start;
    const Point seed = seed_of(start);
    const bool is_own_curve =
        start.way == Start::Way::curve && bifurcation_at(start.point) == type_on(start.curve);
    int passing = 0;
    for (std::size_t k = 0; k < done_.size(); ++k) {
        const auto& [traced, scans] = done_[k];
        if (scans != entry.scans || traced.branch.kind != kind_from(start) ||
            !std::ranges::equal(entry.vary, traced.branch.varied, {}, &Range::name))
            continue;
        // A scan's orbits are too rough to be recognised otherwise.
        const bool is_rough = k < entry.unwatched || (is_own_curve && seed.orbit() != nullptr &&
                                                      seed.orbit()->error > options_.tolerance);
        const bool was_missed = is_rough && (is_own_curve || start.way == Start::Way::along);
        if (passes(traced, start) || (was_missed && seems_to_pass(traced.branch, seed, entry.vary)) ||
            passes_mirror_image(traced, start, entry.vary))
            ++passing;
    }
    return passing > (start.way == Start::Way::crossing && !start.beside ? 1 : 0);
}

bool Agenda::repeats_another(const Branch& branch) const {
    return std::ranges::any_of(listed(), [&](const Branch* other) {
        const auto lies_on_it = [&](const Point& point) {
            return seems_to_pass(*other, point, options_.vary);
        };
        return other->kind == branch.kind && other->varied == branch.varied &&
               static_cast<double>(std::ranges::count_if(branch.points, lies_on_it)) >=
                   repeated_share * static_cast<double>(branch.points.size());
    });
}

bool Agenda::can_scan_orbits() const {
    return budget_per_scanned_orbit * scanned_ < limits_.budget;
}

double Agenda::torus_tolerance() const {
    return std::max(options_.tolerance, drawn_torus_tolerance);
}

std::optional<std::string> Agenda::reason_to_leave(const Candidate& candidate) const {
    if (interrupted_) return "The exploration was interrupted.";
    if (candidate.depth > limits_.depth) return fmt::format("It lies beyond the depth {}.", limits_.depth);
    if (spent_ >= limits_.budget) return fmt::format("The budget of {} points was spent.", limits_.budget);
    if (candidate.stage() == Stage::scanned_orbits && !can_scan_orbits())
        return "The scans have had their share of the budget.";
    if (is_degenerate_resonance(candidate.start.point))
        return "A further multiplier is critical there, so its curves cannot be told apart.";
    const auto is_beyond = [&](const Range& range) { return is_beyond_curves(candidate.start.point, range); };
    if (candidate.stage() == Stage::steady_curves && std::ranges::any_of(candidate.vary, is_beyond))
        return "It lies right beside a bound.";
    if (begins_continuum(candidate.start, candidate.vary))
        return "Its steady states are not isolated: they fill a whole curve at this value of the parameter.";
    return variable_limits_.objection_to(candidate.start);
}

/// Takes out the first candidate and those like it, and gives those of them that are to be followed.
std::vector<Agenda::Entry> Agenda::next_entries() {
    const Entry first = entries_.front();
    std::vector<Entry> next;
    for (Entry& entry : std::exchange(entries_, {})) {
        if (!are_alike(entry, first) || entry.is_deferred != first.is_deferred) {
            entries_.push_back(std::move(entry));
        } else if (!is_known(entry)) {
            auto reason = reason_to_leave(entry);
            reason ? leave(entry, std::move(*reason)) : next.push_back(std::move(entry));
        }
    }
    return next;
}

Options Agenda::options_for(const Candidate& candidate) const {
    Options options = options_;
    options.vary = candidate.vary;
    const Range& free = options.vary.front();
    if (candidate.scans) {
        const bool of_orbits = candidate.stage() == Stage::scanned_orbits;
        options.mark = lines_.crossings(free, of_orbits);
        options.max_step = (free.high - free.low) / scan_steps;
        options.max_points = most_scan_points;
        options.roots.reset();
        if (of_orbits) options.tolerance = std::max(options.tolerance, scan_tolerance);
        return options;
    }
    if (candidate.stage() == Stage::tori) {
        options.tolerance = torus_tolerance();
        options.dummy_delays.reset();
    }
    options.max_points = std::min(options.max_points, std::max(1, (limits_.budget - spent_) / 2));
    std::erase_if(options.mark, [&](const NamedValue& mark) {
        return std::ranges::count(options_.vary, mark.name, &Range::name) >
               std::ranges::count(options.vary, mark.name, &Range::name);
    });
    return options;
}

/// Each may use all that is left of the budget. If one proves too long for what the earlier ones have
/// left, it and the rest become candidates again.
void Agenda::follow_together(const std::vector<Entry>& entries) {
    if (entries.empty()) return;
    const bool scans = entries.front().scans;
    Options options = options_for(entries.front());
    std::vector<Start> starts;
    for (const auto* some : {&entries, &std::as_const(entries_)}) {
        for (const Entry& entry : *some) {
            if (entry.scans == scans && entry.vary.front().name == options.vary.front().name)
                starts.push_back(entry.start);
        }
    }

    std::size_t taken = 0;
    bool fits = true;
    const std::size_t waiting = entries_.size();
    const auto is_wanted = [&](std::size_t k) {
        return fits && !is_known(entries[k]) &&
               (entries[k].stage() != Stage::scanned_orbits || can_scan_orbits());
    };
    const auto take = [&](std::size_t k, Scheduler::Outcome outcome) {
        if (auto* traced = std::get_if<Traced>(&outcome)) {
            fits = k == 0 || scans || spent_ + std::ssize(traced->branch.points) <= limits_.budget;
            if (!fits) return;
            keep(std::move(*traced), entries[k], options);
        } else if (const auto& [cause, none_exists] = std::get<Scheduler::Refusal>(outcome); !none_exists) {
            broken_scans_ += scans ? 1 : 0;
            leave(entries[k], fmt::format("It could not be started: {}.", cause));
        }
        taken = k + 1;
    };
    Scheduler scheduler{is_wanted, take, goes_on_if(scans)};
    if (couriers_.send && entries.size() > 1) {
        scheduler.elsewhere = sending_by(couriers_, options, scans);
        options.threads = couriers_.count;
    }
    scheduler.trace(starts, entries.size(), options);
    for (std::size_t k = waiting; k < entries_.size(); ++k) entries_[k].unwatched = done_.size();
    entries_.insert(entries_.begin(), entries.begin() + static_cast<std::ptrdiff_t>(taken), entries.end());
}

void Agenda::keep(Traced traced, const Candidate& candidate, const Options& options) {
    interrupted_ = interrupted_ || std::ranges::count(traced.branch.ends, End::interrupted) > 0;
    // The two edges of a thin tongue would pass for one curve.
    const bool leaves_tip = is_tongue_edge(candidate.start) && traced.branch.ends.front() == End::resonance;
    // A pattern may be that of a branch which was followed before its branch point was known.
    const bool is_pattern =
        candidate.start.beside && traced.branch.kind == BranchKind::steady && !candidate.scans;
    if (((is_curve(traced.branch.kind) && !leaves_tip) || is_pattern) && repeats_another(traced.branch))
        return;
    Branch& branch = done_.emplace_back(std::move(traced), candidate.scans).traced.branch;
    const std::string limit = limit_on_points(options);
    for (std::string& warning : branch.warnings) {
        const auto place = warning.find(limit);
        if (place != std::string::npos && options.max_points < options_.max_points)
            warning.replace(place, limit.size(), fmt::format("the budget of {} points", limits_.budget));
    }
    scanned_ += candidate.stage() == Stage::scanned_orbits ? static_cast<int>(branch.points.size()) : 0;
    spent_ += candidate.scans ? 0 : static_cast<int>(branch.points.size());
    broken_scans_ += candidate.scans && std::ranges::count(branch.ends, End::no_convergence) > 0 ? 1 : 0;
    for (const Point& point : branch.special) add_leads(point, branch, candidate);
}

void Agenda::leave(const Entry& entry, std::string reason) {
    const auto is_same = [&](const auto& left) {
        const Start& other = left.first.start;
        const bool is_one_tongue = is_tongue_edge(other) && left.second == reason;
        return kind_from(other) == kind_from(entry.start) &&
               (other.second == entry.start.second || is_one_tongue) &&
               left.first.vary.front().name == entry.vary.front().name &&
               same_solution(other.point, entry.start.point);
    };
    if (!entry.scans && std::ranges::none_of(left_, is_same)) left_.emplace_back(entry, std::move(reason));
}

/// To follow a bifurcation's own curve is no switch, and takes no depth. A scan cares only for orbits that
/// may be stable.
void Agenda::add_leads(const Point& point, const Branch& branch, const Candidate& parent) {
    const PointType type = point.special.value().type;
    const Range& free = parent.vary.front();
    const bool on_branch = parent.vary.size() == 1;
    if (parent.scans && !is_primary(point) && point.unstable > 0) return;
    if (type == PointType::mark) {
        if (!parent.scans || (!is_primary(point) && !lines_.scan_orbits(lines_.across(free), point.model)))
            return;
        Point plain = point;
        plain.special.reset();
        return add({plain, {lines_.across(free)}, parent.depth, true});
    }

    std::vector<Candidate> found;
    const bool gives_orbits = type == PointType::hopf || type == PointType::period_doubling;
    const bool is_scanned =
        !parent.scans || !gives_orbits || (point.unstable == 0 && lines_.scan_orbits(free, point.model));
    if (on_branch && (gives_orbits || type == PointType::branch_point) && is_scanned) {
        const Candidate plain{gives_orbits ? orbit_from(point) : crossing_branch(point), parent.vary,
                              parent.depth + 1, parent.scans};
        try {
            for (Start& start : plain.depth > limits_.depth ? std::vector{plain.start}
                                                            : branches_from(point, options_for(plain)))
                found.push_back({std::move(start), plain.vary, plain.depth, plain.scans});
        } catch (const Failure& failure) {
            leave({plain}, fmt::format("It could not be started: {}.", failure.what()));
        }
    }
    for (Start& start : options_.vary.size() == 2 ? curves_from(point) : std::vector<Start>())
        found.push_back({std::move(start), options_.vary, parent.depth + (on_branch ? 0 : 1)});
    if (limits_.tori && !parent.scans) {
        if (on_branch && type == PointType::torus)
            found.push_back({torus_from(point), parent.vary, parent.depth + 1});
        for (Start& start : tongue_from(point))
            found.push_back({std::move(start), parent.vary, parent.depth + 1});
    }
    const bool is_crowded = on_branch && (is_beside_homoclinic(point, branch, free) ||
                                          (parent.scans && follows_its_like(point, branch, free)));
    for (Candidate& candidate : found) {
        if (!is_crowded) {
            add(std::move(candidate));
        } else if (!parent.scans) {
            leave({candidate}, "It lies right beside a homoclinic orbit.");
        }
    }
}

}  // namespace tarry
