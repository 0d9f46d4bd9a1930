#include <tarry/continuation/detectors.hpp>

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
/// A branch whose unit tangent has less than this in the parameter is upright, and its turns are noise.
constexpr double upright_slope = 1e-8;

double slope(const Station& station) {
    return station.tangent[station.tangent.size() - 1];
}

bool is_upright(const Segment& step) {
    const double steepest = std::max(std::abs(slope(step.from())), std::abs(slope(step.to())));
    return steepest * std::sqrt(step.system().scales().weights.tail(1)[0]) < upright_slope;
}

bool turns(const Segment& step) {
    return (slope(step.from()) > 0) != (slope(step.to()) > 0) && !is_upright(step);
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

/// Adds the station to the findings if its system knows it as a bifurcation.
void report(const Segment& step, Station station, const Crossing& crossing, Findings& findings) {
    // Near a branch point the computed tangent is mostly rounding error.
    if (!crossing.turns || !crossing.crosses) station.tangent = step.direction(step.position(station));
    station.point.special = step.system().classify(station, crossing);
    if (!station.point.special) return;
    if (std::abs(station.spectrum.margin(crossing.rank)) < critical_margin)
        station.point.unstable = crossing.rank;
    findings.stations.push_back(std::move(station));
}

}  // namespace

bool is_explained(const Segment& step, const Past& past) {
    if (step.from().singular) return true;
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
    return true;
}

Findings locate_bifurcations(const Segment& step) {
    Findings findings;
    if (step.from().singular || step.to().singular) return findings;
    const auto [fewer, more] = std::minmax(step.from().spectrum.unstable, step.to().spectrum.unstable);
    Crossing at_turn{.rank = -1, .multiplicity = 0};
    if (turns(step)) {
        const Station station = step.locate(step.from(), step.to(), slope);
        const Crossing crossing = with_companions(
            station.spectrum,
            {.rank = least_margin(station.spectrum), .turns = true, .crosses = (more - fewer) % 2 == 1});
        if (std::abs(station.spectrum.margin(crossing.rank)) < critical_margin) at_turn = crossing;
        report(step, station, crossing, findings);
    }
    for (int rank = fewer; rank < more;) {
        if (rank >= at_turn.rank && rank < at_turn.rank + at_turn.multiplicity) {
            ++rank;
            continue;
        }
        const Station station =
            step.locate(step.from(), step.to(), [&](const Station& at) { return at.spectrum.margin(rank); });
        const Crossing crossing =
            with_companions(station.spectrum, {.rank = rank, .turns = is_upright(step)});
        if (std::abs(station.spectrum.margin(rank)) < critical_margin) {
            report(step, station, crossing, findings);
        } else if (findings.doubts.empty()) {
            findings.doubts.push_back(
                fmt::format("the unstable count goes from {} to {}, but no bifurcation can be confirmed",
                            step.from().spectrum.unstable, step.to().spectrum.unstable));
        }
        rank = crossing.rank + crossing.multiplicity;
    }
    sort_along(step, findings.stations);
    return findings;
}

std::vector<Station> locate_level(const Segment& step, const std::vector<Station>& stations, Level level) {
    const auto height = [&](const Station& station) {
        return station.x[station.x.size() - 1 - level.from_end] - level.value;
    };
    std::vector<Station> found;
    for (std::size_t i = 0; i <= stations.size(); ++i) {
        const Station& a = i == 0 ? step.from() : stations[i - 1];
        const Station& b = i == stations.size() ? step.to() : stations[i];
        if (height(b) == 0) found.push_back(b);
        if (height(a) * height(b) >= 0) continue;
        Station near = step.locate(a, b, height);
        near.x[near.x.size() - 1 - level.from_end] = level.value;
        found.push_back(step.system().analyse(near.x, &near));
        found.back().tangent = near.tangent;
    }
    return found;
}

void sort_along(const Segment& step, std::vector<Station>& stations) {
    std::stable_sort(stations.begin(), stations.end(),
                     [&](const Station& a, const Station& b) { return step.position(a) < step.position(b); });
}

}  // namespace tarry
