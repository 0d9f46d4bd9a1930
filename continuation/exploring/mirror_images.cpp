#include <tarry/continuation/exploring/mirror_images.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/ranges.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// Whether two bifurcations differ in nothing that a symmetry would keep. Their curves then lie on each
/// other.
bool are_mirror_images(const Point& one, const Point& other, const std::vector<Range>& vary) {
    constexpr double agreement = 1e-6;
    constexpr double like_angles = 1e-3;
    const auto agree = [](double a, double b) { return std::abs(a - b) <= 10 * agreement * std::abs(a); };
    const auto is_shared = [&](const Range& range) {
        return std::abs(one.model.parameter(range.name) - other.model.parameter(range.name)) <=
               agreement * width_at(range, one.model.parameter(range.name));
    };
    if (bifurcation_at(other) != bifurcation_at(one) || !std::ranges::all_of(vary, is_shared)) return false;
    // A loop, its image and the figure of eight that they make share a curve, and their periods say nothing.
    if (is_connection(one)) return is_connection(other);
    if (one.unstable != other.unstable) return false;
    if (one.orbit() != nullptr)
        return other.orbit() != nullptr && agree(one.orbit()->period, other.orbit()->period) &&
               std::abs(one.special.value().angle.value_or(0) - other.special.value().angle.value_or(0)) <
                   like_angles;
    if (other.steady() == nullptr) return false;
    // A scan keeps fewer roots.
    const std::size_t roots = std::min(one.steady()->roots.size(), other.steady()->roots.size());
    return roots > 0 && agree(one.special.value().omega.value_or(0), other.special->omega.value_or(0)) &&
           agree(std::abs(one.steady()->roots[roots - 1]), std::abs(other.steady()->roots[roots - 1]));
}

}  // namespace

bool passes_mirror_image(const Traced& curve, const Start& start, const std::vector<Range>& vary) {
    const Point& point = start.point;
    if (start.way != Start::Way::curve || leaves_sideways(start) || is_tongue_edge(start)) return false;
    const auto has_image_of = [&](const std::vector<Point>& passed, const Point& own) {
        return std::ranges::any_of(passed,
                                   [&](const Point& other) { return are_mirror_images(own, other, vary); });
    };
    return has_image_of(curve.visits, seed_of(start)) ||
           (point.orbit() != nullptr && !is_on_two_like_curves(point) && !is_connection(point) &&
            has_image_of(curve.branch.special, point));
}

}  // namespace tarry
