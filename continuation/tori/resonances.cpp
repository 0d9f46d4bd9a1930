#include <tarry/continuation/tori/resonances.hpp>

#include <algorithm>
#include <numeric>

namespace tarry {
namespace {

constexpr int leading_count = 4;
/// A mode is resonant below this part of the first frequency.
constexpr double slow_beat = 0.1;
/// A resonance distorts the angles by much if its harmonics fall by no less than this ratio.
constexpr double strong_distortion = 0.05;

Harmonic upper_of(Harmonic k) {
    return is_upper(k) ? k : Harmonic{-k[0], -k[1]};
}

}  // namespace

double resonance_penalty(const TorusSeries& series, const Vector& units, double ratio) {
    const Vector sizes = series.sizes(units);
    double worst = 0;
    for (Eigen::Index row = 0; row < series.size(); ++row) {
        const int q = series.modes[row][1];
        if (q < 2) continue;
        // The harmonics of a resonance fall by this factor with each q orders.
        const double decay = sizes[row] / std::abs(std::remainder(q * ratio, 1));
        worst = std::max(worst, std::pow(decay, 1.0 / q));
    }
    return worst;
}

/// A modulation of the angles gives each large mode sidebands, at the resonant mode's distance.
std::optional<Distortion> distorting_resonance(const TorusSeries& series, const Vector& units) {
    const std::vector<int> rows = greatest(series.sizes(units), series.size());
    const auto carrier = std::ranges::find_if(rows, [&](int row) { return series.modes[row][1] > 0; });
    if (carrier == rows.end()) return std::nullopt;
    const auto [k1, k2] = series.modes[*carrier];
    const double rotation = series.frequencies[1] / series.frequencies[0];
    std::optional<Distortion> worst;
    for (int q = 1; q <= extent_of(series.modes)[1]; ++q) {
        const auto p = static_cast<int>(std::lround(q * rotation));
        if (std::gcd(p, q) != 1 || std::abs(q * rotation - p) > slow_beat) continue;
        const Vector sizes = on_modes(series, {{k1, k2}, {k1 - p, k2 + q}}).sizes(units);
        const double ratio = q * sizes[1] / (k2 * sizes[0]);
        if (ratio > (worst ? worst->ratio : strong_distortion)) worst = {{-p, q}, ratio};
    }
    return worst;
}

Harmonics leading_directions(const TorusSeries& series, const Vector& units) {
    Harmonics directions;
    for (const int row : greatest(series.sizes(units).tail(series.size() - 1), leading_count)) {
        const auto [first, second] = series.modes[row + 1];
        const int common = std::gcd(first, second);
        directions = united(std::move(directions), {upper_of({first / common, second / common})});
    }
    return directions;
}

TorusSeries across(TorusSeries series, Harmonic direction) {
    for (Eigen::Index row = 0; const auto [first, second] : series.modes) {
        if (first * direction[1] == second * direction[0]) series.coefficients.row(row).setZero();
        ++row;
    }
    return series;
}

}  // namespace tarry
