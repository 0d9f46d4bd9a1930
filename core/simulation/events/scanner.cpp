#include <tarry/core/simulation/events/scanner.hpp>
#include <tarry/core/simulation/past/polynomial.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tarry::simulation {
namespace {

constexpr int stride_parts = 4;
constexpr int max_depth = 48;
/// A function that is all rounding error bends everywhere. These two bound the work spent on it.
constexpr int max_closer_looks = 400;
constexpr double shortest_stride = 1.0 / 4096;
/// Second differences, against a function's size, at which the stride stops growing and at which it shrinks.
constexpr double resolved = 0.1;
constexpr double unresolved = 0.4;

double bend(double first, double middle, double last) {
    return std::abs(first - 2 * middle + last);
}

/// Whether three samples show all the zeros between them: the function is nearly straight, or far from zero.
bool is_plain(double first, double middle, double last) {
    const double curve = bend(first, middle, last);
    return !std::isfinite(curve) || 4 * curve <= std::abs(last - first) ||
           curve <= std::min({first, middle, last});
}

}  // namespace

void Scanner::Point::move_to(double when, const Sampler& sample) {
    time = when;
    sample(time, values);
}

bool Scanner::Point::negative() const {
    return std::any_of(values.begin(), values.end(), [](double value) { return value < 0; });
}

Scanner::Scanner(std::size_t functions)
    : before_{0, std::vector<double>(functions)}, beyond_(before_), trial_(before_) {
    stride_points_.assign(stride_parts + 1, before_);
    middles_.assign(max_depth, before_);
}

std::optional<double> Scanner::first_negative(double from, double to, const Sampler& sample) {
    auto& points = stride_points_;
    points[0].move_to(from, sample);
    if (points[0].negative()) return from;
    while (points[0].time != to) {
        const double start = points[0].time;
        resolution_ = 4 * epsilon * std::max(std::abs(start), std::abs(to));
        stride_ = std::max({stride_, shortest_stride * std::abs(to - from), resolution_});
        const double length = std::clamp(to - start, -stride_, stride_);
        const double end = length == to - start ? to : start + length;
        for (int j = 1; j <= stride_parts; ++j) {
            points[j].move_to(std::lerp(start, end, 1.0 * j / stride_parts), sample);
        }
        double roughness = 0;
        for (std::size_t k = 0; k < trial_.values.size(); ++k) {
            double size = 0;
            for (const Point& point : points) size = std::max(size, std::abs(point.values[k]));
            for (int j = 1; j < stride_parts; ++j) {
                const double curve =
                    bend(points[j - 1].values[k], points[j].values[k], points[j + 1].values[k]);
                roughness = std::max(roughness, curve / size);
            }
        }
        if (roughness < resolved) stride_ = std::max(stride_, 2 * std::abs(length));
        if (roughness > unresolved) stride_ = std::abs(length) / 2;

        closer_looks_ = 0;
        for (int j = 0; j < stride_parts; j += 2) {
            if (const auto zero = search(points[j], points[j + 1], points[j + 2], 0, sample)) return zero;
        }
        std::swap(points.front(), points.back());
    }
    return std::nullopt;
}

std::optional<double> Scanner::search(const Point& first, const Point& middle, const Point& last, int depth,
                                      const Sampler& sample) {
    bool plain = true;
    for (std::size_t k = 0; k < first.values.size(); ++k) {
        plain = plain && is_plain(first.values[k], middle.values[k], last.values[k]);
    }
    const bool at_limit = depth == max_depth || std::abs(last.time - first.time) <= resolution_;
    if (plain || at_limit || ++closer_looks_ > max_closer_looks) {
        if (middle.negative()) return locate(first, middle, sample);
        if (last.negative()) return locate(middle, last, sample);
        return std::nullopt;
    }
    const auto within = [&](const Point& left, const Point& right) {
        middles_[depth].move_to(std::midpoint(left.time, right.time), sample);
        return search(left, middles_[depth], right, depth + 1, sample);
    };
    const auto zero = within(first, middle);
    return zero ? zero : within(middle, last);
}

/// The secant method within a bracket. An end that stays has its values halved, as in the Illinois method,
/// and every fourth trial bisects, for functions that jump.
double Scanner::locate(const Point& first, const Point& last, const Sampler& sample) {
    before_ = first;
    beyond_ = last;
    const Point* moved = nullptr;
    for (int trials = 1; std::abs(beyond_.time - before_.time) > resolution_; ++trials) {
        double fraction = 1;
        for (std::size_t k = 0; k < before_.values.size(); ++k) {
            if (beyond_.values[k] >= 0) continue;
            fraction = std::min(fraction, before_.values[k] / (before_.values[k] - beyond_.values[k]));
        }
        const double margin = resolution_ / 2 / std::abs(beyond_.time - before_.time);
        fraction = trials % 4 == 0 ? 0.5 : std::clamp(fraction, margin, 1 - margin);
        trial_.move_to(std::lerp(before_.time, beyond_.time, fraction), sample);
        Point& end = trial_.negative() ? beyond_ : before_;
        if (moved == &end) {
            for (double& value : (moved == &before_ ? beyond_ : before_).values) value /= 2;
        }
        moved = &end;
        std::swap(end, trial_);
    }
    return beyond_.time;
}

}  // namespace tarry::simulation
