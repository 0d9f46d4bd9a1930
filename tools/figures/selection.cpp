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

/// At most `count` of them, evenly spaced, with the first and the last.
std::vector<Source> spread(const std::vector<Source>& sources, std::size_t count) {
    if (sources.size() <= count) return sources;
    std::vector<Source> few(count);
    for (std::size_t i = 0; i < count; ++i) few[i] = sources[i * (sources.size() - 1) / (count - 1)];
    return few;
}

std::vector<Source> special_points_under(const StepResult& step, const std::string& name, BranchKind kind) {
    std::vector<Source> sources;
    for (const LabelledPoint& special : step.special) {
        if (is_under(special.label, name) && kind_of(special.point) == kind)
            sources.push_back({&special.point, &step, short_label(special)});
    }
    return sources;
}

std::vector<Source> points_on_branches(const StepResult& step, BranchKind kind) {
    std::vector<Source> sources;
    for (const Branch& branch : step.branches) {
        for (std::size_t i = 0; i < branch.points.size(); ++i) {
            if (kind_of(branch.points[i]) == kind && !has_no_amplitude(branch, i))
                sources.push_back({&branch.points[i], &step});
        }
    }
    return sources;
}

std::vector<Source> points_named(const StepResult& step, const std::string& name, BranchKind kind) {
    std::vector<Source> special = special_points_under(step, name, kind);
    if (name != step.name || !special.empty()) return special;
    const std::vector<Source> all = points_on_branches(step, kind);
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
            for (const Source& source : points_named(step, name, kind)) {
                if (std::ranges::count(sources, source.point, &Source::point) == 0) sources.push_back(source);
            }
        }
    }
    return sources;
}

Text origin_of(const Source& source, bool with_step) {
    return joined({words(with_step ? source.step->name : ""), words(source.label)}, " ");
}

/// The period of an orbit, the rotation number of a torus, or the first variable of a steady state.
Text hallmark(const Point& point) {
    if (const Orbit* orbit = point.orbit()) return words("period ") + number(orbit->period);
    if (const Torus* torus = point.torus())
        return words("rotation number ") + number(torus->rotation_number());
    return equation(point.model.variables().front(), point.steady()->state.front());
}

}  // namespace

std::optional<int> variable_of(const PlotRequest& request, const Model& model) {
    if (request.y.empty()) return 0;
    if (std::ranges::count(model.variables(), request.y) == 0) return std::nullopt;
    return model.variable_index(request.y);
}

bool is_among(const StepResult& step, const std::vector<std::string>& names) {
    return names.empty() || std::ranges::count(names, step.name) > 0;
}

bool is_under(const std::string& label, const std::string& name) {
    return label == name || label.starts_with(name + ".");
}

bool has_points(const StepResult& step, BranchKind kind) {
    return step.status != Status::failed && std::ranges::any_of(step.branches, [&](const Branch& branch) {
               return row_of(branch.kind).solution == row_of(kind).solution && !branch.points.empty();
           });
}

std::optional<End> end_at(const Branch& branch, std::size_t index) {
    if (branch.ends.empty() || (index > 0 && index + 1 < branch.points.size())) return std::nullopt;
    return index == 0 ? branch.ends.front() : branch.ends.back();
}

bool has_no_amplitude(const Branch& branch, std::size_t index) {
    constexpr std::array ends{End::hopf, End::bautin, End::fold_hopf, End::hopf_hopf, End::bogdanov_takens};
    const std::optional<End> end = end_at(branch, index);
    if (end == End::torus) return true;
    return has_orbits(branch.kind) && end && std::ranges::count(ends, *end) > 0;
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

std::vector<ShownPoint> points_labelled(const Results& results, const std::vector<std::string>& names) {
    std::vector<ShownPoint> points;
    if (names.empty()) return points;
    for (const BranchKind kind : {BranchKind::steady, BranchKind::periodic, BranchKind::quasiperiodic}) {
        for (const Source& source : spread(sources_of(results, names, kind), palette.size()))
            points.push_back({source.point, origin_of(source, true)});
    }
    return points;
}

}  // namespace tarry::drawing
