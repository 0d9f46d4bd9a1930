#include <tarry/continuation/exploring/sketch.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/core/algebra/types.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// A solution may lie beyond its two neighbours by these parts of its swing and its size, of its period, and
/// of their distance.
constexpr double swing_slack = 0.02;
constexpr double size_slack = 2e-3;
constexpr double period_slack = 3e-3;
constexpr double bulge = 0.1;

bool is_between(double value, double a, double b, double slack) {
    return std::abs(value - (a + b) / 2) <= (0.5 + bulge) * std::abs(a - b) + slack;
}

double frequency_of(const Point& point) {
    return point.special ? point.special->omega.value_or(0) : 0;
}

}  // namespace

Extremes extremes_of(const Point& point) {
    if (const Orbit* orbit = point.orbit()) return {orbit->min, orbit->max};
    if (const Torus* torus = point.torus()) return {torus->min, torus->max};
    return {point.steady()->state, point.steady()->state};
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
    return !is_orbit() || is_connection(point) ||
           is_between(point.orbit()->period, from->orbit()->period, to->orbit()->period,
                      period_slack * period());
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
    for (std::size_t k = 1; k < branch.points.size(); ++k) {
        const Point& from = branch.points[k - 1];
        const Point& to = branch.points[k];
        const Eigen::Vector2d chord = offset_of(to) - offset_of(from);
        const double share = std::clamp(-offset_of(from).dot(chord) / chord.squaredNorm(), 0.0, 1.0);
        const bool has_frequency = branch.kind != BranchKind::hopf || !is_ordinary(from) ||
                                   !is_ordinary(to) ||
                                   is_between(frequency_of(point), frequency_of(from), frequency_of(to),
                                              period_slack * frequency_of(point));
        if ((offset_of(from) + share * chord).norm() <= bulge * chord.norm() && has_frequency &&
            Sketch{&from, &to, share}.fits(point))
            return true;
    }
    return false;
}

}  // namespace tarry
