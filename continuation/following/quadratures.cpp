#include <tarry/continuation/following/dispatch.hpp>
#include <tarry/continuation/following/quadratures.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/spectra/roots/same_root.hpp>

#include <algorithm>

namespace tarry {
namespace {

constexpr int max_kernel_panels = 64;
constexpr std::size_t points_checked = 5;
/// Dummy delays reach this much further than the longest threshold delay.
constexpr double dummy_reach = 1.1;

/// Whether the roots of `a` are roots under the finer rule too. Far to the left a list may have gaps, so one
/// that `b` lacks is tried on Delta itself.
bool roots_agree(const Point& a, const Point& b, const Problem& finer, double tolerance) {
    const auto& roots = a.steady()->roots;
    const auto& others = b.steady()->roots;
    const Characteristic characteristic = field_of(finer, b).characteristic();
    Resolvent resolvent(characteristic);
    for (std::size_t k = 0; k < roots.size(); ++k) {
        if (k > 0 && !others.empty() && roots[k].real() < others.back().real()) break;
        const double allowed =
            tolerance * (std::abs(roots[k]) + 1e-3 * std::abs(roots.back())) + 10 * a.spectrum_errors.at(k);
        if (std::ranges::any_of(others, [&](Complex other) { return same_root(roots[k], other, allowed); }))
            continue;
        if (allowed * std::abs(resolvent.log_slope_at(roots[k]).value_or(0)) < 1) return false;
    }
    return true;
}

bool agree(const Point& a, const Point& b, const Problem& finer, double tolerance) {
    const auto near = [&](auto x, auto y, double scale) {
        return std::abs(x - y) <= tolerance * (std::abs(x) + scale);
    };
    if (a.unstable > b.unstable + b.uncertain || b.unstable > a.unstable + a.uncertain) return false;
    const auto level = [](const Point& point, std::size_t variable) {
        return point.orbit() != nullptr ? point.orbit()->l2[variable] : point.steady()->state[variable];
    };
    for (std::size_t i = 0; i < a.scales.size(); ++i) {
        if (!near(level(a, i), level(b, i), a.scales[i])) return false;
    }
    return a.orbit() != nullptr ? near(a.orbit()->period, b.orbit()->period, 0)
                                : roots_agree(a, b, finer, tolerance);
}

bool stands(const Point& point, Problem finer) try {
    finer.model = point.model;
    const double tolerance =
        10 * std::max({finer.options.tolerance, 1e-11, point.orbit() != nullptr ? point.orbit()->error : 0});
    if (finer.free_count() < 2)
        return agree(point, set_up(finer.fixed(), point).start.point, finer, tolerance);
    const Point again = set_up(finer, curves_from(point).front()).start.point;
    const auto stays = [&](const Range& range) {
        return std::abs(again.model.parameter(range.name) - point.model.parameter(range.name)) <=
               tolerance * width_at(range, point.model.parameter(range.name));
    };
    return std::ranges::all_of(finer.options.vary, stays) && agree(point, again, finer, tolerance);
} catch (const Failure&) {
    return false;
}

/// Checks a few ordinary points, spread over all. One at a bifurcation could not be computed on its own, and
/// a branch of orbits may begin or end on one.
bool all_stand(std::vector<Point> points, const Problem& finer) {
    if (points.size() > 2 && points.front().orbit() != nullptr && finer.has_free_parameter())
        points = {points.begin() + 1, points.end() - 1};
    std::erase_if(points, [&](const Point& point) {
        const bool at_rest = point.orbit() != nullptr && point.orbit()->min == point.orbit()->max;
        return at_rest || (!is_ordinary(point) && point.special->type != PointType::mark) ||
               (finer.free_count() == 2 && !bifurcation_at(point));
    });
    const std::size_t count = std::min(points.size(), points_checked);
    for (std::size_t k = 0; k < count; ++k) {
        const std::size_t index = count > 1 ? k * (points.size() - 1) / (count - 1) : 0;
        if (!stands(points[index], finer)) return false;
    }
    return true;
}

/// The longest threshold delay on any orbit among the points.
double longest_threshold(Problem problem, const std::vector<Point>& points) {
    double longest = 0;
    for (const Point& point : points) {
        if (point.orbit() == nullptr || point.orbit()->min == point.orbit()->max) continue;
        problem.model = point.model;
        const auto [system, x] = orbit_system(problem, point);
        longest = std::max(longest, system->inspection(x).longest_threshold);
    }
    return longest;
}

}  // namespace

void with_fit_quadratures(Problem problem, const std::function<std::vector<Point>(const Problem&)>& compute) {
    const Options& options = problem.options;
    if (options.dummy_delays) {
        const double longest = options.max_delay ? *options.max_delay
                                                 : dummy_reach * longest_threshold(problem, compute(problem));
        if (longest > 0) problem.lowering.dummy_delays = DummyDelays{*options.dummy_delays, longest};
    }
    const Model& model = problem.model;
    if (!lower(model.equations(), model.parameter_values(), {.kernel_panels = 1}).has_kernels) {
        compute(problem);
        return;
    }
    for (int& panels = problem.lowering.kernel_panels; panels <= max_kernel_panels;) {
        std::vector<Point> points;
        try {
            points = compute(problem);
        } catch (const Failure&) {
            // A start that was found with a finer rule may be no solution with this one.
            if (panels == max_kernel_panels) throw;
            panels = std::min(max_kernel_panels, 4 * panels);
            continue;
        }
        panels *= 2;
        if (all_stand(std::move(points), problem)) return;
    }
    throw Failure(
        "the solution still changes by more than the tolerance when the finest Gauss rule for its "
        "integrals is refined. If a kernel has a pole or a narrow peak, split the integral "
        "there; or else ask for a larger tolerance");
}

}  // namespace tarry
