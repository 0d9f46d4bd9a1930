#include <tarry/collocation/tori/bundle.hpp>
#include <tarry/collocation/tori/recurrence.hpp>

#include <map>
#include <numbers>
#include <utility>

namespace tarry {
namespace {

/// The directions are taken once in each turn of the first angle, and their number is doubled until it tells.
constexpr int first_returns = 256;
constexpr int most_returns = 2048;
/// Before that the other directions must have faded by exp of this.
constexpr double fading = 6;
/// Neighbours on the circle are at most this angle apart.
constexpr double widest_gap = 0.1;
/// Two directions are alike if the cosine between them is at least this, and unlike below the second.
constexpr double alike = 0.95;
constexpr double unlike = 0.8;

/// Orthonormal directions (columns) on the circle where the first angle is 0, by the second angle.
using Returns = std::map<double, Matrix>;

/// From each pair of neighbours on the circle. Their times differ by whole turns of both angles, or nearly,
/// and those differences generate all whole turns.
std::optional<Recurrence> recurrence_among(const Returns& returns) {
    bool are_parallel = true;
    bool reverse = false;
    bool turn = false;
    double last_angle = returns.rbegin()->first - 2 * std::numbers::pi;
    for (const Matrix* last = &returns.rbegin()->second; const auto& [angle, directions] : returns) {
        const Matrix cosines = last->transpose() * directions;
        last = &directions;
        if (angle - std::exchange(last_angle, angle) > widest_gap ||
            cosines.colwise().norm().minCoeff() < alike)
            return std::nullopt;
        const double mean = cosines.diagonal().mean();
        are_parallel = are_parallel && std::abs(mean) >= alike;
        reverse = reverse || mean < 0;
        // A plane that comes back as its mirror image has one direction of each of the other kinds.
        if (cosines.cols() == 2 && cosines(0, 0) * cosines(1, 1) < cosines(0, 1) * cosines(1, 0))
            return std::nullopt;
        turn = turn || std::abs(mean) < unlike;
    }
    if (are_parallel) return reverse ? Recurrence::reversed : Recurrence::same;
    return turn ? std::optional(Recurrence::turned) : std::nullopt;
}

}  // namespace

std::optional<Recurrence> recurrence_of(const TorusField& field, const TorusSeries& series,
                                        const std::vector<double>& parameters, const Vector& units,
                                        ExponentGroup group) {
    const double turn = 2 * std::numbers::pi / series.frequencies[0];
    if (!(group.gap * turn * most_returns > fading)) return std::nullopt;
    const Pace pace = pace_for(field, series, parameters, units).dividing(turn);
    Bundle bundle(field, series, parameters, units, pace, group.rank + group.count);
    const auto legs = std::lround(turn / bundle.duration());
    const auto go_round = [&] {
        for (int leg = 0; leg < legs; ++leg) bundle.advance();
    };
    while (bundle.time() < 2 * pace.longest_delay + fading / group.gap) go_round();

    Returns returns;
    for (int count = 1, next_look = first_returns;; ++count) {
        go_round();
        returns[std::remainder(series.frequencies[1] * bundle.time(), 2 * std::numbers::pi)] =
            bundle.normal_histories().rightCols(group.count);
        if (count < next_look) continue;
        next_look *= 2;
        const auto found = recurrence_among(returns);
        // A third angle may by chance come round with the other two, but not at every length of the run.
        const bool is_sure = found && (group.count == 1 || found == Recurrence::turned);
        if (is_sure || count == most_returns) return found;
    }
}

}  // namespace tarry
