#include <tarry/tools/figures/notation.hpp>
#include <tarry/tools/figures/parameters.hpp>
#include <tarry/tools/figures/selection.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry::drawing {
namespace {

/// How many points stand for a step that has no special ones.
constexpr std::size_t points_along_a_branch = 5;

struct Source {
    const Point* point = nullptr;
    const StepResult* step = nullptr;
    std::string label;  ///< such as "H2"; empty for an ordinary point
};

BranchKind kind_of(const Point& point) {
    return point.orbit() != nullptr ? BranchKind::periodic : BranchKind::steady;
}

/// At most `count` of them, evenly spaced, with the first and the last.
std::vector<Source> spread(const std::vector<Source>& sources, std::size_t count) {
    if (sources.size() <= count) return sources;
    std::vector<Source> few(count);
    for (std::size_t i = 0; i < count; ++i) few[i] = sources[i * (sources.size() - 1) / (count - 1)];
    return few;
}

/// Those whose label is `name` or begins with it, as "rest.hopf.2" begins with "rest.hopf" and "rest".
std::vector<Source> special_points_under(const StepResult& step, const std::string& name) {
    std::vector<Source> sources;
    for (const LabelledPoint& special : step.special) {
        if (special.label == name || special.label.starts_with(name + "."))
            sources.push_back({&special.point, &step, short_label(special)});
    }
    return sources;
}

std::vector<Source> points_on_branches(const StepResult& step) {
    std::vector<Source> sources;
    for (const Branch& branch : step.branches) {
        for (std::size_t i = 0; i < branch.points.size(); ++i) {
            if (!is_hopf_end(branch, i)) sources.push_back({&branch.points[i], &step});
        }
    }
    return sources;
}

std::vector<Source> points_named(const StepResult& step, const std::string& name) {
    std::vector<Source> special = special_points_under(step, name);
    if (name != step.name || !special.empty()) return special;
    const std::vector<Source> all = points_on_branches(step);
    return step.varied.empty() ? all : spread(all, points_along_a_branch);
}

std::vector<Source> sources_of(const Results& results, std::vector<std::string> names, BranchKind kind) {
    if (names.empty()) {
        for (const StepResult& step : results.steps) names.push_back(step.name);
    }
    std::vector<Source> sources;
    for (const std::string& name : names) {
        for (const StepResult& step : results.steps) {
            if (!has_points(step, kind)) continue;
            for (const Source& source : points_named(step, name)) {
                const bool is_new = std::ranges::count(sources, source.point, &Source::point) == 0;
                if (is_new && kind_of(*source.point) == kind) sources.push_back(source);
            }
        }
    }
    return sources;
}

Text origin_of(const Source& source, bool with_step) {
    return joined({words(with_step ? source.step->name : ""), words(source.label)}, " ");
}

/// The period of an orbit, or the first variable of a steady state.
Text hallmark(const Point& point) {
    if (const Orbit* orbit = point.orbit()) return words("period ") + number(orbit->period);
    return equation(point.model.variables().front(), point.steady()->state.front());
}

}  // namespace

std::optional<int> variable_of(const PlotRequest& request, const Model& model) {
    if (request.y.empty()) return 0;
    if (std::ranges::count(model.variables(), request.y) == 0) return std::nullopt;
    return model.variable_index(request.y);
}

bool has_points(const StepResult& step, BranchKind kind) {
    return step.status != Status::failed && std::ranges::any_of(step.branches, [&](const Branch& branch) {
               return branch.kind == kind && !branch.points.empty();
           });
}

bool has_curve(const StepResult& step) {
    return step.status != Status::failed && step.varied.size() == 1 &&
           std::ranges::any_of(step.branches, [](const Branch& branch) { return branch.points.size() > 1; });
}

bool is_hopf_end(const Branch& branch, std::size_t index) {
    if (branch.ends.empty()) return false;
    return (index == 0 && branch.ends.front() == End::hopf) ||
           (index + 1 == branch.points.size() && branch.ends.back() == End::hopf);
}

Selection select_points(const Results& results, const PlotRequest& request, BranchKind kind) {
    const std::vector<Source> all = sources_of(results, request.of, kind);
    if (all.empty()) return {};
    const std::vector<Source> shown = spread(all, palette.size());
    Fixed common = fixed_in(*shown.front().point);
    for (const Source& source : shown) common = shared(common, fixed_in(*source.point));
    const StepResult* first_step = shown.front().step;
    const bool one_step = std::ranges::count(shown, first_step, &Source::step) == std::ssize(shown);

    Selection selection;
    for (const Source& source : shown) {
        const Text values = distinguishing_values(fixed_in(*source.point), common, source.point->model);
        selection.points.push_back(
            {source.point, joined({origin_of(source, !one_step), values, hallmark(*source.point)})});
    }
    if (shown.size() == 1) {
        selection.description = joined({origin_of(shown.front(), true), noteworthy_values(common, results),
                                        hallmark(*shown.front().point)});
    } else {
        const std::string count =
            shown.size() < all.size() ? fmt::format("{} of {} shown", shown.size(), all.size()) : "";
        selection.description = joined(
            {words(one_step ? first_step->name : ""), noteworthy_values(common, results), words(count)});
    }
    return selection;
}

}  // namespace tarry::drawing
