#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/tools/figures/drawing/svg.hpp>
#include <tarry/tools/figures/notation.hpp>
#include <tarry/tools/report/solutions.hpp>
#include <tarry/tools/report/special_points.hpp>

#include <fmt/format.h>

#include <cmath>

namespace tarry::report {
namespace {

std::string meaning_of_hopf(const Point& point) {
    if (point.model.has_advances()) return "A pair of roots crosses the imaginary axis, and orbits are born.";
    const auto criticality = criticality_of(point.special.value());
    if (!criticality) return "A pair of roots crosses. No normal form was computed.";
    if (criticality == Criticality::degenerate)
        return "The cubic terms do not decide on which side the orbits are born.";
    if (criticality == Criticality::subcritical)
        return "Subcritical: unstable orbits are born on the side where the pair of roots is stable.";
    return fmt::format(
        "Supercritical: {} on the side where the pair of roots is unstable.",
        point.unstable == 0 ? "stable orbits are born" : "orbits, which other roots keep unstable, are born");
}

/// Points of codimension two bring their own.
std::string meaning_in_words(const Point& point) {
    const Special& special = point.special.value();
    if (special.type == PointType::hopf) return meaning_of_hopf(point);
    const std::string_view usual = row_of(special.type).meaning;
    if (usual.empty()) return special.meaning;
    return special.criticality ? fmt::format("{} {}", usual, special.meaning) : std::string(usual);
}

/// Each as its name and its real part, and then its imaginary part if it is complex.
Json coefficients_of(const Special& special) {
    Json list = Json::list();
    const auto named = [](std::string_view name) { return Json::list().add(drawing::symbol(name)); };
    if (special.omega) list.add(named(special.omega2 ? "omega1" : "omega").add(*special.omega));
    if (special.omega2) list.add(named("omega2").add(*special.omega2));
    for (const auto& [name, value] : special.normal_form) {
        const auto* complex = std::get_if<std::complex<double>>(&value);
        list.add(complex == nullptr ? named(name).add(std::get<double>(value))
                                    : named(name).add(complex->real()).add(complex->imag()));
    }
    if (special.parameter_error) list.add(named("parameter error").add(*special.parameter_error));
    return list;
}

}  // namespace

Json notation_by_type() {
    Json all = Json::object();
    for (const auto& [type, letters, name, glyph] : drawing::notations) {
        Json corners = Json::list();
        for (const auto& [x, y] : drawing::svg::glyph_corners({}, glyph))
            corners.add(Json::list().add(std::round(100 * x) / 100).add(std::round(100 * y) / 100));
        all.add(name_of(type), Json::object()
                                   .add("name", name)
                                   .add("corners", corners)
                                   .add("radius", glyph.radius)
                                   .add("fill", glyph.fill));
    }
    return all;
}

Json special_points_of(const StepResult& step, Store& store) {
    Solutions solutions;
    Json descriptions = Json::list();
    for (const LabelledPoint& labelled : step.special) {
        const Special& special = labelled.point.special.value();
        solutions.push_back(&labelled.point);
        descriptions.add(Json::object()
                             .add("label", labelled.label)
                             .add("letters", drawing::short_label(labelled))
                             .add("type", name_of(special.type))
                             .add("meaning", meaning_in_words(labelled.point))
                             .add("coefficients", coefficients_of(special)));
    }
    Table table = table_of(solutions, step.name, store);
    table.add_detail("descriptions", descriptions);
    return table.json();
}

}  // namespace tarry::report
