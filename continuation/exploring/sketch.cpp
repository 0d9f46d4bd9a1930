#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/exploring/sketch.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/core/algebra/types.hpp>
#include <tarry/core/model/frames/frame.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// A solution may lie beyond its two neighbours by these parts of its swing and its size, of its period, and
/// of their distance.
constexpr double swing_slack = 0.02;
constexpr double size_slack = 2e-3;
constexpr double period_slack = 3e-3;
constexpr double bulge = 0.1;
constexpr double least_bulge = 1e-4;

bool is_between(double value, double a, double b, double slack) {
    return std::abs(value - (a + b) / 2) <= (0.5 + bulge) * std::abs(a - b) + slack;
}

double frequency_of(const Point& point) {
    return point.special ? point.special->omega.value_or(0) : 0;
}

Extremes standard_extremes(const PiecewisePolynomial& profile, const Frame& frame) {
    Extremes extremes{std::vector(profile.components(), HUGE_VAL),
                      std::vector(profile.components(), -HUGE_VAL)};
    std::vector<double> state(profile.components());
    for (int node = 0; node < profile.nodes(); ++node) {
        for (int i = 0; i < profile.components(); ++i) state[i] = profile.values(i)[node];
        frame.standardise(state);
        for (int i = 0; i < profile.components(); ++i) {
            extremes.min[i] = std::min(extremes.min[i], state[i]);
            extremes.max[i] = std::max(extremes.max[i], state[i]);
        }
    }
    return extremes;
}

}  // namespace

Extremes extremes_of(const Point& point) {
    if (const Torus* torus = point.torus()) return {torus->min, torus->max};
    const Orbit* orbit = point.orbit();
    if (orbit == nullptr) return within_one_turn({point.steady()->state, point.steady()->state}, point.model);
    const Frame* frame = frame_of(point.model);
    return within_one_turn(
        frame == nullptr ? Extremes{orbit->min, orbit->max} : standard_extremes(orbit->profile, *frame),
        point.model);
}

Extremes within_one_turn(Extremes extremes, const Model& model) {
    for (const int angle : model.equations().angles) {
        double& low = extremes.min[angle];
        double& high = extremes.max[angle];
        const bool goes_round = high - low > 0.999 * one_turn;
        // No angle that is likely to be a steady state lies on the cut.
        const double shift = one_turn * std::round(((low + high) / 2 - 1) / one_turn);
        low = goes_round ? -one_turn / 2 : low - shift;
        high = goes_round ? one_turn / 2 : high - shift;
    }
    return extremes;
}

double Sketch::period() const {
    return std::lerp(from->orbit()->period, to->orbit()->period, share);
}

Extremes Sketch::extremes() const {
    const auto mixed = [&](const std::vector<double>& a, const std::vector<double>& b) {
        return to_std((1 - share) * to_eigen(a) + share * to_eigen(b));
    };
    const Extremes first = extremes_of(*from);
    const Extremes last = extremes_of(*to);
    return {mixed(first.min, last.min), mixed(first.max, last.max)};
}

bool Sketch::fits(const Extremes& extremes) const {
    const Extremes first = extremes_of(*from);
    const Extremes last = extremes_of(*to);
    for (std::size_t i = 0; i < first.min.size(); ++i) {
        const double slack = swing_slack * (first.max[i] - first.min[i]) + size_slack * from->scales[i];
        if (!is_between(extremes.min[i], first.min[i], last.min[i], slack) ||
            !is_between(extremes.max[i], first.max[i], last.max[i], slack))
            return false;
    }
    return true;
}

bool Sketch::fits(const Point& point) const {
    if (is_orbit() != (point.orbit() != nullptr) || !fits(extremes_of(point))) return false;
    if (!is_orbit()) return fits_frequency(point);
    return is_connection(point) || is_between(point.orbit()->period, from->orbit()->period,
                                              to->orbit()->period, period_slack * period());
}

bool Sketch::fits_frequency(const Point& steady) const {
    const auto frequency = steady.model.frequency();
    return !frequency ||
           is_between(*frequency, from->model.frequency().value(), to->model.frequency().value(),
                      swing_slack * frame_of(steady.model)->rate);
}

std::vector<Sketch> sketches_at(const Branch& branch, const Model& place) {
    if (branch.varied.size() != 1 || branch.points.empty()) return {};
    const int free = place.parameter_index(branch.varied.front());
    const double value = place.parameter_values()[free];
    std::vector<double> line = branch.points.front().model.parameter_values();
    line[free] = value;
    if (line != place.parameter_values()) return {};
    std::vector<Sketch> found;
    for (std::size_t k = 1; k < branch.points.size(); ++k) {
        const double from = branch.points[k - 1].model.parameter_values()[free];
        const double to = branch.points[k].model.parameter_values()[free];
        if (from != to && (value - from) * (value - to) <= 0 && (value != from || k == 1))
            found.push_back({&branch.points[k - 1], &branch.points[k], (value - from) / (to - from)});
    }
    return found;
}

bool seems_to_pass(const Branch& branch, const Point& point, const std::vector<Range>& vary) {
    if (!is_curve(branch.kind))
        return std::ranges::any_of(sketches_at(branch, point.model),
                                   [&](const Sketch& sketch) { return sketch.fits(point); });
    const auto offset_of = [&](const Point& other) {
        return Eigen::Vector2d::NullaryExpr([&](Eigen::Index k) {
                   const double value = point.model.parameter(vary[k].name);
                   return (other.model.parameter(vary[k].name) - value) / width_at(vary[k], value);
               })
            .eval();
    };
    const auto chord_to = [&](std::size_t k) -> Eigen::Vector2d {
        return offset_of(branch.points[k]) - offset_of(branch.points[k - 1]);
    };
    // Steady states are exact, so one of them lies only as far from a chord as the curve bends.
    const auto reach_of = [&](std::size_t k) {
        const Eigen::Vector2d chord = chord_to(k);
        if (has_orbits(branch.kind) || branch.points.size() < 3) return bulge * chord.norm();
        double bend = 0;
        for (const std::size_t other :
             {std::max<std::size_t>(1, k - 1), std::min(k + 1, branch.points.size() - 1)})
            bend += (chord_to(other).normalized() - chord.normalized()).norm();
        return std::min(bulge, least_bulge + bend / 2) * chord.norm();
    };
    for (std::size_t k = 1; k < branch.points.size(); ++k) {
        const Point& from = branch.points[k - 1];
        const Point& to = branch.points[k];
        const Eigen::Vector2d chord = chord_to(k);
        const double share = std::clamp(-offset_of(from).dot(chord) / chord.squaredNorm(), 0.0, 1.0);
        const bool has_frequency = branch.kind != BranchKind::hopf || !is_ordinary(from) ||
                                   !is_ordinary(to) ||
                                   is_between(frequency_of(point), frequency_of(from), frequency_of(to),
                                              period_slack * frequency_of(point));
        if ((offset_of(from) + share * chord).norm() <= reach_of(k) && has_frequency &&
            Sketch{&from, &to, share}.fits(point))
            return true;
    }
    return false;
}

}  // namespace tarry
