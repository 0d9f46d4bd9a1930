#include "drawings.hpp"

#include <tarry/tools/figures/drawing/cube.hpp>
#include <tarry/tools/figures/drawing/data.hpp>
#include <tarry/tools/figures/drawing/labels.hpp>
#include <tarry/tools/figures/drawing/unicode.hpp>

#include <pybind11/numpy.h>

namespace tarry::python {
namespace {

namespace py = pybind11;
using namespace py::literals;
using namespace drawing;

/// In pixels. matplotlib's type is a little wider than width_of() expects.
constexpr double label_size = 12.5;

template <class Item, class Convert>
py::list list_of(const std::vector<Item>& items, Convert convert) {
    py::list list;
    for (const Item& item : items) list.append(convert(item));
    return list;
}

py::tuple pair_of(Xy point) {
    return py::make_tuple(point.x, point.y);
}

py::array_t<double> array_of(const Polyline& points) {
    py::array_t<double> array({std::ssize(points), py::ssize_t{2}});
    double* next = array.mutable_data();
    for (const auto& [x, y] : points) {
        *next++ = x;
        *next++ = y;
    }
    return array;
}

py::list runs_of(const Text& text) {
    constexpr std::array faces{"words", "italic", "roman"};
    constexpr std::array levels{"base", "subscript", "superscript"};
    return list_of(text.runs, [&](const Run& run) {
        return py::make_tuple(utf8(run.characters), faces.at(static_cast<std::size_t>(run.face)),
                              levels.at(static_cast<std::size_t>(run.level)));
    });
}

py::dict style_of(const Pen& pen) {
    return py::dict("kind"_a = "pen", "colour"_a = pen.colour, "width"_a = pen.width,
                    "dashed"_a = pen.dashed);
}

py::dict style_of(const Fill& fill) {
    return py::dict("kind"_a = "fill", "colour"_a = fill.colour, "hatched"_a = fill.hatched);
}

/// A circle has no corners.
py::dict style_of(const Glyph& glyph) {
    return py::dict("kind"_a = "glyph", "corners"_a = array_of(svg::glyph_corners({}, glyph)),
                    "outline"_a = glyph.outline, "fill"_a = glyph.fill, "radius"_a = glyph.radius);
}

py::dict axis_of(const Axis& axis) {
    constexpr std::array marks{"usual", "whole_numbers", "none"};
    return py::dict("name"_a = runs_of(axis.name), "extent"_a = pair_of({axis.extent.low, axis.extent.high}),
                    "marks"_a = marks.at(static_cast<std::size_t>(axis.marks)),
                    "logarithmic"_a = axis.logarithmic);
}

py::list legend_of(const std::vector<LegendEntry>& entries) {
    return list_of(entries, [](const LegendEntry& entry) {
        return py::make_tuple(std::visit([](const auto& sample) { return style_of(sample); }, entry.sample),
                              runs_of(entry.text));
    });
}

/// Those in view that find room. Offsets count upwards.
py::list labels_of(const Chart& in_data, Xy size) {
    const Chart chart = in_logarithms(in_data);
    const Box frame{0, 0, size.x, size.y};
    const View view = chart.z ? View{{0, 1}, {0, 1}, frame} : View{chart.x.extent, chart.y.extent, frame};
    std::vector<const Marker*> labelled;
    std::vector<Label> labels;
    std::vector<Box> obstacles;
    for (const Marker& marker : chart.markers) {
        if (!contains(view.visible(), view(marker.place))) continue;
        obstacles.push_back(grown(box_around(view(marker.place), {}), marker.glyph.reach()));
        if (marker.label.empty()) continue;
        labelled.push_back(&marker);
        labels.push_back({obstacles.back(), {width_of(marker.label, label_size), label_size}, marker.minor});
    }
    Canvas unused{frame};
    const auto placements = place_labels(labels, frame, obstacles, draw_data(unused, chart, view));
    py::list placed;
    for (std::size_t i = 0; i < labelled.size(); ++i) {
        if (!placements[i]) continue;
        const Xy offset = placements[i]->box.centre() - view(labelled[i]->place);
        placed.append(py::dict("place"_a = pair_of(in_data.markers[labelled[i] - chart.markers.data()].place),
                               "text"_a = runs_of(labelled[i]->label),
                               "offset"_a = pair_of({offset.x, -offset.y}), "minor"_a = labelled[i]->minor,
                               "leader"_a = placements[i]->leader.has_value()));
    }
    return placed;
}

py::dict chart_of(const Chart& chart, Xy frame) {
    py::dict contents("title"_a = runs_of(words(chart.title)), "subtitle"_a = runs_of(chart.subtitle),
                      "x"_a = axis_of(chart.x), "y"_a = axis_of(chart.y), "note"_a = runs_of(chart.note),
                      "equal_aspect"_a = chart.equal_aspect, "is_map"_a = chart.is_map,
                      "legend"_a = legend_of(chart.legend), "labels"_a = labels_of(chart, frame));
    contents["curves"] = list_of(chart.curves, [](const Curve& curve) {
        return py::make_tuple(array_of(curve.points), style_of(curve.pen));
    });
    contents["markers"] = list_of(chart.markers, [](const Marker& marker) {
        return py::make_tuple(pair_of(marker.place), style_of(marker.glyph));
    });
    contents["clouds"] = list_of(chart.clouds, [](const Cloud& cloud) {
        return py::make_tuple(array_of(cloud.points), cloud.colour);
    });
    contents["regions"] = list_of(chart.regions, [](const Region& region) {
        return py::make_tuple(list_of(region.polygons, array_of), style_of(region.fill));
    });
    contents["captions"] = list_of(chart.captions, [](const Caption& caption) {
        return py::make_tuple(pair_of(caption.place), runs_of(caption.text));
    });
    if (chart.z) {
        contents["z"] = axis_of(*chart.z);
        contents["corners"] = array_of(
            {projected({0, 0, 0}), projected({1, 0, 0}), projected({0, 1, 0}), projected({0, 0, 1})});
    }
    if (const auto& bar = chart.colour_bar) {
        contents["colour_bar"] =
            py::dict("name"_a = runs_of(bar->name), "labels"_a = list_of(bar->labels, runs_of),
                     "bands"_a = list_of(bar->bands, std::identity()));
    }
    return contents;
}

}  // namespace

py::dict contents_of(const Drawing& drawing, Xy frame) {
    if (const auto* chart = std::get_if<Chart>(&drawing)) return chart_of(*chart, frame);
    const auto& sheet = std::get<Sheet>(drawing);
    return py::dict(
        "title"_a = runs_of(words(sheet.title)), "subtitle"_a = runs_of(sheet.subtitle),
        "legend"_a = legend_of(sheet.legend),
        "panels"_a = list_of(sheet.panels, [&](const Chart& panel) { return chart_of(panel, frame); }));
}

}  // namespace tarry::python
