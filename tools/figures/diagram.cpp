#include <tarry/tools/figures/attractors.hpp>
#include <tarry/tools/figures/branch_curves.hpp>
#include <tarry/tools/figures/diagram.hpp>
#include <tarry/tools/figures/diagram_view.hpp>
#include <tarry/tools/figures/parameter_axes.hpp>
#include <tarry/tools/figures/selection.hpp>
#include <tarry/tools/figures/special_points.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace tarry::drawing {
namespace {

using Height = Projection::Height;

/// Those that the request names and that vary its parameter, or else the same one as the first.
BranchGroups groups_for(const Results& results, const PlotRequest& request, const Projection& projection) {
    BranchGroups groups = groups_of(results, request.of);
    std::erase_if(groups, [&](const BranchGroup& group) {
        return !projection.shows(group.kind) || group.lies_in_plane();
    });
    if (groups.empty()) return groups;
    const std::string parameter = request.x.empty() ? groups.front().varied.front() : request.x;
    std::erase_if(groups, [&](const BranchGroup& group) { return !group.varies(parameter); });
    return groups;
}

Text height_name(const Projection& projection, const Model& model) {
    if (projection.height == Height::period) return words("period");
    if (projection.height == Height::rotation_number) return words("rotation number");
    if (projection.height == Height::frequency) return words("frequency");
    if (projection.height == Height::crossings) return formula(projection.recorded);
    Text variable = symbol(model.variables()[projection.variable]);
    if (projection.height == Height::extrema) return variable;
    return words("||") + variable + words("||") + words("2", Run::Level::subscript);
}

Text contents_of(const BranchGroup& group, Height height) {
    const Point& last = group.branches.front()->points.back();
    const bool moves = last.model.frequency().value_or(0) != 0;
    if (group.kind == BranchKind::steady)
        return words(group.step->name + (moves ? ": steady waves" : ": steady states"));
    const auto* orbits = group.doubled ? ": doubled orbits" : (moves ? ": modulated waves" : ": orbits");
    return words(group.step->name + (has_orbits(group.kind) ? orbits : ": tori") +
                 (height == Height::extrema ? ", min and max" : ""));
}

/// Those of unstable tori lie on top, since they are mostly within others.
void add_bands(Chart& chart, const BranchGroups& groups, const Projection& projection) {
    constexpr Fill of_stable{"#d2d2d2"};
    constexpr Fill of_unstable{"#f7f0d8"};
    for (const bool stable : {true, false}) {
        Region band{.fill = stable ? of_stable : of_unstable};
        for (const BranchGroup& group : groups) {
            for (const Branch* branch :
                 group.kind == BranchKind::quasiperiodic ? group.branches : std::vector<const Branch*>())
                std::ranges::move(band_of(*branch, projection, stable), std::back_inserter(band.polygons));
        }
        if (band.polygons.empty()) continue;
        chart.legend.push_back({band.fill, words(stable ? "stable tori" : "unstable tori")});
        chart.regions.push_back(std::move(band));
    }
}

/// The ratios p/q of the lowest q, until there are a few in view.
void add_ratios(Chart& chart) {
    constexpr std::size_t enough = 4;
    constexpr int highest_order = 20;
    const auto [left, right] = chart.x.extent;
    std::vector<Curve> lines;
    for (int q = 1; q <= highest_order && lines.size() < enough && chart.y.extent.span() < enough; ++q) {
        for (auto p = static_cast<int>(std::ceil(q * chart.y.extent.low)); p <= q * chart.y.extent.high;
             ++p) {
            if (std::gcd(p, q) != 1) continue;
            const double ratio = static_cast<double>(p) / q;
            lines.push_back({{{left, ratio}, {right, ratio}}, {"#c8c8c8", guide_pen.width}});
            chart.markers.push_back(
                {{chart.x.extent.value_at(0.97), ratio}, no_glyph, words(fmt::format("{}:{}", p, q))});
        }
    }
    chart.curves.insert(chart.curves.begin(), lines.begin(), lines.end());
}

void add_branches(Chart& chart, const BranchGroups& groups, const Projection& projection,
                  const Results& results) {
    const Fixed common = fixed_throughout(groups);
    chart.subtitle = noteworthy_values(common, results);

    for (const BranchGroup& group : groups) {
        const Colour colour = colour_of(group, results);
        for (const Branch* branch : group.branches) {
            const std::vector<Curve> curves = curves_of(*branch, projection, colour);
            chart.curves.insert(chart.curves.end(), curves.begin(), curves.end());
        }
        const Text values = distinguishing_values(group.fixed(), common, results.spec.model);
        chart.legend.push_back({Pen{colour}, joined({contents_of(group, projection.height), values})});
    }
    if (results.spec.model.has_advances()) {
        chart.subtitle =
            joined({chart.subtitle, words("with advances, so the lines say nothing of stability")});
        return;
    }
    for (const bool dashed : {false, true}) {
        if (std::ranges::any_of(chart.curves,
                                [&](const Curve& curve) { return curve.pen.dashed == dashed; })) {
            chart.legend.push_back(
                {Pen{.colour = dark_grey, .dashed = dashed}, words(dashed ? "unstable" : "stable")});
        }
    }
}

Chart diagram_of(const BranchGroups& groups, Projection projection, const Results& results,
                 const PlotRequest& request) {
    const Model& model = results.spec.model;
    const std::string& parameter = groups.front().varied.front();
    projection.parameter = model.parameter_index(parameter);

    const Extent across = requested_or(request.x_range, fitted_parameters(groups, projection));
    Chart chart{.x = Axis{symbol(parameter), across},
                .y = Axis{height_name(projection, model),
                          requested_or(request.y_range, fitted_heights(groups, projection, across))}};
    fit_to_decades(chart.x, logarithmic_extent(groups, parameter, results.spec, request.x_range));
    add_branches(chart, groups, projection, results);
    if (projection.height == Height::extrema) {
        add_bands(chart, groups, projection);
        add_attractor_ranges(chart, groups, projection.variable, request.y_range.empty());
    }
    add_special_points(chart, groups, projection);
    return chart;
}

/// Zero if all the orbits reach it, and otherwise the middle between their highest minimum and their lowest
/// maximum.
double usual_level(const BranchGroups& groups, int variable) {
    Extent common{-HUGE_VAL, HUGE_VAL};
    for (const BranchGroup& group : groups) {
        for (const Branch* branch : group.branches) {
            for (std::size_t i = 0; i < branch->points.size(); ++i) {
                const Orbit& orbit = *branch->points[i].orbit();
                if (!has_no_amplitude(*branch, i))
                    common = overlap(common, {orbit.min[variable], orbit.max[variable]});
            }
        }
    }
    return common.holds(0) ? 0 : std::midpoint(common.low, common.high);
}

/// The second variable, or else the first by its first constant delay, or else a quarter of a period ago.
std::string usual_record(const Point& point, int crossing) {
    const std::vector<std::string>& variables = point.model.variables();
    if (point.model.written_variables() > 1) return variables[crossing == 0 ? 1 : 0];
    for (const Delay& delay : point.model.delays()) {
        if (delay.value > 0.0)
            return fmt::format("{}(t - {})", variables.front(), as_lag(delay, point.model));
    }
    return fmt::format("{}(t - {:.2g})", variables.front(), point.orbit()->period / 4);
}

}  // namespace

std::optional<Chart> diagram_chart(const Results& results, const PlotRequest& request) {
    Projection projection{.height = Height::period};
    if (const auto variable = variable_of(request, results.spec.model)) {
        projection.variable = *variable;
        projection.height = request.orbits == PlotRequest::Measure::l2 ? Height::l2 : Height::extrema;
    } else if (request.y == "frequency" && results.spec.model.frequency()) {
        projection.height = Height::frequency;
    } else if (request.y != "period") {
        return std::nullopt;
    }
    const BranchGroups groups = groups_for(results, request, projection);
    if (groups.empty()) return std::nullopt;
    return diagram_of(groups, projection, results, request);
}

std::optional<Chart> rotation_number_chart(const Results& results, const PlotRequest& request) {
    const Projection projection{.height = Height::rotation_number};
    const BranchGroups groups = groups_for(results, request, projection);
    if (groups.empty()) return std::nullopt;
    Chart chart = diagram_of(groups, projection, results, request);
    add_ratios(chart);
    return chart;
}

std::optional<Chart> crossings_chart(const Results& results, const PlotRequest& request) {
    const Model& model = results.spec.model;
    Projection projection{.height = Height::crossings};
    const BranchGroups groups = groups_for(results, request, projection);
    const auto when = variable_of({.y = request.when}, model);
    if (groups.empty() || !when) return std::nullopt;
    projection.cut = {{*when}, request.level.value_or(usual_level(groups, *when)), request.direction};
    projection.recorded =
        request.y.empty() ? usual_record(groups.front().branches.front()->points.front(), *when) : request.y;
    const auto recorded = variable_coordinate(projection.recorded, model);
    if (!recorded) return std::nullopt;
    projection.variable = recorded->index;

    Chart chart = diagram_of(groups, projection, results, request);
    if (chart.curves.empty()) return std::nullopt;
    chart.subtitle =
        joined({chart.subtitle, words("where ") + equation(model.variables()[*when], projection.cut.level),
                words(name_of_direction(request.direction))});
    return chart;
}

}  // namespace tarry::drawing
