#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/following/warnings.hpp>
#include <tarry/continuation/kinds.hpp>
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
    // Nothing depends on those of an orbit that only stands for a homoclinic one.
    const auto miss = [](const Point& each) {
        const bool stands_in = bifurcation_at(each) == PointType::homoclinic;
        return stands_in ? 0 : std::abs(each.orbit()->trivial_multiplier - 1);
    };
    const Point& point = worst_orbit(branch, miss);
    if (miss(point) <= doubtful_multiplier) return std::nullopt;
    return fmt::format(
        "The trivial multiplier{} (period {:.6g}) comes out as {:.6g} and not 1, so the multipliers and "
        "the stability there are uncertain.",
        where(point, options), point.orbit()->period, point.orbit()->trivial_multiplier);
}

Doubt frozen_differs(const Point& point, const Options& options) try {
    if (options.linearisation != Linearisation::frozen || point.steady()->roots.empty()) return std::nullopt;
    const Point exact = recompute(point, {}, {.roots = static_cast<int>(point.steady()->roots.size())});
    const auto same = [](Complex a, Complex b) { return std::abs(a - b) <= 1e-7 * std::abs(a) + 1e-12; };
    if (std::ranges::equal(point.steady()->roots, exact.steady()->roots, same)) return std::nullopt;
    const auto text = [](const Point& of) {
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

}  // namespace

std::string limit_on_points(const Options& options) {
    return fmt::format("max_points = {}", options.max_points);
}

std::vector<std::string> warnings_about(const Branch& branch, const Options& options) {
    std::vector<Doubt> doubts{cut_short(branch, options)};
    if (has_orbits(branch.kind)) {
        doubts.insert(doubts.end(),
                      {unmet_tolerance(branch, options), doubtful_multipliers(branch, options)});
    } else if (is_curve(branch.kind)) {
        for (const Point& point : branch.special) {
            const auto caution = caution_about(point);
            if (caution)
                doubts.emplace_back(fmt::format("The {} point{} {}.", name_of(point.special->type),
                                                where(point, options), *caution));
        }
    } else {
        const auto ordinary =
            std::find_if(branch.points.begin() + std::ssize(branch.points) / 2, branch.points.end() - 1,
                         [](const Point& point) { return !point.special; });
        doubts.insert(doubts.end(),
                      {frozen_differs(*ordinary, options), missing_normal_form(branch, options)});
    }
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
