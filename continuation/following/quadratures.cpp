#include <tarry/continuation/following/dispatch.hpp>
#include <tarry/continuation/following/quadratures.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/core/model/frames/moving.hpp>
#include <tarry/spectra/normal_forms/normal_forms.hpp>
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

/// A coarse rule adds multipliers of its own, which may outgrow the true ones.
bool leading_multipliers_agree(const Point& a, const Point& b, double tolerance) {
    constexpr double sensitivity = 100;
    if (a.orbit()->multipliers.empty() || b.orbit()->multipliers.empty()) return true;
    const double first = std::abs(a.orbit()->multipliers.front());
    const double errors = a.spectrum_errors.at(0) + b.spectrum_errors.at(0);
    return std::abs(first - std::abs(b.orbit()->multipliers.front())) <=
           sensitivity * tolerance * (1 + first) + 10 * errors;
}

bool agree(const Point& a, const Point& b, const Problem& finer, double tolerance) {
    const auto near = [&](auto x, auto y, double scale) {
        return std::abs(x - y) <= tolerance * (std::abs(x) + scale);
    };
    if (!near(a.model.frequency().value_or(0), b.model.frequency().value_or(0),
              a.model.frequency() ? frame_of(a.model)->rate : 0))
        return false;
    if (a.unstable > b.unstable + b.uncertain || b.unstable > a.unstable + a.uncertain) return false;
    const auto all_near = [&](const std::vector<double>& first, const std::vector<double>& second) {
        for (std::size_t i = 0; i < a.scales.size(); ++i) {
            if (!near(first[i], second[i], a.scales[i])) return false;
        }
        return true;
    };
    if (const Torus* torus = a.torus()) {
        return all_near(torus->l2, b.torus()->l2) && all_near(torus->min, b.torus()->min) &&
               all_near(torus->max, b.torus()->max) &&
               near(torus->frequencies[1], b.torus()->frequencies[1], torus->frequencies[0]);
    }
    if (a.orbit() == nullptr)
        return all_near(a.steady()->state, b.steady()->state) && roots_agree(a, b, finer, tolerance);
    const Orbit& one = *a.orbit();
    const Orbit& other = *b.orbit();
    return all_near(one.l2, other.l2) && all_near(one.min, other.min) && all_near(one.max, other.max) &&
           near(one.period, other.period, 0) && leading_multipliers_agree(a, b, tolerance);
}

bool stands(const Point& point, Problem finer) try {
    finer.model = point.model;
    const double tolerance =
        10 * std::max({finer.options.tolerance, 1e-11, point.orbit() != nullptr ? point.orbit()->error : 0});
    if (finer.free_count() < 2 || point.torus() != nullptr)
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

/// The coefficient reads the kernel's transform at twice the frequency, where no root need lie.
bool hopf_coefficient_stands(const Point& hopf, const Problem& finer) {
    const Special& special = hopf.special.value();
    const Complex coarse = std::get<Complex>(special.normal_form.at("c1"));
    const auto [fine, error] = hopf_coefficient(field_of(finer, hopf), special.omega.value());
    return std::abs(fine - coarse) <=
           10 * (finer.options.tolerance * std::abs(fine) + error + special.normal_form_errors.at("c1"));
}

/// Checks a few ordinary points, spread over all. One at a bifurcation could not be computed on its own, and
/// a branch of orbits may begin or end on one.
bool all_stand(std::vector<Point> points, const Problem& finer) {
    const auto has_coefficient = [](const Point& point) {
        return point.steady() != nullptr && point.special && point.special->normal_form.contains("c1");
    };
    const auto fastest = std::ranges::max_element(points, {}, [&](const Point& point) {
        return has_coefficient(point) ? point.special->omega.value() : 0;
    });
    if (fastest != points.end() && has_coefficient(*fastest) && !hopf_coefficient_stands(*fastest, finer))
        return false;
    if (points.size() > 2 && points.front().steady() == nullptr && finer.has_free_parameter())
        points = {points.begin() + 1, points.end() - 1};
    std::erase_if(points, [&](const Point& point) {
        const bool at_rest = point.orbit() != nullptr && point.orbit()->min == point.orbit()->max;
        return at_rest || (!is_ordinary(point) && point.special->type != PointType::mark) ||
               (finer.free_count() == 2 && !bifurcation_at(point) && point.torus() == nullptr);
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
    if (!needs_gauss_rules(problem.model)) {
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
