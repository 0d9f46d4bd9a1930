#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/tools/figures/attractors.hpp>
#include <tarry/tools/figures/curves.hpp>
#include <tarry/tools/figures/notation.hpp>
#include <tarry/tools/figures/parameter_axes.hpp>
#include <tarry/tools/figures/special_points.hpp>
#include <tarry/tools/figures/stretches.hpp>
#include <tarry/tools/figures/tongues.hpp>

#include <algorithm>

namespace tarry::drawing {
namespace {

struct CurveStyle {
    BranchKind kind = BranchKind::fold;
    std::string_view name;
    Colour colour = black;
};

constexpr std::array curve_styles{
    CurveStyle{BranchKind::fold, "fold", black},
    CurveStyle{BranchKind::hopf, "Hopf", "#0072b2"},
    CurveStyle{BranchKind::fold_of_cycles, "fold of cycles", "#8c5a14"},
    CurveStyle{BranchKind::period_doubling, "period doubling", "#009e73"},
    CurveStyle{BranchKind::torus, "torus", "#e41a1c"},
    CurveStyle{BranchKind::homoclinic, "homoclinic", "#b04fc4"},
    CurveStyle{BranchKind::heteroclinic, "heteroclinic", "#8c564b"},
    CurveStyle{BranchKind::branch_point, "branch point", "#5c6b73"},
    CurveStyle{BranchKind::branch_point_of_cycles, "branch point of cycles", "#e69f00"},
    CurveStyle{BranchKind::quasiperiodic, "tori of one rotation number", "#17a2b8"}};
constexpr double width_beside_stable = 2.3;
constexpr double width_elsewhere = 1;

/// Whether further roots or multipliers lie on the boundary, which they cross along the curve.
bool changes_stability(const Special& special) {
    if (special.type == PointType::resonance) return special.resonance && (*special.resonance)[1] <= 2;
    const auto has_such_points = [&](BranchKind kind) { return row_of(kind).curve_of == special.type; };
    return std::ranges::none_of(all_of_kind<BranchKind>, has_such_points) &&
           row_of(special.type).changes_stability;
}

std::vector<std::optional<bool>> stable_at_points(const Branch& branch) {
    std::vector<std::optional<bool>> stable;
    for (const Point& point : branch.points) {
        const bool changes = point.unstable == 0 && point.special && changes_stability(*point.special);
        stable.push_back(changes ? std::nullopt : std::optional(point.unstable == 0));
    }
    return stable;
}

std::optional<bool> is_subcritical(const Point& point) {
    const auto criticality =
        point.special && !point.model.has_advances() ? criticality_of(*point.special) : std::nullopt;
    if (!criticality || criticality == Criticality::degenerate) return std::nullopt;
    return criticality == Criticality::subcritical;
}

bool changes_criticality(const Point& point) {
    return has_type(point, PointType::bautin) || has_type(point, PointType::fold_hopf) ||
           has_type(point, PointType::generalised_flip) || has_type(point, PointType::chenciner);
}

/// A point without a criticality takes after its neighbours, unless the sign changes between them.
std::vector<std::optional<bool>> subcritical_at_points(const Branch& branch) {
    const std::vector<Point>& points = branch.points;
    std::vector<std::optional<bool>> known(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        const bool is_own = bifurcation_at(points[i]) == row_of(branch.kind).curve_of;
        if (is_own && !changes_criticality(points[i])) known[i] = is_subcritical(points[i]);
    }
    const auto take_after = [&](std::size_t i, std::size_t neighbour) {
        if (!known[i] && !changes_criticality(points[i])) known[i] = known[neighbour];
    };
    for (std::size_t i = 1; i < points.size(); ++i) take_after(i, i - 1);
    for (std::size_t i = points.size() - 1; i > 0; --i) take_after(i - 1, i);
    if (std::ranges::none_of(known, &std::optional<bool>::has_value)) known.assign(points.size(), false);
    return known;
}

/// With a margin, but not beyond the bounds that the steps were given.
Extent fitted_to_curves(const BranchGroups& groups, const std::string& parameter, const Spec& spec) {
    Extent values;
    Extent bounds;
    for (const BranchGroup& group : groups) {
        for (const Branch* branch : group.branches) {
            for (const Point& point : branch->points) values.include(point.model.parameter(parameter));
        }
        const Step* asked = find_named(spec.steps, group.step->name);
        if (const Range* range = asked == nullptr ? nullptr : find_named(asked->options.vary, parameter)) {
            bounds.include(range->low);
            bounds.include(range->high);
        }
    }
    const Extent loose = padded(values, usual_margin);
    if (bounds.empty()) return loose;
    bounds.include(values.low);
    bounds.include(values.high);
    return overlap(loose, padded(bounds, 0));
}

bool has_criticality(const BranchGroup& group) {
    return std::ranges::any_of(group.branches, [](const Branch* branch) {
        return std::ranges::any_of(branch->points, [](const Point& point) {
            return is_ordinary(point) && is_subcritical(point).has_value();
        });
    });
}

/// For the curves that the chart has.
std::vector<LegendEntry> legend_of_curves(const Chart& chart, const BranchGroups& groups) {
    const auto has = [&](auto is_such) { return std::ranges::any_of(chart.curves, is_such, &Curve::pen); };
    std::vector<LegendEntry> legend;
    for (const CurveStyle& style : curve_styles) {
        const bool is_split = std::ranges::any_of(groups, [&](const BranchGroup& group) {
            return group.kind == style.kind && has_criticality(group);
        });
        for (const bool dashed : {false, true}) {
            if (!has([&](const Pen& pen) { return pen.colour == style.colour && pen.dashed == dashed; }))
                continue;
            const auto* criticality = dashed ? "subcritical" : "supercritical";
            legend.push_back({Pen{.colour = style.colour, .dashed = dashed},
                              joined({words(style.name), words(is_split ? criticality : "")})});
        }
    }
    if (has([](const Pen& pen) { return pen.width == width_beside_stable; }))
        legend.push_back({Pen{grey, width_beside_stable}, words("thick: stable on one side")});
    if (has([](const Pen& pen) { return pen.width == width_elsewhere; }))
        legend.push_back({Pen{grey, width_elsewhere}, words("thin: unstable on both")});
    return legend;
}

}  // namespace

Colour colour_of_curves(BranchKind kind) {
    const auto* const style = std::ranges::find(curve_styles, kind, &CurveStyle::kind);
    return style == curve_styles.end() ? black : style->colour;
}

std::string_view name_of_curves(BranchKind kind) {
    const auto* const style = std::ranges::find(curve_styles, kind, &CurveStyle::kind);
    return style == curve_styles.end() ? name_of(kind) : style->name;
}

std::vector<Pen> pens_along_curve(const Branch& branch) {
    const std::vector<bool> stable = on_halves(stable_at_points(branch));
    const std::vector<bool> subcritical = on_halves(subcritical_at_points(branch));
    std::vector<Pen> pens;
    if (branch.points.front().model.has_advances())
        return std::vector(stable.size(), Pen{colour_of_curves(branch.kind)});
    for (std::size_t half = 0; half < stable.size(); ++half)
        pens.push_back({colour_of_curves(branch.kind), stable[half] ? width_beside_stable : width_elsewhere,
                        subcritical[half]});
    return pens;
}

Chart chart_of_curves(const Results& results, const BranchGroups& groups, const PlotRequest& request) {
    const Spec& spec = results.spec;
    Chart chart{.subtitle = noteworthy_values(fixed_throughout(groups), results),
                .x = Axis{symbol(request.x),
                          requested_or(request.x_range, fitted_to_curves(groups, request.x, spec))},
                .y = Axis{symbol(request.y),
                          requested_or(request.y_range, fitted_to_curves(groups, request.y, spec))}};
    const StepResult* explored = step_with_regions(groups);
    if (explored != nullptr) {
        chart.x.extent = requested_or(request.x_range, box_of(*explored, request.x));
        chart.y.extent = requested_or(request.y_range, box_of(*explored, request.y));
    }
    fit_to_decades(chart.x, logarithmic_extent(groups, request.x, spec, request.x_range));
    fit_to_decades(chart.y, logarithmic_extent(groups, request.y, spec, request.y_range));
    const auto place_of = [&](const Point& point) {
        return Xy{point.model.parameter(request.x), point.model.parameter(request.y)};
    };
    for (const BranchGroup& group : groups) {
        for (const Branch* branch : group.branches) {
            Polyline line;
            for (const Point& point : branch->points) line.push_back(place_of(point));
            add_stretches(chart.curves, line, pens_along_curve(*branch));
        }
    }
    const Box view{chart.x.extent.low, chart.y.extent.low, chart.x.extent.high, chart.y.extent.high};
    std::erase_if(chart.curves, [&](const Curve& curve) { return clipped(curve.points, view).empty(); });
    // Where curves run together, the thin one must lie on top to be seen.
    std::ranges::stable_partition(chart.curves,
                                  [](const Curve& curve) { return curve.pen.width == width_beside_stable; });
    chart.legend = legend_of_curves(chart, groups);
    Tongues tongues = tongues_among(groups, results, place_of);
    add_special_points(
        chart, groups, [&](const Point& point) { return std::vector{place_of(point)}; }, tongues.edges);
    if (explored != nullptr) add_regions(chart, *explored, request.x);
    add_tongues(chart, std::move(tongues));
    return chart;
}

std::optional<Chart> curves_chart(const Results& results, const PlotRequest& request) {
    BranchGroups groups = groups_of(results, request.of);
    PlotRequest full = request;
    const auto does_not_fit = [&](const BranchGroup& group) {
        const auto lacks = [&](const std::string& name) { return !name.empty() && !group.varies(name); };
        return !group.lies_in_plane() || lacks(full.x) || lacks(full.y);
    };
    std::erase_if(groups, does_not_fit);
    if (groups.empty()) return std::nullopt;
    const std::vector<std::string>& varied = groups.front().varied;
    if (full.x.empty()) full.x = varied[full.y == varied[0] ? 1 : 0];
    if (full.y.empty()) full.y = varied[full.x == varied[1] ? 0 : 1];
    std::erase_if(groups, does_not_fit);
    return chart_of_curves(results, groups, full);
}

}  // namespace tarry::drawing
