#include <tarry/continuation/tracing/detectors.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

/// A margin is taken to bend up to this many times more than three points show.
constexpr double bend_allowance = 4;
/// A margin below this is on the boundary, for all that can be told.
constexpr double negligible_margin = 1e-8;
/// A located point whose margin is still above this sits on a jump in a spectrum that is not accurate.
constexpr double critical_margin = 1e-4;
/// A branch whose unit tangent has less than this in the parameter is upright, as in a canard explosion.
/// Where it turns is then lost in its error, and a root that passes through zero marks the fold.
constexpr double upright = 1e-6;
/// A turn with less than this is rounding error.
constexpr double level_with_rounding = 1e-10;
/// Events are not told apart if their parameters are within so many times the system's resolution.
constexpr double indistinct = 100;
/// A test function is read this part of a step away from a point at which it may have a pole.
constexpr double clearance = 1e-4;
/// Where its sign changes, it has a zero and no pole if it falls to this part of its values at the ends.
constexpr double true_zero = 1e-4;

double slope(const Solution& solution) {
    return solution.tangent[solution.tangent.size() - 1];
}

/// The most that the parameter moves, in ranges per unit of length.
double steepness(const Segment& step) {
    if (step.system().free_parameters() > 1) return 1;
    const double steepest = std::max(std::abs(slope(step.from())), std::abs(slope(step.to())));
    return steepest * std::sqrt(step.system().scales().weights.tail(1)[0]);
}

/// Only a branch folds where it turns. A curve may turn as it likes.
bool turns(const Segment& step) {
    return step.system().free_parameters() == 1 && (slope(step.from()) > 0) != (slope(step.to()) > 0) &&
           steepness(step) > level_with_rounding;
}

/// Whether a margin of one sign at both ends may yet have crossed zero between them.
bool may_hide_crossings(double past, double from, double to, double past_length, double length) {
    if (from * to <= 0 || std::max(std::abs(from), std::abs(to)) < negligible_margin) return false;
    const double sign = from > 0 ? 1 : -1;
    const double foreseen = sign * (from - past) * length / past_length;
    const double change = sign * (to - from);
    if (std::abs(from) + foreseen < 0) return true;
    // The lowest point of |from| + change s + bend s (s - 1) for s in [0, 1].
    const double bend = bend_allowance * (change - foreseen) * length / (length + past_length);
    return bend > std::abs(change) && std::abs(from) < (bend - change) * (bend - change) / (4 * bend);
}

int least_margin(const Spectrum& spectrum) {
    const auto& margins = spectrum.margins;
    const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
    return static_cast<int>(std::min_element(margins.begin(), margins.end(), smaller) - margins.begin());
}

/// Widens `crossing` to all that are as critical as the one of its rank.
Crossing with_companions(const Spectrum& spectrum, Crossing crossing) {
    const double margin = spectrum.margin(crossing.rank);
    const auto alike = [&](int rank) {
        return rank >= 0 && rank < std::ssize(spectrum.margins) &&
               std::abs(spectrum.margins[rank] - margin) < negligible_margin / 10;
    };
    while (alike(crossing.rank - 1)) --crossing.rank;
    while (alike(crossing.rank + crossing.multiplicity)) ++crossing.multiplicity;
    return crossing;
}

/// A mesh that lacks a symmetry of the model pulls two crossing branches of orbits apart, by about the root
/// of its error. Near their branch point Newton's method then fails, or slides from one onto the other.
double blur_of(const Segment& step) {
    const double error = std::max(step.from().error, step.to().error);
    return error > 0 && step.system().free_parameters() == 1 ? 3 * std::sqrt(error) : 0;
}

Solution locate_crossing(const Segment& step, int rank) {
    const auto margin = [&](const Solution& at) { return at.spectrum.margin(rank); };
    const auto is_positive = [&](const Solution& at) {
        return rank < std::ssize(at.spectrum.values) && std::arg(at.spectrum.values[rank]) == 0;
    };
    const double apart = blur_of(step) / std::abs(margin(step.to()) - margin(step.from()));
    const bool may_branch = apart > 0 && !turns(step) && steepness(step) > upright &&
                            is_positive(step.from()) && is_positive(step.to());
    if (may_branch) {
        Solution solution = step.locate_from_afar(margin, std::min(0.5, apart));
        if (std::abs(margin(solution)) < critical_margin) return solution;
    }
    return step.locate(step.from(), step.to(), margin);
}

/// Adds the solution to the findings if its system knows it as a bifurcation. True if it is a fold.
bool report(const Segment& step, Solution solution, const Crossing& crossing, Findings& findings) {
    // Near a branch point the computed tangent is mostly rounding error.
    solution.tangent = step.direction(step.position(solution));
    auto special = step.monitor().classify(solution, crossing);
    if (!special) return false;
    const bool is_fold = special->type == PointType::fold || special->type == PointType::fold_of_cycles;
    // Where two curves cross, only the ordinary point says which of them has passed.
    if (step.system().free_parameters() > 1) findings.solutions.push_back(solution);
    solution.point.special = std::move(special);
    if (std::abs(solution.spectrum.margin(crossing.rank)) < critical_margin)
        solution.point.unstable = crossing.rank;
    findings.solutions.push_back(std::move(solution));
    return is_fold;
}

/// The test function may have a pole at each crossing, so its zeros are sought between them.
std::vector<Solution> zeros_of_test(const Segment& step, std::size_t which,
                                    const std::vector<Solution>& crossings) {
    std::vector<Solution> zeros;
    const TestFunction& test = step.monitor().tests[which];
    const double first = step.from().tests[which];
    const double last = step.to().tests[which];
    if (std::isnan(first) && std::isnan(last)) return zeros;
    for (std::size_t i = 0; i <= crossings.size(); ++i) {
        const double low = (i == 0 ? 0 : step.position(crossings[i - 1])) + clearance;
        const double high = (i == crossings.size() ? 1 : step.position(crossings[i])) - clearance;
        const bool is_first = i == 0 && !std::isnan(first);
        const bool is_last = i == crossings.size() && !std::isnan(last);
        if (low >= high) continue;
        const Solution a = is_first ? step.from() : step.at(low);
        const Solution b = is_last ? step.to() : step.at(high);
        const double at_a = is_first ? first : test.value(a);
        const double at_b = is_last ? last : test.value(b);
        if (!(at_a * at_b < 0)) continue;
        Solution zero = step.locate(a, b, test.value);
        if (std::abs(test.value(zero)) > true_zero * std::max(std::abs(at_a), std::abs(at_b))) continue;
        zero.point.special = test.classify(zero);
        if (zero.point.special) zeros.push_back(std::move(zero));
    }
    return zeros;
}

std::optional<std::string> unlisted(const Monitor& monitor) {
    for (const auto& end : monitor.ends) {
        if (auto reason = end->unlisted()) return reason;
    }
    return std::nullopt;
}

}  // namespace

bool is_explained(const Segment& step, const PreviousStep& past) {
    if (step.from().singular || unlisted(step.monitor())) return true;
    if (steepness(step) * step.length() < indistinct * step.system().resolution()) return true;
    const Spectrum& from = step.from().spectrum;
    const Spectrum& to = step.to().spectrum;
    const auto known = static_cast<int>(std::min(from.margins.size(), to.margins.size()));
    if (std::max(from.unstable, to.unstable) > known) return false;
    if (turns(step) && std::abs(to.unstable - from.unstable) != 1) return false;
    for (int rank = 0; rank < std::min<int>(known, std::ssize(past.spectrum.margins)); ++rank) {
        if (may_hide_crossings(past.spectrum.margins[rank], from.margins[rank], to.margins[rank], past.length,
                               step.length())) {
            return false;
        }
    }
    for (std::size_t k = 0; k < past.tests.size(); ++k) {
        const double size = std::abs(step.from().tests[k]) + std::abs(step.to().tests[k]);
        if (may_hide_crossings(past.tests[k] / size, step.from().tests[k] / size, step.to().tests[k] / size,
                               past.length, step.length()))
            return false;
    }
    return true;
}

Findings locate_bifurcations(const Segment& step) {
    Findings findings;
    if (step.from().singular || step.to().singular) return findings;
    if (auto reason = unlisted(step.monitor())) {
        findings.doubts.push_back(std::move(*reason));
        return findings;
    }
    const auto [fewer, more] = std::minmax(step.from().spectrum.unstable, step.to().spectrum.unstable);
    bool turn_is_open = turns(step);
    for (int rank = fewer; rank < more;) {
        const Solution solution = locate_crossing(step, rank);
        const bool folds = turn_is_open || steepness(step) < upright;
        const Crossing crossing = with_companions(solution.spectrum, {.rank = rank, .turns = folds});
        if (std::abs(solution.spectrum.margin(rank)) < critical_margin) {
            if (report(step, solution, crossing, findings)) turn_is_open = false;
            if (crossing.multiplicity > 2 && solution.point.orbit() != nullptr) {
                findings.doubts.push_back(fmt::format(
                    "{} multipliers cross together, and are listed as one point", crossing.multiplicity));
            }
        } else if (findings.doubts.empty()) {
            findings.doubts.push_back(
                fmt::format("the unstable count goes from {} to {}, but no bifurcation can be confirmed",
                            step.from().spectrum.unstable, step.to().spectrum.unstable));
        }
        rank = crossing.rank + crossing.multiplicity;
    }
    // The side branch of a pitchfork turns where a root only touches zero.
    if (turn_is_open) {
        findings.is_tangled = fewer < more;
        const double apart = std::min(0.5, std::sqrt(blur_of(step)) / step.length());
        const Solution solution =
            apart > 0 ? step.locate_from_afar(slope, apart) : step.locate(step.from(), step.to(), slope);
        const Crossing touch{.rank = least_margin(solution.spectrum), .turns = true, .crosses = false};
        report(step, solution, with_companions(solution.spectrum, touch), findings);
    }
    sort_along(step, findings.solutions);
    const std::vector<Solution> crossings = findings.solutions;
    for (std::size_t k = 0; k < step.monitor().tests.size(); ++k)
        std::ranges::move(zeros_of_test(step, k, crossings), std::back_inserter(findings.solutions));
    sort_along(step, findings.solutions);
    return findings;
}

void recognise_fold(const System& system, Monitor& monitor, Solution& start) {
    const Crossing crossing =
        with_companions(start.spectrum, {.rank = least_margin(start.spectrum), .turns = true});
    const double share =
        std::abs(slope(start)) * std::sqrt(system.scales().weights.tail(1)[0]) / system.norm(start.tangent);
    if (share > critical_margin || std::abs(start.spectrum.margin(crossing.rank)) > critical_margin) return;
    start.point.special = monitor.classify(start, crossing);
    start.point.unstable = crossing.rank;
    start.singular = true;
}

std::vector<Solution> locate_level(const Segment& step, const std::vector<Solution>& solutions, Level level) {
    const auto height = [&](const Solution& solution) { return level.unknown.of(solution.x) - level.value; };
    std::vector<Solution> found;
    for (std::size_t i = 0; i <= solutions.size(); ++i) {
        const Solution& a = i == 0 ? step.from() : solutions[i - 1];
        const Solution& b = i == solutions.size() ? step.to() : solutions[i];
        // A curve that runs along the level does not meet it anew at each step.
        const double unit = level.unknown.of(step.system().scales().unknowns);
        if (std::abs(height(a)) + std::abs(height(b)) < along_level * unit &&
            step.system().free_parameters() > 1)
            continue;
        if (height(b) == 0) {
            found.push_back(b);
            if (!is_ordinary(b.point)) found.back().point = step.monitor().analyse(b.x, &b).point;
        }
        if (height(a) * height(b) >= 0) continue;
        Solution near = step.locate(a, b, height);
        level.unknown.of(near.x) = level.value;
        found.push_back(step.monitor().analyse(near.x, &near));
        found.back().tangent = near.tangent;
    }
    return found;
}

void sort_along(const Segment& step, std::vector<Solution>& solutions) {
    std::stable_sort(solutions.begin(), solutions.end(), [&](const Solution& a, const Solution& b) {
        return step.position(a) < step.position(b);
    });
}

}  // namespace tarry
