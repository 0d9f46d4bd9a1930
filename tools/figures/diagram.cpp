#include <tarry/tools/figures/branch_curves.hpp>
#include <tarry/tools/figures/diagram.hpp>
#include <tarry/tools/figures/diagram_view.hpp>
#include <tarry/tools/figures/parameters.hpp>
#include <tarry/tools/figures/selection.hpp>
#include <tarry/tools/figures/special_points.hpp>

#include <algorithm>

namespace tarry::drawing {
namespace {

using Height = Projection::Height;
using Steps = std::vector<const StepResult*>;

BranchKind kind_of(const StepResult& step) {
    return step.branches.front().kind;
}

/// Those that the request names and that vary its parameter, or else the same one as the first.
Steps steps_of(const Results& results, const PlotRequest& request, const Projection& projection) {
    Steps steps;
    std::string parameter = request.x;
    for (const StepResult& step : results.steps) {
        const bool is_named = request.of.empty() || std::ranges::count(request.of, step.name) > 0;
        if (!is_named || !has_curve(step) || !projection.shows(kind_of(step))) continue;
        if (parameter.empty()) parameter = step.varied.front();
        if (step.varied.front() == parameter) steps.push_back(&step);
    }
    return steps;
}

/// A step has the same colour in every diagram.
Colour colour_of(const StepResult& step, const Results& results) {
    return colour_number(std::count_if(results.steps.data(), &step, [&](const StepResult& earlier) {
        return has_curve(earlier) && earlier.varied == step.varied;
    }));
}

Text height_name(const Projection& projection, const Model& model) {
    if (projection.height == Height::period) return words("period");
    Text variable = symbol(model.variables()[projection.variable]);
    if (projection.height == Height::extrema) return variable;
    return words("||") + variable + words("||") + words("2", Run::Level::subscript);
}

Text contents_of(const StepResult& step, Height height) {
    if (kind_of(step) == BranchKind::steady) return words(step.name + ": steady states");
    return words(step.name + (height == Height::extrema ? ": orbits, min and max" : ": orbits"));
}

void add_branches(Chart& chart, const Steps& steps, const Projection& projection, const Results& results) {
    Fixed common = fixed_in(*steps.front());
    for (const StepResult* step : steps) common = shared(common, fixed_in(*step));
    chart.subtitle = noteworthy_values(common, results);

    for (const StepResult* step : steps) {
        const Colour colour = colour_of(*step, results);
        for (const Branch& branch : step->branches) {
            const std::vector<Curve> curves = curves_of(branch, projection, colour);
            chart.curves.insert(chart.curves.end(), curves.begin(), curves.end());
        }
        const Text values = distinguishing_values(fixed_in(*step), common, results.spec.model);
        chart.legend.push_back({Pen{colour}, joined({contents_of(*step, projection.height), values})});
    }
    for (const bool dashed : {false, true}) {
        if (std::ranges::any_of(chart.curves,
                                [&](const Curve& curve) { return curve.pen.dashed == dashed; })) {
            chart.legend.push_back(
                {Pen{.colour = dark_grey, .dashed = dashed}, words(dashed ? "unstable" : "stable")});
        }
    }
}

}  // namespace

std::optional<Chart> diagram_chart(const Results& results, const PlotRequest& request) {
    const Model& model = results.spec.model;
    Projection projection{.height = Height::period};
    if (const auto variable = variable_of(request, model)) {
        projection.variable = *variable;
        projection.height = request.orbits == PlotRequest::Measure::l2 ? Height::l2 : Height::extrema;
    } else if (request.y != "period") {
        return std::nullopt;
    }
    const Steps steps = steps_of(results, request, projection);
    if (steps.empty()) return std::nullopt;
    const std::string& parameter = steps.front()->varied.front();
    projection.parameter = model.parameter_index(parameter);

    const Extent across = requested_or(request.x_range, fitted_parameters(steps, projection));
    Chart chart{.x = {symbol(parameter), across},
                .y = {height_name(projection, model),
                      requested_or(request.y_range, fitted_heights(steps, projection, across))}};
    add_branches(chart, steps, projection, results);
    add_special_points(chart, steps, projection);
    return chart;
}

}  // namespace tarry::drawing
