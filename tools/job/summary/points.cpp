#include "points.hpp"

#include "table.hpp"
#include <tarry/continuation/kinds.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tarry::job {
namespace {

// More columns would not fit a terminal. The saved results have them all.
constexpr std::size_t most_steady_variables = 4;
constexpr std::size_t most_orbit_variables = 2;

/// A real number, or a pair of complex conjugates.
std::string pair(std::complex<double> value) {
    if (value.imag() == 0) return fmt::format("{:.5g}", value.real());
    return fmt::format("{:.5g} +/- {:.5g}i", value.real(), std::abs(value.imag()));
}

std::string leading_value(const Point& point) {
    if (const Torus* torus = point.torus())
        return torus->exponents.empty() ? ""
                                        : fmt::format("largest exponent {:.5g}", torus->exponents.front());
    if (const Orbit* orbit = point.orbit()) {
        return orbit->multipliers.empty() ? "" : "largest multiplier " + pair(orbit->multipliers.front());
    }
    const char* which = point.model.has_advances() ? "root nearest the axis " : "rightmost root ";
    return point.steady()->roots.empty() ? "" : which + pair(point.steady()->roots.front());
}

std::string coefficient(double value) {
    return fmt::format("{:.4g}", value);
}

std::string coefficient(std::complex<double> value) {
    return fmt::format("{:.4g}{:+.4g}i", value.real(), value.imag());
}

/// The coefficients that decide the case. The saved results have them all.
Lines key_coefficients(const Special& special, bool has_stability) {
    Lines parts;
    for (const std::string name : {"l1", "l2", "a_over_b", "c", "d", "s", "theta", "delta"}) {
        const auto found = special.normal_form.find(name);
        // At a Bautin point l1 is zero but for rounding.
        if (found == special.normal_form.end() || (name == "l1" && special.type == PointType::bautin))
            continue;
        // Where branches cross, both a and b may be.
        if (name == "a_over_b" && is_on_branch_point(special)) continue;
        const auto text =
            name + " = " + std::visit([](auto value) { return coefficient(value); }, found->second);
        const auto criticality = criticality_of(special);
        const bool decides =
            has_stability && criticality && (name == "l1" || special.normal_form.size() == 1);
        parts.push_back(decides ? fmt::format("{} ({})", name_of(*criticality), text) : text);
    }
    return parts;
}

/// Whether the error of the first varied parameter reaches its sixth digit.
bool shows_error(const Point& point, const Lines& varied) {
    const double error = point.special.value().parameter_error.value_or(0);
    return !varied.empty() && error > 1e-6 * std::abs(point.model.parameter(varied.front()));
}

std::string remarks(const Point& point, const Lines& varied) {
    const auto type = bifurcation_at(point);
    if (!type) return leading_value(point);
    const Special& special = point.special.value();
    Lines parts;
    if (special.type == PointType::mark) parts.emplace_back(name_of(*type));
    if (special.resonance) parts.push_back(fmt::format("{}", fmt::join(*special.resonance, ":")));
    if (special.omega) parts.push_back((special.omega2 ? "omega1 = " : "omega = ") + number(*special.omega));
    if (special.omega2) parts.push_back("omega2 = " + number(*special.omega2));
    if (special.angle && !special.resonance &&
        (type == PointType::torus || special.curve == BranchKind::torus))
        parts.push_back("angle = " + number(*special.angle));
    append(parts, key_coefficients(special, !point.model.has_advances()));
    if (special.multiplicity > 1) parts.push_back(fmt::format("multiplicity {}", special.multiplicity));
    if (special.parameter_error && (!special.saddle.empty() || shows_error(point, varied)))
        parts.push_back(fmt::format("parameter error {:.1g}", *special.parameter_error));
    return fmt::format("{}", fmt::join(parts, ", "));
}

struct Cell {
    std::string heading;
    std::string text;
};

/// The first few variables that are no memories, and then as many outputs as make one column more.
std::vector<std::size_t> shown_variables(const Model& model, std::size_t most) {
    std::vector<std::size_t> shown(std::min<std::size_t>(model.written_variables(), most));
    std::iota(shown.begin(), shown.end(), 0);
    for (std::size_t i = model.written_variables(); i < model.variables().size() && shown.size() <= most;
         ++i) {
        if (!model.variables()[i].starts_with('[')) shown.push_back(i);
    }
    return shown;
}

std::vector<Cell> cells_of(const LabelledPoint& labelled, const Lines& parameters, bool with_essential) {
    const Point& point = labelled.point;
    const auto& variables = point.model.variables();
    std::vector<Cell> cells{{"point", labelled.label}};
    for (const std::string& name : parameters) cells.push_back({name, number(point.model.parameter(name))});
    if (const auto frequency = point.model.frequency()) cells.push_back({"frequency", number(*frequency)});
    const auto add_extremes = [&](const auto& motion) {
        for (const std::size_t i : shown_variables(point.model, most_orbit_variables)) {
            cells.push_back({"min " + variables[i], number(motion.min[i])});
            cells.push_back({"max " + variables[i], number(motion.max[i])});
        }
    };
    if (const Orbit* orbit = point.orbit()) {
        cells.push_back({"period", number(orbit->period)});
        add_extremes(*orbit);
    } else if (const Torus* torus = point.torus()) {
        cells.insert(cells.end(),
                     {{"w1", number(torus->frequencies[0])}, {"w2/w1", number(torus->rotation_number())}});
        add_extremes(*torus);
    } else {
        for (const std::size_t i : shown_variables(point.model, most_steady_variables)) {
            cells.push_back({variables[i], number(point.steady()->state[i])});
        }
    }
    if (with_essential) cells.push_back({"essential", point.essential ? coefficient(*point.essential) : ""});
    if (!point.model.has_advances())
        cells.push_back({"unstable", point.uncertain > 0 ? fmt::format("{} to {}", point.unstable,
                                                                       point.unstable + point.uncertain)
                                                         : fmt::to_string(point.unstable)});
    cells.push_back({"", remarks(point, parameters)});
    return cells;
}

Lines table_of(const std::vector<LabelledPoint>& points, Lines parameters, const Model& model) {
    for (const std::string& name : model.parameters()) {
        const auto differs = [&](const LabelledPoint& each) {
            return each.point.model.parameter(name) != model.parameter(name);
        };
        if (std::ranges::count(parameters, name) == 0 && std::ranges::any_of(points, differs))
            parameters.push_back(name);
    }
    const bool has_essential = std::ranges::any_of(
        points, [](const LabelledPoint& each) { return each.point.essential.has_value(); });
    std::vector<Row> rows(points.size() + 1);
    for (std::size_t i = 0; i < points.size(); ++i) {
        for (const auto& [heading, text] : cells_of(points[i], parameters, has_essential)) {
            if (i == 0) rows.front().push_back(heading);
            rows[i + 1].push_back(text);
        }
    }
    return aligned(rows);
}

/// Points that mean the same share their paragraph.
Lines meanings_of(const std::vector<LabelledPoint>& points) {
    Lines told;
    Lines lines;
    for (const LabelledPoint& first : points) {
        const std::string meaning = first.point.special ? first.point.special->meaning : "";
        if (meaning.empty() || std::ranges::count(told, meaning) > 0) continue;
        if (told.empty()) lines.emplace_back();
        told.push_back(meaning);
        Lines labels;
        for (const auto& [label, point] : points) {
            if (point.special && point.special->meaning == meaning) labels.push_back(label);
        }
        append(lines, wrapped(fmt::format("{}: {}", listed(labels), meaning)));
    }
    return lines;
}

}  // namespace

Lines tables_of(const std::vector<LabelledPoint>& points, const Lines& varied, const Model& model) {
    Lines lines;
    for (const BranchKind kind : {BranchKind::steady, BranchKind::periodic, BranchKind::quasiperiodic}) {
        std::vector<LabelledPoint> alike = points;
        std::erase_if(alike, [&](const LabelledPoint& each) { return kind_of(each.point) != kind; });
        if (alike.empty()) continue;
        if (!lines.empty()) lines.emplace_back();
        append(lines, table_of(alike, varied, model));
        append(lines, meanings_of(alike));
    }
    return lines;
}

}  // namespace tarry::job
