#include <tarry/tools/figures/notation.hpp>
#include <tarry/tools/figures/orbit_diagram.hpp>
#include <tarry/tools/figures/runs.hpp>
#include <tarry/tools/figures/section.hpp>
#include <tarry/tools/figures/selection.hpp>
#include <tarry/tools/figures/sweep_grid.hpp>

#include <algorithm>
#include <map>

namespace tarry::drawing {
namespace {

/// What the cells kept.
struct Kept {
    Text quantity;
    Text remark;
    std::map<std::string, std::vector<Xy>> dots;  ///< by their name in the legend

    void add(const std::string& name, double parameter, const std::vector<double>& values) {
        for (const double value : values) dots[name].push_back({parameter, value});
    }
};

/// Calls `visit` with each cell that finished, and its value of the parameter.
void for_each_cell(const StepResult& sweep, const std::function<void(const StepResult&, double)>& visit) {
    const std::vector<double>& values = sweep.grid.front().values;
    for (std::size_t i = 0; i < std::min(values.size(), sweep.runs.size()); ++i) {
        if (sweep.runs[i].status == Status::ok) visit(sweep.runs[i], values[i]);
    }
}

Kept crossings_kept(const StepResult& sweep, const Section& section, const std::string& recorded) {
    Kept kept{formula(recorded), condition_of(section)};
    for_each_cell(sweep, [&](const StepResult& cell, double parameter) {
        if (!cell.simulation) return;
        if (const auto* values = column_of(cell.simulation->run.section, section, recorded))
            kept.add("", parameter, *values);
    });
    return kept;
}

/// The first recorded expression that the section does not itself hold at one value.
Kept usual_crossings(const StepResult& sweep, const Section& section) {
    constexpr double level_error = 1e-6;
    for (const std::string& recorded : section.record) {
        Kept kept = crossings_kept(sweep, section, recorded);
        Extent values;
        for (const Xy dot : kept.dots[""]) values.include(dot.y);
        if (values.span() > level_error * std::max(1.0, std::abs(values.high))) return kept;
    }
    return crossings_kept(sweep, section, section.record.front());
}

void keep_solutions(Kept& kept, const StepResult& cell, double parameter, int variable) {
    for (const Branch& branch : cell.branches) {
        for (const Point& point : branch.points) {
            const Orbit* orbit = point.orbit();
            kept.remark = words(orbit != nullptr ? "orbits, min and max" : "steady states");
            const char* stability = point.unstable > 0 ? "unstable" : "stable";
            kept.add(point.model.has_advances() ? "" : stability, parameter,
                     orbit != nullptr ? std::vector{orbit->min[variable], orbit->max[variable]}
                                      : std::vector{point.steady()->state[variable]});
        }
    }
}

/// A cell that followed a branch is shown by where its special points lie.
void keep_special_points(Kept& kept, const StepResult& cell, double parameter) {
    kept.quantity = symbol(cell.varied.front());
    kept.remark = words("special points");
    for (const auto& [label, point] : cell.special)
        kept.add(std::string(notation_of(point.special->type).name), parameter,
                 {point.model.parameter(cell.varied.front())});
}

Kept values_kept(const StepResult& sweep, int variable, const Model& model) {
    Kept kept{symbol(model.variables()[variable])};
    for_each_cell(sweep, [&](const StepResult& cell, double parameter) {
        if (cell.simulation) {
            const std::vector<std::vector<double>>& values = cell.simulation->run.values;
            kept.remark = words("the outputs of each run");
            if (variable < std::ssize(values)) kept.add("", parameter, values[variable]);
        } else if (cell.varied.empty()) {
            keep_solutions(kept, cell, parameter, variable);
        } else {
            keep_special_points(kept, cell, parameter);
        }
    });
    return kept;
}

Kept kept_for(const StepResult& sweep, const Results& results, const PlotRequest& request) {
    if (const Section* section = section_of(sweep, results.spec)) {
        Kept kept =
            request.y.empty() ? usual_crossings(sweep, *section) : crossings_kept(sweep, *section, request.y);
        if (!kept.dots.empty()) return kept;
    }
    const auto variable = variable_of(request, results.spec.model);
    return variable ? values_kept(sweep, *variable, results.spec.model) : Kept{};
}

}  // namespace

std::optional<Chart> orbit_diagram_chart(const Results& results, const PlotRequest& request) {
    const StepResult* sweep =
        select_sweep(results, request, [](const StepResult& step) { return step.grid.size() == 1; });
    if (sweep == nullptr) return std::nullopt;
    Kept kept = kept_for(*sweep, results, request);
    Chart chart = grid_chart(*sweep, results, request, kept.remark);
    Extent heights;
    for (auto& [name, dots] : kept.dots) {
        for (const Xy dot : dots) {
            if (chart.x.extent.holds(dot.x)) heights.include(dot.y);
        }
        const Colour colour = colour_number(name == "unstable" ? 1 : chart.clouds.size());
        chart.clouds.push_back({std::move(dots), colour, true});
        if (!name.empty()) chart.legend.push_back({Glyph{Shape::circle, colour, colour, 2}, words(name)});
    }
    if (heights.empty()) return std::nullopt;
    chart.y = {kept.quantity, requested_or(request.y_range, fitted_to_run(heights))};
    mark_failed_cells(chart, *sweep);
    return chart;
}

}  // namespace tarry::drawing
