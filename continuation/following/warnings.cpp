#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/following/warnings.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/orbits/orbit_forms.hpp>
#include <tarry/continuation/problem.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/core/algebra/types.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

/// A fixed mesh has no tolerance to meet, but an error above this is worth a word.
constexpr double coarse_error = 1e-3;
constexpr double doubtful_multiplier = 1e-3;

using Doubt = std::optional<std::string>;

std::string where(const Point& point, const Options& options) {
    std::string text;
    for (const Range& range : options.vary)
        text += fmt::format("{} {} = {:.8g}", text.empty() ? " at" : ",", range.name,
                            point.model.parameter(range.name));
    return text;
}

template <class Badness>
const Point& worst_orbit(const Branch& branch, Badness badness) {
    return *std::ranges::max_element(branch.points, {}, badness);
}

Doubt unmet_tolerance(const Branch& branch, const Options& options) {
    const Point& point = worst_orbit(branch, [](const Point& each) { return each.orbit()->error; });
    const double error = point.orbit()->error;
    if (error <= (options.mesh ? coarse_error : 10 * options.tolerance)) return std::nullopt;
    return fmt::format("The orbit{} has an estimated error of {:.1e}. {}", where(point, options), error,
                       options.mesh
                           ? "Give the mesh more intervals, or leave it to Tarry."
                           : "No mesh met the tolerance, as happens where the equations are not smooth.");
}

Doubt doubtful_multipliers(const Branch& branch, const Options& options) {
    // Nothing depends on those of an orbit that only stands for a connecting one.
    const auto miss = [](const Point& each) {
        return is_connection(each) || each.model.forcing_period() || each.model.has_advances()
                   ? 0
                   : std::abs(each.orbit()->trivial_multiplier - 1);
    };
    const Point& point = worst_orbit(branch, miss);
    if (miss(point) <= doubtful_multiplier) return std::nullopt;
    return fmt::format(
        "The trivial multiplier{} (period {:.6g}) comes out as {:.6g} and not 1, so the multipliers and "
        "the stability there are uncertain.",
        where(point, options), point.orbit()->period, point.orbit()->trivial_multiplier);
}

/// Whether all orbits lie at one value of the parameter, each with a second multiplier 1.
bool is_family(const Branch& branch, const Options& options) {
    if (branch.kind != BranchKind::periodic || options.vary.empty() || branch.points.size() < 10)
        return false;
    const std::string& name = options.vary.front().name;
    const double value = branch.points.front().model.parameter(name);
    return std::all_of(branch.points.begin() + 1, branch.points.end() - 1, [&](const Point& point) {
        const double error = std::max(options.tolerance, point.orbit()->error) *
                             (std::abs(value) + width_at(options.vary.front(), value));
        return point.uncertain > 0 && std::abs(point.model.parameter(name) - value) <= 10 * error;
    });
}

/// Whether the point's parameter cannot be told from that of a point where the stability changes.
bool is_at_bifurcation(const Point& point, const Branch& branch, const Options& options) {
    if (options.vary.size() != 1) return false;
    const std::string& name = options.vary.front().name;
    return std::ranges::any_of(branch.special, [&](const Point& other) {
        const Special& special = other.special.value();
        const double distance = std::abs(point.model.parameter(name) - other.model.parameter(name));
        return row_of(special.type).changes_stability && distance <= 10 * special.parameter_error.value_or(0);
    });
}

Doubt uncertain_stability(const Branch& branch, const Options& options) {
    if (is_family(branch, options)) {
        return fmt::format(
            "All these orbits lie{}, within their errors, and have a second multiplier 1. They form a "
            "family, as in a model with a conserved quantity, and no points are listed for that "
            "multiplier.",
            where(branch.points.front(), options));
    }
    // Beside a bifurcation, the critical value is naturally within its error of the boundary.
    std::vector<const Point*> points;
    for (std::size_t k = 0; k < branch.points.size(); ++k) {
        const auto is_critical = [&](std::size_t other) {
            return other < branch.points.size() && !is_ordinary(branch.points[other]) &&
                   row_of(branch.points[other].special->type).changes_stability;
        };
        const Point& point = branch.points[k];
        const bool is_at_end = branch.points.size() > 3 && (k < 2 || k + 2 >= branch.points.size()) &&
                               branch.ends[k < 2 ? 0 : 1] != End::bound;
        const auto seems_to_change = [&](std::size_t other) {
            return other > 0 && other < branch.points.size() - 1 && !is_critical(other) &&
                   branch.points[other].unstable != point.unstable;
        };
        const bool is_beside =
            is_critical(k - 1) || is_critical(k + 1) || is_at_bifurcation(point, branch, options);
        const bool misleads = !is_curve(branch.kind) && k > 0 && k + 1 < branch.points.size() &&
                              (seems_to_change(k - 1) || seems_to_change(k + 1));
        if (point.uncertain > 0 && !is_critical(k) && (misleads || (!is_beside && !is_at_end)))
            points.push_back(&point);
    }
    if (points.empty() || is_connection(*points.front())) return std::nullopt;
    const auto* what = has_orbits(branch.kind) ? "A multiplier lies within its error of the unit circle"
                                               : "A root lies within its error of the imaginary axis";
    if (branch.kind == BranchKind::quasiperiodic) what = "A normal exponent lies within its error of 0";
    if (points.size() == 1)
        return fmt::format("{}{}, so the stability there is uncertain.", what,
                           where(*points.front(), options));
    return fmt::format("{} at {} points, the first{} and the last{}, so the stability there is uncertain.",
                       what, points.size(), where(*points.front(), options), where(*points.back(), options));
}

Doubt frozen_differs(const Point& point, const Options& options) try {
    if (options.linearisation != Linearisation::frozen || point.steady()->roots.empty()) return std::nullopt;
    const Point exact = recompute(point, {}, {.roots = static_cast<int>(point.steady()->roots.size())});
    const auto same = [](Complex a, Complex b) { return std::abs(a - b) <= 1e-7 * std::abs(a) + 1e-12; };
    if (std::ranges::equal(point.steady()->roots, exact.steady()->roots, same)) return std::nullopt;
    const auto text = [](const Point& of) {
        if (of.steady()->roots.empty()) return std::string("none");
        const Complex root = of.steady()->roots.front();
        return fmt::format("{} unstable, the rightmost {:.6g}{}", of.unstable, root.real(),
                           root.imag() == 0 ? "" : fmt::format(" + {:.6g}i", root.imag()));
    };
    return fmt::format("Freezing the delays changes the roots{}: {}, where the model itself has {}.",
                       where(point, options), text(point), text(exact));
} catch (const Failure& failure) {
    return fmt::format("The frozen roots{} cannot be compared with the model's own: {}.",
                       where(point, options), failure.what());
}

Doubt missing_normal_form(const Branch& branch, const Options& options) {
    for (const Point& point : branch.hopf_points()) {
        if (!point.special.value().normal_form.empty() || options.linearisation == Linearisation::frozen)
            continue;
        return fmt::format("The Hopf point{} has no l1: its roots are multiple, or resonate with others.",
                           where(point, options));
    }
    return std::nullopt;
}

/// The end at which `essential` is 0 says so itself.
Doubt chains_near_boundary(const Branch& branch, const Options& options) {
    for (std::size_t k = 0; k < branch.points.size(); ++k) {
        const Point& point = branch.points[k];
        const bool is_end =
            !branch.ends.empty() &&
            ((k == 0 && branch.ends.front() == End::essential_instability) ||
             (k + 1 == branch.points.size() && branch.ends.back() == End::essential_instability));
        if (is_end) continue;
        if (point.essential > 0) {
            return fmt::format(
                "The solution{} has essential = {:.6g}, so fast perturbations grow, or do under any small "
                "change of the delays. Its count of {} is only a lower bound for the infinitely many that "
                "this makes unstable.",
                where(point, options), *point.essential, point.orbit() != nullptr ? "multipliers" : "roots");
        }
        if (point.counted_up_to) {
            return fmt::format(
                "The chains of roots{} may lie so near the imaginary axis that only frequencies up to {:.3g} "
                "are counted.",
                where(point, options), *point.counted_up_to);
        }
    }
    return std::nullopt;
}

Doubt strong_resonance(const Point& point, const Options& options) {
    // The tongue of a strong resonance then reaches the tori while they are still thin.
    constexpr double near_resonance = 0.03;
    const auto q = strong_resonance_near(point.special.value().angle.value(), near_resonance);
    if (!q) return std::nullopt;
    return fmt::format(
        "The torus point{} is close to the strong resonance 1:{}. Its normal form holds only very near "
        "it, if at all, and locked orbits may take the place of tori.",
        where(point, options), *q);
}

Doubt cut_short(const Branch& branch, const Options& options) {
    for (std::size_t i = 0; i < branch.ends.size(); ++i) {
        const auto place = where(i == 0 ? branch.points.front() : branch.points.back(), options);
        if (branch.ends[i] == End::max_points)
            return fmt::format("The branch goes on{}, where it reached {}.", place, limit_on_points(options));
        if (branch.ends[i] == End::unbounded)
            return fmt::format("The solution grows without bound{}.", place);
    }
    return std::nullopt;
}

/// A detector that ends a branch sooner gives its own reason.
Doubt endless_period(const Branch& branch, const Options& options) {
    if (options.max_period || std::ranges::count(branch.ends, End::max_period) == 0) return std::nullopt;
    const auto period_of = [](const Point& point) { return point.orbit()->period; };
    const auto [shortest, longest] = std::ranges::minmax_element(branch.points, {}, period_of);
    if (period_of(*longest) < default_period_growth * period_of(*shortest)) return std::nullopt;
    return fmt::format(
        "Stopped{}: the period has grown {:g} times, and may become infinite nearby. To go on, set "
        "max_period.",
        where(*longest, options), default_period_growth);
}

}  // namespace

std::string limit_on_points(const Options& options) {
    return fmt::format("max_points = {}", options.max_points);
}

std::vector<std::string> warnings_about(const Branch& branch, const Options& options) {
    std::vector<Doubt> doubts{cut_short(branch, options), chains_near_boundary(branch, options)};
    if (has_orbits(branch.kind)) {
        doubts.insert(doubts.end(), {endless_period(branch, options), unmet_tolerance(branch, options),
                                     doubtful_multipliers(branch, options)});
        for (const Point& point : branch.special_points(PointType::torus))
            doubts.push_back(strong_resonance(point, options));
    } else if (is_curve(branch.kind)) {
        for (const Point& point : branch.special) {
            const auto caution = caution_about(point);
            if (caution)
                doubts.emplace_back(fmt::format("The {} point{} {}.", name_of(point.special->type),
                                                where(point, options), *caution));
        }
    } else if (has_steady_states(branch.kind)) {
        const auto ordinary =
            std::find_if(branch.points.begin() + std::ssize(branch.points) / 2, branch.points.end() - 1,
                         [](const Point& point) { return !point.special; });
        doubts.insert(doubts.end(),
                      {frozen_differs(*ordinary, options), missing_normal_form(branch, options)});
    }
    if (!has_orbits(branch.kind) || !doubtful_multipliers(branch, options))
        doubts.push_back(uncertain_stability(branch, options));
    std::vector<std::string> said;
    for (Doubt& doubt : doubts) {
        if (doubt) said.push_back(std::move(*doubt));
    }
    return said;
}

std::vector<std::string> warnings_about(const Point& point, const Options& options) {
    return warnings_about({kind_of(point), {point}}, options);
}

}  // namespace tarry
