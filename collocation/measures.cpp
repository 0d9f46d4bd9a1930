#include <tarry/collocation/measures.hpp>
#include <tarry/core/polynomial/basis.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry {
namespace {

/// Where the slope is zero between nodes j - 1 and j. The value there errs by the square of this error.
double turning_point(const LobattoBasis& basis, const PerNode<double>& slopes, int j) {
    constexpr int max_steps = 24;
    constexpr double resolution = 1e-8;
    // The secant method, with bisection where that leaves the bracket.
    std::pair before{basis.node(j - 1), slopes[j - 1]};
    std::pair last{basis.node(j), slopes[j]};
    double low = before.first;
    double high = last.first;
    for (int step = 0; step < max_steps && last.second != 0; ++step) {
        double next = last.first - last.second * (last.first - before.first) / (last.second - before.second);
        if (std::isnan(next) || next < low || next > high) next = (low + high) / 2;
        if (std::abs(next - last.first) < resolution) return next;
        before = std::exchange(last, {next, basis.interpolate(slopes.data(), next)});
        ((last.second > 0) == (slopes[j] > 0) ? high : low) = next;
    }
    return last.first;
}

}  // namespace

Measures measure(const PiecewisePolynomial& profile, int component) {
    const int degree = profile.degree();
    const auto& basis = LobattoBasis::of_degree(degree);
    const auto values = profile.values(component);
    const auto [lowest, highest] = std::ranges::minmax(values);
    Measures found{lowest, highest};
    const double* nodes = values.data();
    for (int i = 0; i < profile.intervals(); ++i, nodes += degree) {
        const double width = profile.mesh()[i + 1] - profile.mesh()[i];
        double low = nodes[0];
        double high = nodes[0];
        for (int j = 0; j <= degree; ++j) {
            found.mean += width * basis.weight(j) * nodes[j];
            found.l2 += width * basis.weight(j) * nodes[j] * nodes[j];
            low = std::min(low, nodes[j]);
            high = std::max(high, nodes[j]);
        }
        // Between its nodes a polynomial cannot overshoot them by as much as their spread.
        if (2 * low - high >= lowest && 2 * high - low <= highest) continue;
        const auto slopes = basis.differentiate(nodes);
        for (int j = 1; j <= degree; ++j) {
            if ((slopes[j - 1] > 0) == (slopes[j] > 0)) continue;
            const double extremum = basis.interpolate(nodes, turning_point(basis, slopes, j));
            found.min = std::min(found.min, extremum);
            found.max = std::max(found.max, extremum);
        }
    }
    found.l2 = std::sqrt(found.l2);
    return found;
}

}  // namespace tarry
