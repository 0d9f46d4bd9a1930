#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/tracing/simultaneous.hpp>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

/// Points are one if they are within so many times their error, or within this part of the range.
constexpr double within_errors = 10;
constexpr double within_range = 1e-5;
/// Points that pile up before the essential instability are close, and are told apart by this much in their
/// angles.
constexpr double other_angle = 0.02;

bool is_torus(const Point& point) {
    return point.special && point.special->type == PointType::torus && !point.special->curve;
}

double gap_between(const Point& a, const Point& b) {
    double gap = 0;
    for (std::size_t i = 0; i < a.model.parameter_values().size(); ++i)
        gap += std::abs(a.model.parameter_values()[i] - b.model.parameter_values()[i]);
    return gap;
}

/// Whether a pair at this angle is critical too, beside those that are counted. None is if one pair leaves
/// the unit circle and soon comes back, or if another arrives quickly from afar.
bool has_further_pair(const Point& point, double angle) {
    const Special& special = point.special.value();
    const int counted = std::abs(special.angle.value() - angle) > other_angle ? 0 : special.multiplicity;
    const auto is_critical = [&](std::complex<double> multiplier) {
        return std::abs(multiplier - std::polar(1.0, angle)) < 2 * other_angle;
    };
    return std::ranges::count_if(point.orbit()->multipliers, is_critical) > counted;
}

/// Counts `later` with `first`, if they are one.
bool joins(Point& first, const Point& later, double range) {
    if (!is_torus(first) || !is_torus(later)) return false;
    Special& kept = first.special.value();
    const Special& other = later.special.value();
    if (first.essential && std::abs(kept.angle.value() - other.angle.value()) > other_angle) return false;
    // A stable pair may go unlisted, but at one of the two points the other's pair is unstable.
    if (!has_further_pair(first, other.angle.value()) && !has_further_pair(later, kept.angle.value()))
        return false;
    const double gap = gap_between(first, later);
    const double error = kept.parameter_error.value_or(0) + other.parameter_error.value_or(0);
    if (gap > std::max(within_errors * error, within_range * range)) return false;
    kept.multiplicity += other.multiplicity;
    kept.parameter_error = kept.parameter_error.value_or(0) + gap;
    first.unstable = std::min(first.unstable, later.unstable);
    return true;
}

}  // namespace

void join_simultaneous(std::vector<Point>& points, double range) {
    for (auto first = points.begin(); first != points.end();) {
        const auto next = std::find_if_not(first + 1, points.end(), is_ordinary);
        first = next != points.end() && joins(*first, *next, range) ? points.erase(first + 1, next + 1) - 1
                                                                    : next;
    }
}

}  // namespace tarry
