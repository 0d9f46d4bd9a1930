#include <tarry/continuation/outputs.hpp>
#include <tarry/problems/listing.hpp>
#include <tarry/tools/figures/lattices.hpp>
#include <tarry/tools/figures/runs.hpp>
#include <tarry/tools/figures/selection.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace tarry::drawing {
namespace {

/// They lighten evenly, so that they keep their order in grey.
constexpr std::array<Colour, 17> value_colours{
    "#17204f", "#1c2f62", "#213f74", "#264f85", "#286090", "#297196", "#2a829b", "#33939c", "#46a39a",
    "#5ab397", "#76c091", "#95cc8b", "#b3d786", "#cde090", "#e1e8a3", "#f1f0bb", "#fdf8d6"};
constexpr std::size_t values_between_labels = 4;
/// About one for every two pixels.
constexpr int most_rows = 160;
constexpr int time_columns = 240;
/// With no more members than this, each is a dot on its line.
constexpr std::size_t few_members = 40;

/// Cells by row and column, between the edges of each.
struct ValueMap {
    std::vector<double> columns;
    std::vector<double> rows;
    std::vector<std::vector<double>> values;
};

std::optional<Family> family_of(const PlotRequest& request, const Model& model) {
    for (Family& family : families_among(model.variables())) {
        if (!family.subscripts.front().empty() && (request.y.empty() || request.y == family.name))
            return std::move(family);
    }
    return std::nullopt;
}

/// With several indices, the members are simply counted.
double place_of_member(const Family& family, std::size_t member) {
    return family.subscripts[member].size() == 1 ? family.subscripts[member].front()
                                                 : static_cast<double>(member);
}

Axis index_axis(Extent extent, std::string_view name = "index") {
    return {words(name), extent, Axis::Marks::whole_numbers};
}

void add_value_map(Chart& chart, const ValueMap& map, const std::string& name) {
    Extent extent;
    for (const auto& row : map.values)
        std::ranges::for_each(row, [&](double value) { extent.include(value); });
    if (extent.span() < 1e-6 * std::abs(extent.high)) extent.low = extent.high;
    extent = padded(extent, 0);
    const auto last_band = static_cast<double>(value_colours.size() - 1);
    const auto band_of = [&](double value) {
        return std::isfinite(value) ? static_cast<int>(std::clamp(
                                          std::round(extent.part_at(value) * last_band), 0.0, last_band))
                                    : -1;
    };
    std::map<int, std::vector<Polyline>> cells;
    for (std::size_t row = 0; row < map.values.size(); ++row) {
        const std::vector<double>& values = map.values[row];
        for (std::size_t first = 0, end = 1; first < values.size(); first = end++) {
            const int band = band_of(values[first]);
            while (end < values.size() && band_of(values[end]) == band) ++end;
            if (band >= 0)
                cells[band].push_back(
                    corners_of({map.columns[first], map.rows[row], map.columns[end], map.rows[row + 1]}));
        }
    }
    for (auto& [band, rectangles] : cells)
        chart.regions.push_back({std::move(rectangles), {value_colours.at(band)}});
    chart.is_map = true;
    chart.colour_bar = {formula(name), {value_colours.begin(), value_colours.end()}};
    // To three digits of the range.
    const double unit = std::pow(10.0, std::floor(std::log10(extent.span())) - 2);
    for (std::size_t band = 0; band < value_colours.size(); ++band) {
        const double value = unit * std::round(extent.value_at(static_cast<double>(band) / last_band) / unit);
        chart.colour_bar->labels.push_back(band % values_between_labels == 0 ? number(value + 0.0) : Text{});
    }
}

/// The edges of at most `most_rows` cells that cover these whole numbers.
std::vector<double> edges_over(Extent places) {
    const double stride = std::ceil((places.span() + 1) / most_rows);
    std::vector<double> edges{places.low - 0.5};
    while (edges.back() < places.high) edges.push_back(std::min(edges.back() + stride, places.high + 0.5));
    return edges;
}

std::size_t cell_holding(const std::vector<double>& edges, double place) {
    return std::ranges::upper_bound(edges, place) - edges.begin() - 1;
}

void add_sheet_of_cells(Chart& chart, const Family& family, const std::vector<double>& state,
                        const PlotRequest& request) {
    std::array<Extent, 2> places;
    for (const auto& subscripts : family.subscripts) {
        for (const int which : {0, 1}) places[which].include(subscripts[which]);
    }
    ValueMap map{edges_over(places[0]), edges_over(places[1])};
    map.values.assign(map.rows.size() - 1, std::vector(map.columns.size() - 1, std::nan("")));
    for (std::size_t k = 0; k < family.variables.size(); ++k)
        map.values[cell_holding(map.rows, family.subscripts[k][1])]
                  [cell_holding(map.columns, family.subscripts[k][0])] = state[family.variables[k]];
    chart.x =
        index_axis(requested_or(request.x_range, {map.columns.front(), map.columns.back()}), "first index");
    chart.y = index_axis(requested_or(request.y_range, {map.rows.front(), map.rows.back()}), "second index");
    add_value_map(chart, map, family.name);
}

/// `signal_of` gives a variable as a function of time.
template <class SignalOf>
void add_space_time(Chart& chart, const Family& family, Extent times, const PlotRequest& request,
                    SignalOf signal_of) {
    ValueMap map{.rows = edges_over(
                     {place_of_member(family, 0), place_of_member(family, family.variables.size() - 1)})};
    for (int k = 0; k <= time_columns; ++k)
        map.columns.push_back(times.value_at(static_cast<double>(k) / time_columns));
    map.values.resize(map.rows.size() - 1);
    for (std::size_t member = 0; member < family.variables.size(); ++member) {
        std::vector<double>& row = map.values[cell_holding(map.rows, place_of_member(family, member))];
        if (!row.empty()) continue;
        const auto signal = signal_of(family.variables[member]);
        for (int k = 0; k < time_columns; ++k)
            row.push_back(signal(times.value_at((k + 0.5) / time_columns)));
    }
    chart.x = {symbol("t"), times};
    chart.y = index_axis(requested_or(request.y_range, {map.rows.front(), map.rows.back()}),
                         family.subscripts.front().size() == 1 ? "index" : "place in the list");
    add_value_map(chart, map, family.name);
}

struct ShownState {
    std::vector<double> state;
    Text name;
    bool is_unstable = false;
};

std::vector<ShownState> states_for(const Results& results, const PlotRequest& request, Chart& chart) {
    std::vector<ShownState> states;
    const auto [points, description] = select_points(results, request, BranchKind::steady);
    for (const auto& [point, name] : points)
        states.push_back({point->steady()->state, name, point->unstable > 0});
    chart.subtitle =
        joined({words(points.size() == 1 ? "Steady state" : "Steady states"), description}, ": ");
    std::vector<ShownRun> runs = select_runs(results, request.of);
    if (!states.empty() || runs.empty() || runs.front().run().last_stretch.mesh.empty()) return states;
    runs.resize(1);
    const Simulation& run = runs.front().run();
    states.emplace_back();
    for (int i = 0; i < run.last_stretch.variables; ++i)
        states.back().state.push_back(run.last_stretch(i, run.reached));
    describe_runs(chart, runs, results, words("at ") + equation("t", run.reached));
    return states;
}

}  // namespace

std::optional<Chart> pattern_chart(const Results& results, const PlotRequest& request) {
    const auto family = family_of(request, results.spec.model);
    Chart chart;
    const std::vector<ShownState> states = states_for(results, request, chart);
    if (!family || states.empty()) return std::nullopt;
    if (family->subscripts.front().size() == 2) {
        if (states.size() > 1) chart.subtitle = words("Steady state: ") + states.front().name;
        add_sheet_of_cells(chart, *family, states.front().state, request);
        return chart;
    }
    Extent places;
    Extent values;
    for (const auto& [state, name, is_unstable] : states) {
        Curve curve{.pen = {.colour = colour_number(chart.curves.size()), .dashed = is_unstable}};
        for (std::size_t k = 0; k < family->variables.size(); ++k) {
            const Xy point{place_of_member(*family, k), state[family->variables[k]]};
            curve.points.push_back(point);
            places.include(point.x);
            values.include(point.y);
            if (family->variables.size() <= few_members)
                chart.markers.push_back({point, {Shape::circle, curve.pen.colour, curve.pen.colour, 1.8}});
        }
        if (states.size() > 1)
            chart.legend.push_back({curve.pen, joined({name, words(is_unstable ? "unstable" : "")})});
        chart.curves.push_back(std::move(curve));
    }
    if (states.size() == 1 && states.front().is_unstable) chart.subtitle += words(", unstable");
    chart.x = index_axis(requested_or(request.x_range, padded(places, usual_margin / 2)));
    chart.y = {formula(family->name), requested_or(request.y_range, fitted_to_run(values))};
    return chart;
}

std::optional<Chart> space_time_chart(const Results& results, const PlotRequest& request) {
    const auto family = family_of(request, results.spec.model);
    if (!family) return std::nullopt;
    Chart chart;
    if (const auto [points, description] = select_points(results, request, BranchKind::periodic);
        !points.empty()) {
        // A stable one if there is one, and otherwise that furthest from its birth.
        const auto stable =
            std::ranges::find(points, 0, [](const ShownPoint& each) { return each.point->unstable; });
        const ShownPoint& shown = stable == points.end() ? points.back() : *stable;
        const Orbit& orbit = *shown.point->orbit();
        chart.subtitle = joined({words("Periodic orbit: ") + (points.size() == 1 ? description : shown.name),
                                 words(shown.point->unstable > 0 ? "unstable" : "")});
        add_space_time(chart, *family, requested_or(request.x_range, {0, orbit.period}), request,
                       [&](int variable) { return std::bind_front(in_time(orbit), variable); });
        return chart;
    }
    std::vector<ShownRun> runs = select_runs(results, request.of);
    if (runs.empty()) return std::nullopt;
    runs.resize(1);
    const Extent known = Signal(runs.front(), family->variables.front()).known();
    if (!(known.span() > 0)) return std::nullopt;
    add_space_time(chart, *family, requested_or(request.x_range, known), request,
                   [&](int variable) { return Signal(runs.front(), variable); });
    describe_runs(chart, runs, results);
    return chart;
}

}  // namespace tarry::drawing
