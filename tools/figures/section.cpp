#include <tarry/problems/text.hpp>
#include <tarry/tools/figures/orbit_values.hpp>
#include <tarry/tools/figures/overlays.hpp>
#include <tarry/tools/figures/section.hpp>
#include <tarry/tools/figures/torus_shapes.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry::drawing {
namespace {

/// The first recorded expression that the other axis does not show, if there is one.
std::string other_than(std::string_view taken, const Section& section) {
    const auto other = std::ranges::find_if(
        section.record, [&](const std::string& text) { return trimmed(text) != trimmed(taken); });
    return other == section.record.end() ? section.record.front() : *other;
}

/// Nothing unless the section is where a variable, now or a constant time ago, has a constant value.
std::optional<Cut> cut_of(const Section& section, const Model& model) {
    const std::string_view when = section.when;
    if (const auto alone = variable_coordinate(when, model)) return Cut{*alone, 0, section.direction};
    for (std::size_t sign = 1; sign < when.size(); ++sign) {
        if (when[sign] != '+' && when[sign] != '-') continue;
        const auto coordinate = variable_coordinate(when.substr(0, sign), model);
        if (!coordinate) continue;
        try {
            return Cut{*coordinate, -model.constant(fmt::format("0{}", when.substr(sign))),
                       section.direction};
        } catch (const ModelError&) {
            return std::nullopt;
        }
    }
    return std::nullopt;
}

/// The axes of a section. One quantity against itself is shown as a return map.
struct SectionAxes {
    std::string x;
    std::string y;

    [[nodiscard]] std::size_t ahead() const { return trimmed(x) == trimmed(y) ? 1 : 0; }
};

/// None if the orbit's profile, or the torus's series, does not tell.
std::vector<Xy> crossings_of(const Point& point, const Section& section, const SectionAxes& axes) {
    const auto cut = cut_of(section, point.model);
    const auto x = variable_coordinate(axes.x, point.model);
    const auto y = variable_coordinate(axes.y, point.model);
    if (point.torus() != nullptr && (cut || section.when == Section::stroboscopic) && x && y)
        return trace_of(point, cut, *x, *y, axes.ahead() > 0);
    if (point.orbit() == nullptr || !cut || !x || !y) return {};
    const std::vector<double> xs = values_at_crossings(*point.orbit(), *cut, *x);
    const std::vector<double> ys = values_at_crossings(*point.orbit(), *cut, *y);
    std::vector<Xy> places;
    for (std::size_t i = 0; i < xs.size(); ++i) places.push_back({xs[i], ys[(i + axes.ahead()) % ys.size()]});
    return places;
}

void mark_crossings(Chart& chart, const std::vector<Overlay>& overlays, const Section& section,
                    const SectionAxes& axes) {
    for (const Overlay& overlay : overlays) {
        const std::vector<Xy> places = crossings_of(*overlay.point, section, axes);
        if (places.empty()) {
            note_missing(chart, overlay);
        } else if (overlay.point->torus() != nullptr) {
            chart.clouds.push_back({places, overlay.colour});
            chart.legend.push_back({Pen{overlay.colour}, overlay.name});
        } else {
            for (const Xy place : places) chart.markers.push_back({place, overlay.glyph()});
            chart.legend.push_back({overlay.glyph(), overlay.name});
        }
    }
}

void fit_to_crossings(Chart& chart, const SectionAxes& axes, const PlotRequest& request) {
    Extent across;
    Extent heights;
    const auto include = [&](Xy place) {
        across.include(place.x);
        heights.include(place.y);
    };
    for (const Cloud& cloud : chart.clouds) std::ranges::for_each(cloud.points, include);
    std::ranges::for_each(chart.markers, include, &Marker::place);
    chart.x = {formula(axes.x), requested_or(request.x_range, fitted_to_run(across))};
    chart.y = {formula(axes.y) + words(axes.ahead() > 0 ? " at the next crossing" : ""),
               requested_or(request.y_range, fitted_to_run(heights))};
}

/// By default where the first variable falls through the middle of its range, or once in each forcing period.
std::optional<Chart> section_of_tori(const Results& results, const PlotRequest& request) {
    Chart chart;
    const std::vector<Overlay> shown = tori_and_overlays(chart, results, request, palette.size());
    if (shown.empty()) return std::nullopt;
    const Point& first = *shown.front().point;
    const auto variable = variable_of({.y = request.when}, first.model);
    if (!variable) return std::nullopt;
    Section section{.when = std::string(Section::stroboscopic), .direction = request.direction};
    section.record = coordinates_of_torus(first);
    if (!first.model.forcing_period() || !request.when.empty() || request.level) {
        const Extent range{first.torus()->min[*variable], first.torus()->max[*variable]};
        const double middle = range.value_at(0.5);
        const double unit = std::pow(10, std::floor(std::log10(std::max(range.span(), 1e-300) / 4)));
        const double level = request.level.value_or(unit * std::round(middle / unit));
        const std::string& name = first.model.variables()[*variable];
        section.when =
            level == 0 ? name : fmt::format("{} {} {:.12g}", name, level < 0 ? '+' : '-', std::abs(level));
        std::erase(section.record, name + "(t)");
    }
    SectionAxes axes{request.x.empty() ? other_than(request.y, section) : request.x};
    axes.y = request.y.empty() ? other_than(axes.x, section) : request.y;
    mark_crossings(chart, shown, section, axes);
    if (chart.clouds.empty()) return std::nullopt;
    chart.subtitle = joined({chart.subtitle, condition_of(section)});
    fit_to_crossings(chart, axes, request);
    return chart;
}

}  // namespace

const std::vector<double>* column_of(const SectionPoints& points, const Section& section,
                                     std::string_view name) {
    const auto found = std::ranges::find(section.record, trimmed(name), trimmed);
    if (found == section.record.end()) return name == "t" ? &points.times : nullptr;
    const auto index = static_cast<std::size_t>(found - section.record.begin());
    return index < points.values.size() ? &points.values[index] : nullptr;
}

Text condition_of(const Section& section) {
    if (section.when == Section::stroboscopic) return words("once in each period");
    return joined({words("where ") + formula(section.when) + words(" = 0"),
                   words(name_of_direction(section.direction))});
}

std::optional<Chart> section_chart(const Results& results, const PlotRequest& request) {
    const auto section = [&](const ShownRun& shown) { return section_of(*shown.step, results.spec); };
    const auto column = [&](const ShownRun& shown, const std::string& name) {
        const auto& manifold = shown.step->manifold;
        return column_of(manifold ? manifold->section : shown.run().section, *section(shown), name);
    };
    std::vector<ShownRun> runs = select_runs(results, request.of);
    // A manifold keeps the crossings of both its sides together.
    std::erase_if(runs, [&](const ShownRun& shown) { return shown.side > 1 || section(shown) == nullptr; });
    for (ShownRun& shown : runs) shown.side = 0;
    if (runs.empty()) return section_of_tori(results, request);
    SectionAxes axes{request.x.empty() ? other_than(request.y, *section(runs.front())) : request.x};
    axes.y = request.y.empty() ? other_than(axes.x, *section(runs.front())) : request.y;
    std::erase_if(runs, [&](const ShownRun& shown) {
        return column(shown, axes.x) == nullptr || column(shown, axes.y) == nullptr;
    });

    Chart chart;
    for (const ShownRun& shown : runs) {
        const std::vector<double>& xs = *column(shown, axes.x);
        const std::vector<double>& ys = *column(shown, axes.y);
        const std::vector<double>& times = *column(shown, "t");
        Cloud cloud{.colour = colour_number(chart.clouds.size())};
        for (std::size_t i = 0; i + axes.ahead() < xs.size(); ++i) {
            // Time falls back where a manifold's next run begins.
            if (times[i + axes.ahead()] >= times[i]) cloud.points.push_back({xs[i], ys[i + axes.ahead()]});
        }
        chart.clouds.push_back(std::move(cloud));
    }
    if (std::ranges::all_of(chart.clouds, [](const Cloud& cloud) { return cloud.points.empty(); }))
        return std::nullopt;
    const Section& drawn = *section(runs.front());
    const bool alike = std::ranges::all_of(runs, [&](const ShownRun& shown) {
        return section(shown)->when == drawn.when && section(shown)->direction == drawn.direction;
    });
    describe_runs(chart, runs, results, alike ? condition_of(drawn) : Text{});
    mark_crossings(chart, overlays_for(runs, results, request.with), drawn, axes);
    fit_to_crossings(chart, axes, request);
    return chart;
}

}  // namespace tarry::drawing
