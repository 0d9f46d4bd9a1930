#include <tarry/continuation/tracing/detector.hpp>
#include <tarry/continuation/tracing/locating.hpp>
#include <tarry/spectra/roots/same_root.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace tarry {
namespace {

/// Two values of the parameter are not told apart if they are within so many times their error.
constexpr double indistinct = 10;
/// An uncertain margin is on the boundary, and not merely near it, if it is this small against a clear one at
/// the other end of the step.
constexpr double on_boundary = 1e-6;
/// Eigenvalues that cross in one step are one multiple value if they differ by this part of their motion.
constexpr double moving_together = 1e-7;

bool is_fold(const Solution& solution) {
    const auto& special = solution.point.special;
    return special && !special->curve &&
           (special->type == PointType::fold || special->type == PointType::fold_of_cycles);
}

std::optional<std::string> unlisted(const Monitor& monitor) {
    for (const auto& end : monitor.ends) {
        if (auto reason = end->unlisted()) return reason;
    }
    return std::nullopt;
}

/// With advances, roots stay on the imaginary axis if the equations are reversible, and arrive there in
/// fours.
bool has_resting_roots(const Segment& step) {
    const auto uncertain = [](const Solution& end) {
        return end.spectrum.count().most - end.spectrum.count().least;
    };
    const auto [fewer, more] = std::minmax({uncertain(step.from()), uncertain(step.to())});
    return !step.to().spectrum.tells_stability && (fewer > 0 || more > 2);
}

/// With advances there may be no spectrum, or none that crosses. Then only the turns of a branch are seen.
bool is_blind(const Segment& step) {
    if (step.to().spectrum.tells_stability) return false;
    return step.from().spectrum.size() == 0 || step.to().spectrum.size() == 0 || has_resting_roots(step);
}

/// The parameter's change per unit of length.
double slope_at(const Segment& step, const Solution& end) {
    return step.system().parameter().of(end.tangent) / step.system().norm(end.tangent);
}

/// The sign of that, or 0 if it is lost in its error.
int heading_at(const Segment& step, const Solution& end) {
    return sign_of({slope_at(step, end), std::abs(step.system().parameter().of(step.uncertainty()))});
}

/// The same at the end of the step, but `known` if that is not contradicted, which spares the error estimate.
int heading_after(const Segment& step, int known) {
    if (step.system().free_parameters() > 1 || slope_at(step, step.to()) * known > 0) return known;
    const int heading = heading_at(step, step.to());
    return heading == 0 ? known : heading;
}

/// Whether the parameter's change over the step is lost in its error, as it is beside a pitchfork.
bool stands_still(const Segment& step) {
    if (step.system().free_parameters() > 1) return false;
    const double slope = std::max(std::abs(slope_at(step, step.from())), std::abs(slope_at(step, step.to())));
    return slope * step.length() < indistinct * std::abs(step.system().parameter().of(step.uncertainty()));
}

std::vector<Track> tracks_between(int from, int to) {
    std::vector<Track> tracks;
    for (int rank = std::min(from, to); rank < std::max(from, to); ++rank)
        tracks.push_back(track_by_rank(rank, to > from ? 1 : -1));
    return tracks;
}

int net_change(const std::vector<Track>& tracks) {
    return std::accumulate(tracks.begin(), tracks.end(), 0,
                           [](int sum, const Track& track) { return sum + track.direction; });
}

/// What was known, made to fit what is seen.
Count narrowed(Count known, Count seen) {
    return {std::clamp(known.least, seen.least, seen.most), std::clamp(known.most, seen.least, seen.most)};
}

/// The search of one step.
class StepSearch {
public:
    StepSearch(const Segment& step, const Knowledge& known, bool is_first)
        : step_(step),
          is_first_(is_first),
          seen_(step.to().spectrum.count()),
          findings_{.after = known},
          known_(findings_.after) {}

    Findings run() && {
        judge_provisional_point();
        const int heading = std::exchange(known_.heading, heading_after(step_, known_.heading));
        turn_is_open_ = heading * known_.heading < 0;
        if (!is_blind(step_)) find_crossings();
        if (has_resting_roots(step_))
            findings_.doubts.emplace_back(
                "roots stay on the imaginary axis, as those of reversible equations do, and Hopf points are "
                "not sought while they do");
        if (turn_is_open_ && known_.unexplained == 1) {
            findings_.confirms_fold = true;
        } else if (turn_is_open_) {
            find_turn();
        }
        if (known_.unexplained > 0 && (turn_is_open_ || !stands_still(step_))) known_.unexplained = 0;
        known_.unstable = narrowed(known_.unstable, seen_);
        known_.is_inferred = known_.is_inferred && !seen_.is_certain();

        step_.sort(findings_.solutions);
        const std::vector<Solution> crossings = findings_.solutions;
        known_.clear_tests.resize(step_.monitor().tests.size());
        for (std::size_t k = 0; k < step_.monitor().tests.size(); ++k)
            std::ranges::move(locate_zeros(step_, k, crossings, known_.clear_tests[k]),
                              std::back_inserter(findings_.solutions));
        step_.sort(findings_.solutions);
        return std::move(findings_);
    }

private:
    /// A located crossing, and the ranks there of all that are critical with it.
    struct Candidate {
        Zero zero;
        Crossing crossing;
        std::vector<int> ranks;
    };

    void judge_provisional_point() {
        const Count without = known_.unstable + -known_.provisional;
        if (known_.provisional == 0 || (known_.unstable.overlaps(seen_) && without.overlaps(seen_))) return;
        known_.provisional = 0;
        if (!without.overlaps(seen_)) return;
        findings_.withdraws = true;
        known_ = {.unstable = without};
    }

    [[nodiscard]] Turn turn() const {
        if (turn_is_open_) return Turn::yes;
        if (step_.system().free_parameters() > 1) return Turn::no;
        return heading_at(step_, step_.from()) * heading_at(step_, step_.to()) > 0 ? Turn::no : Turn::unknown;
    }

    void find_crossings() {
        std::vector<Track> tracks = tracks_by_identity(step_);
        if (!tracks.empty() && (known_.unstable + net_change(tracks)).overlaps(seen_)) {
            const auto candidates = located(tracks);
            if (std::ranges::all_of(candidates, [](const Candidate& each) { return each.zero.is_true; })) {
                report_all(candidates, tracks);
                return;
            }
        }
        tracks = tracks_by_count();
        if (tracks.empty()) {
            find_provisional_point();
        } else {
            report_all(located(tracks), tracks);
        }
    }

    [[nodiscard]] std::vector<Track> tracks_by_count() const {
        const auto [least, most] = known_.unstable;
        if (most < seen_.least) return tracks_between(most, seen_.least);
        if (least > seen_.most) return tracks_between(least, seen_.most);
        std::vector<Track> tracks = tracks_between(least, seen_.least);
        std::erase_if(tracks, [&](const Track& track) {
            const Eigenvalue near = track.at(track.direction > 0 ? step_.from() : step_.to());
            const Eigenvalue far = track.at(track.direction > 0 ? step_.to() : step_.from());
            return near.side() != 0 || far.side() <= 0 ||
                   std::abs(near.margin.value) > on_boundary * far.margin.value;
        });
        for (Track& track : tracks) track.leaves_boundary = true;
        return tracks;
    }

    /// Locates each track, but once for those that are one multiple eigenvalue, or a conjugate pair.
    [[nodiscard]] std::vector<Candidate> located(std::vector<Track> tracks) const {
        std::vector<Candidate> candidates;
        while (!tracks.empty()) {
            const Track track = tracks.front();
            Zero zero = locate_crossing(step_, track, turn());
            const double motion = std::abs(upper(track.at(step_.to())) - upper(track.at(step_.from())));
            const int own = track.rank(zero.solution);
            Candidate candidate = candidate_at(std::move(zero), own, motion);
            std::erase_if(tracks, [&](const Track& other) {
                const int rank = other.rank(candidate.zero.solution);
                const Eigenvalue there = candidate.zero.solution.spectrum.at(rank);
                const bool is_known = std::ranges::count(candidate.ranks, rank) > 0;
                const bool joins = !is_known && std::abs(upper(there) - upper(candidate.crossing.critical)) <=
                                                    moving_together * motion;
                if (joins) candidate.ranks.push_back(rank);
                return is_known || joins;
            });
            candidates.push_back(std::move(candidate));
        }
        return candidates;
    }

    static Complex upper(const Eigenvalue& eigenvalue) {
        return {eigenvalue.value.real(), std::abs(eigenvalue.value.imag())};
    }

    /// The critical eigenvalue moves by `motion` over the whole step.
    static Candidate candidate_at(Zero zero, int rank, double motion) {
        const Spectrum& spectrum = zero.solution.spectrum;
        Eigenvalue critical = spectrum.at(rank);
        std::vector<int> ranks{rank};
        for (int other = 0; other < spectrum.size(); ++other) {
            const Eigenvalue each = spectrum.at(other);
            if (other != rank &&
                same_root(upper(each), upper(critical), 2 * std::min(each.error, critical.error)))
                ranks.push_back(other);
        }
        // A double eigenvalue spreads by the root of the distance from its place.
        if (zero.spread < on_boundary) critical.error += std::sqrt(zero.spread) * motion;
        return {std::move(zero), {critical}, std::move(ranks)};
    }

    /// The solution as the special point whose test it passes, or else as an ordinary one.
    [[nodiscard]] Solution tested(const Candidate& candidate) const {
        auto [zero, crossing, ranks] = candidate;
        Solution& solution = zero.solution;
        crossing.multiplicity =
            std::max(1, static_cast<int>(ranks.size()) / (crossing.critical.is_real() ? 1 : 2));
        crossing.turn = turn();
        crossing.stands_still = stands_still(step_);
        // Near a branch point the computed tangent is mostly rounding error.
        solution.tangent = step_.direction(step_.position(solution));
        Spectrum others = solution.spectrum;
        std::ranges::sort(ranks, std::greater());
        for (const int rank : ranks) {
            if (rank < others.size()) others.watched.erase(others.watched.begin() + rank);
        }
        others.count_into(solution.point);
        auto special = zero.is_true ? step_.monitor().classify(solution, crossing) : std::nullopt;
        others.count_into(solution.point);
        if (special) special->multiplicity = solution.critical_modes.value_or(crossing.multiplicity);
        const auto curve = solution.point.special ? solution.point.special->curve : std::nullopt;
        solution.point.special = special.value_or(Special{.type = PointType::unconfirmed, .curve = curve});
        add_errors(step_, solution,
                   zero.is_true ? zero.spread : step_.system().resolution() / step_.length());
        return std::move(solution);
    }

    static bool is_confirmed(const Solution& solution) {
        return solution.point.special.value().type != PointType::unconfirmed;
    }

    void keep(Solution special, const Candidate& candidate) {
        // Where two curves cross, only the ordinary point says which of them has passed.
        if (step_.system().free_parameters() > 1) findings_.solutions.push_back(candidate.zero.solution);
        if (is_fold(special) && !std::exchange(turn_is_open_, false))
            known_.heading = heading_at(step_, step_.to());
        findings_.solutions.push_back(std::move(special));
    }

    void report_all(const std::vector<Candidate>& candidates, const std::vector<Track>& tracks) {
        const int before = known_.unstable.least;
        known_.unstable = known_.unstable + net_change(tracks);
        bool has_doubt = false;
        for (const Candidate& candidate : candidates) {
            Solution special = tested(candidate);
            if (!is_confirmed(special)) {
                // A branch that was begun at a bifurcation only leaves that.
                if ((is_first_ && tracks.front().leaves_boundary) || std::exchange(has_doubt, true)) continue;
                const std::string change =
                    step_.to().spectrum.tells_stability
                        ? fmt::format("the unstable count goes from {} to {}", before, known_.unstable.least)
                        : "a root passes the imaginary axis";
                findings_.doubts.push_back(change + ", but no bifurcation can be confirmed");
                known_.unexplained += std::abs(net_change(tracks)) == 1 && stands_still(step_) ? 1 : 2;
            }
            keep(std::move(special), candidate);
        }
        findings_.is_tangled = turn_is_open_ && known_.unexplained != 1;
    }

    /// The computed sign changes here, but within its error. Later, its place could no longer be found.
    void find_provisional_point() {
        const int before = step_.from().spectrum.computed_count();
        const int after = step_.to().spectrum.computed_count();
        if (before == after || known_.is_inferred || known_.provisional != 0 ||
            !known_.unstable.is_certain() || before != known_.unstable.least)
            return;
        const auto candidates = located(tracks_between(before, after));
        Solution special = tested(candidates.front());
        if (candidates.size() > 1 || !is_confirmed(special)) return;
        if (!is_fold(special) || !turn_is_open_) {
            findings_.provisional = special.point;
            known_.provisional = after - before;
        }
        known_.unstable = {after, after};
        keep(std::move(special), candidates.front());
    }

    /// A turn at which no eigenvalue was seen to cross: on the side branch of a pitchfork, or at a fold whose
    /// eigenvalue is uncertain.
    void find_turn() {
        Zero zero = locate_turn(step_);
        if (is_blind(step_)) return find_blind_turn(std::move(zero));
        const Spectrum& spectrum = zero.solution.spectrum;
        const auto nearest = [](const Spectrum& of) { return of.at(of.nearest(of.neutral)); };
        const double distance = std::abs(nearest(spectrum).value - spectrum.neutral);
        const auto distance_at = [&](const Solution& end) {
            return std::abs(nearest(end.spectrum).value - spectrum.neutral);
        };
        const double motion = distance_at(step_.from()) + distance_at(step_.to());
        // Where the parameter stands still, the eigenvalue's motion is lost in the error of the solutions.
        zero.is_true = distance <= nearest(spectrum).error + motion / 4 || stands_still(step_);
        const int rank = spectrum.nearest(spectrum.neutral);
        Candidate candidate = candidate_at(std::move(zero), rank, motion);
        candidate.crossing.critical.error += distance;
        candidate.crossing.only_touches =
            nearest(step_.from().spectrum).side() * nearest(step_.to().spectrum).side() > 0;
        candidate.crossing.may_touch =
            step_.from().spectrum.computed_count() == step_.to().spectrum.computed_count();
        Solution special = tested(candidate);
        if (!is_confirmed(special)) {
            findings_.doubts.emplace_back("the branch turns back, but no fold can be confirmed");
            return;
        }
        if (is_fold(special) && known_.unstable.is_certain())
            known_.unstable = known_.unstable + (known_.unstable.least > seen_.least ? -1 : 1);
        keep(std::move(special), candidate);
    }

    void find_blind_turn(Zero zero) {
        const Complex neutral = zero.solution.spectrum.neutral;
        const Candidate candidate{std::move(zero), {.critical = {neutral}, .may_touch = true}, {}};
        if (Solution special = tested(candidate); is_confirmed(special)) {
            keep(std::move(special), candidate);
        } else {
            findings_.doubts.emplace_back("the branch turns back, but no fold can be confirmed");
        }
    }

    const Segment& step_;
    bool is_first_;  ///< of its branch
    Count seen_;     ///< at the end of the step
    Findings findings_;
    Knowledge& known_;
    bool turn_is_open_ = false;  ///< the branch turns, and no fold accounts for that yet
};

/// What is known after a step in which nothing can be located.
Knowledge afresh(const Segment& step) {
    const Count seen = step.to().spectrum.count();
    Knowledge known{.unstable = seen, .heading = step.to().singular ? 0 : heading_after(step, 0)};
    if (const auto beside = step.from().unstable_beside; beside && seen.most == seen.least + 1) {
        known.is_inferred = seen.overlaps({*beside, *beside});
        if (known.is_inferred) known.unstable = {*beside, *beside};
    }
    return known;
}

}  // namespace

Detector::Detector(const Solution& start, std::span<const Estimate<double>> tests_behind)
    : known_{.unstable = start.spectrum.count()} {
    for (const Estimate<double>& test : tests_behind)
        known_.clear_tests.push_back(sign_of(test) == 0 ? 0 : test.value);
}

bool Detector::can_explain(const Segment& step) const {
    if (step.from().singular || unlisted(step.monitor()) || is_blind(step)) return true;
    const Count from = step.from().spectrum.count();
    const Count to = step.to().spectrum.count();
    const bool may_fold = (from + 1).overlaps(to) || (from + -1).overlaps(to);
    const bool has_odd_turn = !may_fold && heading_after(step, known_.heading) * known_.heading < 0;
    return (!has_odd_turn && !may_hide_events(step, previous_)) || stands_still(step);
}

Findings Detector::search(const Segment& step) const {
    if (step.from().singular || step.to().singular) return {.after = afresh(step)};
    if (auto reason = unlisted(step.monitor()))
        return {.doubts = {std::move(*reason)}, .after = afresh(step)};
    Knowledge known = known_;
    if (previous_.length == 0 && known.heading == 0 && step.system().free_parameters() == 1)
        known.heading = heading_at(step, step.from());
    return StepSearch(step, known, previous_.length == 0).run();
}

void Detector::infer_stability(const Segment& step, const Findings& findings, Solution& solution) const {
    const auto lies_ahead = [&](const Solution& other) {
        return step.position(other) > step.position(solution);
    };
    const bool is_early = !findings.after.is_inferred || std::ranges::any_of(findings.solutions, lies_ahead);
    const Knowledge& known = is_early ? known_ : findings.after;
    Point& point = solution.point;
    if (!known.is_inferred || point.uncertain != 1 ||
        !known.unstable.overlaps({point.unstable, point.unstable + 1}))
        return;
    point.unstable = known.unstable.least;
    point.uncertain = 0;
}

void Detector::advance(const Segment& step, const Findings& findings) {
    known_ = findings.after;
    const Solution& from = step.from();
    previous_ = from.singular ? PreviousStep{} : PreviousStep{from.spectrum, from.tests, step.length()};
}

}  // namespace tarry
