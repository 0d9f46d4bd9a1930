#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/tools/figures/curves.hpp>
#include <tarry/tools/figures/hopf_hopf_sectors.hpp>
#include <tarry/tools/figures/notation.hpp>
#include <tarry/tools/figures/selection.hpp>
#include <tarry/tools/figures/unfolding.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tarry::drawing {
namespace {

using Sectors = std::vector<Sector>;
using Edge = Sector::Edge;

constexpr double degree = std::numbers::pi / 180;
/// A narrower sector has no room for its letters.
constexpr double narrowest_sector = 14 * degree;
/// How far the view reaches on each side of the point, as a part of the whole diagram.
constexpr double neighbourhood = 0.05;
/// Lines whose slopes all lie within this factor of each other get a second, sheared view.
constexpr double narrow_wedge = 2.5;
// These are parts of the way from the point to the frame.
constexpr double caption_distance = 0.62;
constexpr double ray_label_distance = 0.86;
constexpr Pen prediction_pen{black, 0.7, true};

struct SectorStyle {
    std::string_view letters;
    std::string_view stable;
    Colour tint;
};

/// In the order of Sector::Stable.
constexpr std::array<SectorStyle, 6> sector_styles{{{"–", "nothing stable nearby", white},
                                                    {"S", "stable steady state", "#ececec"},
                                                    {"P1", "stable orbit of frequency ", "#d9ecf8"},
                                                    {"P2", "stable orbit of frequency ", "#dcf2e3"},
                                                    {"P1 P2", "both orbits stable", "#e8def5"},
                                                    {"Q", "stable torus", "#fde5cf"}}};

Text name_of_edge(Edge edge) {
    if (edge == Edge::three_torus) return words("Q") + words("3", Run::Level::subscript);
    return words(edge == Edge::hopf_1 || edge == Edge::hopf_2 ? "H" : "T") +
           words(edge == Edge::hopf_1 || edge == Edge::torus_1 ? "1" : "2", Run::Level::subscript);
}

Pen pen_of_edge(Edge edge) {
    if (edge == Edge::three_torus) return {dark_grey};
    return {colour_of_curves(edge == Edge::hopf_1 || edge == Edge::hopf_2 ? BranchKind::hopf
                                                                          : BranchKind::torus)};
}

double angle_between(Xy from, Xy to) {
    return std::atan2(from.x * to.y - from.y * to.x, from.x * to.x + from.y * to.y);
}

/// Adds the sectors about `centre`, whose rays are in the chart's coordinates. Their edges have the colours
/// of their curves, unless they lie over such curves.
void add_sectors(Chart& chart, const Sectors& sectors, Xy centre, bool over_curves, bool labelled) {
    const Xy size{chart.x.extent.span() / 2, chart.y.extent.span() / 2};
    const auto on_square = [](Xy way) { return (1 / std::max(std::abs(way.x), std::abs(way.y))) * way; };
    const auto heading = [&](const Sector& sector) {
        return direction(std::atan2(sector.ray.y / size.y, sector.ray.x / size.x));
    };
    const auto place = [&](Xy way) { return centre + Xy{way.x * size.x, way.y * size.y}; };
    constexpr double beyond_frame = 8;
    for (std::size_t i = 0; i < sectors.size(); ++i) {
        const Xy from = heading(sectors[i]);
        const Xy to = heading(sectors[(i + 1) % sectors.size()]);
        const Xy middle = on_square(from + to);
        const SectorStyle& style = sector_styles[static_cast<std::size_t>(sectors[i].stable)];
        const Polyline wedge{centre, place(beyond_frame * from),
                             place(beyond_frame / length(middle) * middle), place(beyond_frame * to)};
        chart.regions.push_back({{wedge}, {style.tint}});
        chart.curves.push_back(
            {{centre, wedge[1]}, over_curves ? prediction_pen : pen_of_edge(sectors[i].edge)});
        if (std::abs(angle_between(from, to)) >= narrowest_sector)
            chart.captions.push_back({place(caption_distance * middle), words(style.letters)});
        if (labelled)
            chart.markers.push_back(
                {place(ray_label_distance * on_square(from)), no_glyph, name_of_edge(sectors[i].edge)});
    }
}

/// Spaces the rays of a quadrant evenly if it has a narrow sector. Returns whether it moved any.
bool open_up(Sectors& sectors) {
    bool moved = false;
    std::size_t first = 0;
    bool narrow = false;
    for (std::size_t next = 1; next <= sectors.size(); ++next) {
        const Sector& sector = sectors[next % sectors.size()];
        narrow = narrow || angle_between(sectors[next - 1].ray, sector.ray) < narrowest_sector;
        if (sector.edge != Edge::hopf_1 && sector.edge != Edge::hopf_2) continue;
        const double start = angle_between({1, 0}, sectors[first].ray);
        for (std::size_t i = first + 1; narrow && i < next; ++i)
            sectors[i].ray = direction(start + 90 * degree * static_cast<double>(i - first) /
                                                   static_cast<double>(next - first));
        moved = moved || narrow;
        narrow = false;
        first = next;
    }
    return moved;
}

Chart normal_form_panel(Sectors sectors) {
    const bool moved = open_up(sectors);
    Chart chart{.subtitle = words(moved ? "Normal form (angles not to scale)" : "Normal form"),
                .x = {symbol("mu1"), {-1, 1}, Axis::Marks::none},
                .y = {symbol("mu2"), {-1, 1}, Axis::Marks::none}};
    chart.markers.push_back({{0, 0}, notation_of(PointType::hopf_hopf).glyph});
    add_sectors(chart, sectors, {0, 0}, false, true);
    return chart;
}

double determinant_of(const std::vector<PlaneVector>& rows) {
    return rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0];
}

/// From the rays mu = unfolding (p - p*) to the directions of p.
Sectors in_parameters(Sectors sectors, const std::vector<PlaneVector>& unfolding) {
    for (Sector& sector : sectors) {
        const auto [mu1, mu2] = sector.ray;
        sector.ray = (1 / determinant_of(unfolding)) * Xy{unfolding[1][1] * mu1 - unfolding[0][1] * mu2,
                                                          unfolding[0][0] * mu2 - unfolding[1][0] * mu1};
    }
    return sectors;
}

/// Half the sides of the smallest box that holds the rays as far as they run within `most`.
Xy reach_of(const Sectors& sectors, Xy most) {
    Xy reach;
    for (const Sector& sector : sectors) {
        const Xy way{std::abs(sector.ray.x), std::abs(sector.ray.y)};
        const Xy end = (1 / std::max(way.x / most.x, way.y / most.y)) * way;
        reach = {std::max(reach.x, end.x), std::max(reach.y, end.y)};
    }
    return reach;
}

Extent slopes_of(const Sectors& sectors) {
    Extent slopes;
    for (const Sector& sector : sectors) {
        if (sector.ray.x == 0) return {-HUGE_VAL, HUGE_VAL};
        slopes.include(sector.ray.y / sector.ray.x);
    }
    return slopes;
}

bool is_narrow(Extent slopes) {
    const double ratio = slopes.high / slopes.low;
    return slopes.span() > 0 && ratio > 1 / narrow_wedge && ratio < narrow_wedge;
}

/// The curves with a multiple of x taken from y, which lays the wedge of rays level so that it can be
/// enlarged.
Chart sheared_panel(Chart chart, Sectors sectors, Xy centre) {
    const Extent slopes = slopes_of(sectors);
    const double unit = std::pow(10.0, std::floor(std::log10(slopes.span())) - 1);
    const double slope = unit * std::round(slopes.value_at(0.5) / unit);
    const auto shear = [&](Xy& point) { point.y -= slope * point.x; };
    for (Curve& curve : chart.curves) std::ranges::for_each(curve.points, shear);
    for (Marker& marker : chart.markers) shear(marker.place);
    for (Sector& sector : sectors) shear(sector.ray);
    shear(centre);

    constexpr int digits = 10;
    const double reach = chart.x.extent.span() / 4;
    const double height = 0.55 * slopes.span() * reach;
    chart.subtitle = words("The same, closer and sheared");
    chart.x.extent = padded({centre.x - reach, centre.x + reach}, 0);
    chart.y = {chart.y.name + words(slope < 0 ? " + " : " − ") + number(std::abs(slope), digits) +
                   words(" ") + chart.x.name,
               padded({centre.y - height, centre.y + height}, 0)};
    add_sectors(chart, sectors, centre, true, true);
    return chart;
}

std::vector<LegendEntry> legend_of_sectors(const Sectors& sectors) {
    using enum Sector::Stable;
    std::vector<LegendEntry> legend;
    for (const Sector::Stable stable : {steady_state, orbit_1, orbit_2, both_orbits, torus, nothing}) {
        if (std::ranges::count(sectors, stable, &Sector::stable) == 0) continue;
        const auto& [letters, name, tint] = sector_styles[static_cast<std::size_t>(stable)];
        Text text = words(letters) + words(": ") + words(name);
        if (stable == orbit_1 || stable == orbit_2) text += symbol(stable == orbit_1 ? "omega1" : "omega2");
        legend.push_back({Fill{tint}, text});
    }
    if (std::ranges::count(sectors, Edge::three_torus, &Sector::edge) > 0)
        legend.push_back({pen_of_edge(Edge::three_torus),
                          name_of_edge(Edge::three_torus) + words(": the torus bifurcates")});
    legend.push_back({prediction_pen, words("predicted Hopf (H) or torus (T) line")});
    return legend;
}

Text description_of(const StepResult& step, const LabelledPoint& special) {
    const Point& point = special.point;
    std::vector<Text> parts{words(step.name + " " + short_label(special))};
    for (const std::string& name : step.varied) parts.push_back(equation(name, point.model.parameter(name)));
    for (const char* name : {"theta", "delta"}) {
        const double value = coefficient(point.special.value(), name);
        if (!std::isnan(value)) parts.push_back(equation(name, value));
    }
    return joined(parts);
}

Sheet sheet_for(const LabelledPoint& special, const StepResult& step, const BranchGroups& family,
                const Results& results, const PlotRequest& request) {
    const Point& point = special.point;
    const Sectors sectors = sectors_of(*point.special);
    const Sectors predicted = in_parameters(sectors, point.special->unfolding);
    PlotRequest view{.x = step.varied[0], .y = step.varied[1]};
    const Xy centre{point.model.parameter(view.x), point.model.parameter(view.y)};
    const Chart whole = chart_of_curves(results, family, view);
    const Xy reach = reach_of(predicted, neighbourhood * Xy{whole.x.extent.span(), whole.y.extent.span()});
    view.x_range =
        request.x_range.empty() ? std::vector{centre.x - reach.x, centre.x + reach.x} : request.x_range;
    view.y_range =
        request.y_range.empty() ? std::vector{centre.y - reach.y, centre.y + reach.y} : request.y_range;
    Chart computed = chart_of_curves(results, family, view);

    Sheet sheet{.subtitle = joined({description_of(step, special), computed.subtitle}),
                .panels = {normal_form_panel(sectors)},
                .legend = legend_of_sectors(sectors)};
    if (point.unstable > 0) {
        sheet.panels.front().note =
            words(fmt::format("Stability leaves out {} further unstable roots.", point.unstable));
    }
    sheet.legend.insert(sheet.legend.end(), computed.legend.begin(), computed.legend.end());
    computed.legend.clear();
    computed.subtitle = words("Prediction and computed curves");
    const bool narrow = is_narrow(slopes_of(predicted));
    add_sectors(sheet.panels.emplace_back(computed), predicted, centre, true, !narrow);
    if (narrow) sheet.panels.push_back(sheared_panel(computed, predicted, centre));
    return sheet;
}

}  // namespace

bool has_unfolding(const Point& point) {
    return has_type(point, PointType::hopf_hopf) && !point.model.has_advances() &&
           point.special->unfolding.size() == 2 && std::isnormal(determinant_of(point.special->unfolding)) &&
           !sectors_of(*point.special).empty();
}

std::optional<Sheet> unfolding_sheet(const Results& results, const PlotRequest& request) {
    for (const BranchGroups& family : families_of(results)) {
        for (const BranchGroup& group : family) {
            if (!is_curve(group.kind)) continue;
            for (const LabelledPoint& special : group.step->special) {
                const auto names_it = [&](const std::string& name) { return is_under(special.label, name); };
                const bool is_named = request.of.empty() || std::ranges::any_of(request.of, names_it);
                if (is_named && has_unfolding(special.point))
                    return sheet_for(special, *group.step, family, results, request);
            }
        }
    }
    return std::nullopt;
}

}  // namespace tarry::drawing
