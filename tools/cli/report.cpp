#include "report.hpp"

#include "table.hpp"
#include <tarry/problems/coordinate.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace tarry::cli {
namespace {

// More columns would not fit a terminal. The saved results have them all.
constexpr std::size_t most_steady_variables = 4;
constexpr std::size_t most_orbit_variables = 2;
constexpr std::size_t most_simulated_values = 6;
/// Of more output times than this, the table shows the last alone.
constexpr std::size_t most_times = 10;

std::string number(double value) {
    // Adding zero turns -0 into 0.
    return fmt::format("{:.8g}", value + 0.0);
}

/// A real number, or a pair of complex conjugates.
std::string pair(std::complex<double> value) {
    if (value.imag() == 0) return fmt::format("{:.5g}", value.real());
    return fmt::format("{:.5g} +/- {:.5g}i", value.real(), std::abs(value.imag()));
}

std::string criticality(double l1) {
    if (l1 < 0) return "supercritical";
    return l1 > 0 ? "subcritical" : "degenerate";
}

std::string leading_value(const Point& point) {
    if (const Orbit* orbit = point.orbit()) {
        return orbit->multipliers.empty() ? "" : "largest multiplier " + pair(orbit->multipliers.front());
    }
    return point.steady()->roots.empty() ? "" : "rightmost root " + pair(point.steady()->roots.front());
}

std::string remarks(const Point& point) {
    if (!point.special || point.special->type == PointType::mark) return leading_value(point);
    const Special& special = *point.special;
    Lines parts;
    if (special.omega) parts.push_back("omega = " + number(*special.omega));
    if (special.type == PointType::torus && special.angle)
        parts.push_back("angle = " + number(*special.angle));
    if (const auto l1 = special.normal_form.find("l1"); l1 != special.normal_form.end()) {
        const double value = std::get<double>(l1->second);
        parts.push_back(fmt::format("{} (l1 = {:.4g})", criticality(value), value));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

struct Cell {
    std::string heading;
    std::string text;
};

std::vector<Cell> cells_of(const LabelledPoint& labelled, const Lines& parameters) {
    const Point& point = labelled.point;
    const auto& variables = point.model.variables();
    std::vector<Cell> cells{{"point", labelled.label}};
    for (const std::string& name : parameters) cells.push_back({name, number(point.model.parameter(name))});
    if (const Orbit* orbit = point.orbit()) {
        cells.push_back({"period", number(orbit->period)});
        for (std::size_t i = 0; i < std::min(variables.size(), most_orbit_variables); ++i) {
            cells.push_back({"min " + variables[i], number(orbit->min[i])});
            cells.push_back({"max " + variables[i], number(orbit->max[i])});
        }
    } else {
        for (std::size_t i = 0; i < std::min(variables.size(), most_steady_variables); ++i) {
            cells.push_back({variables[i], number(point.steady()->state[i])});
        }
    }
    cells.push_back({"unstable", fmt::to_string(point.unstable)});
    cells.push_back({"", remarks(point)});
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
    std::vector<Row> rows(points.size() + 1);
    for (std::size_t i = 0; i < points.size(); ++i) {
        for (const auto& [heading, text] : cells_of(points[i], parameters)) {
            if (i == 0) rows.front().push_back(heading);
            rows[i + 1].push_back(text);
        }
    }
    return aligned(rows);
}

std::string line_on(const Branch& branch, std::size_t index, const std::string& parameter) {
    const auto end_at = [&](const Point& point, End end) {
        return fmt::format("{} = {} ({})", parameter, number(point.model.parameter(parameter)), name_of(end));
    };
    return fmt::format(
        "  branch {}: {} from {} to {}", index + 1, counted(branch.points.size(), "point", "points"),
        end_at(branch.points.front(), branch.ends.front()), end_at(branch.points.back(), branch.ends.back()));
}

Lines report_on_branches(const StepResult& step, const Model& model) {
    const bool steady = step.branches.front().kind == BranchKind::steady;
    Lines lines{fmt::format("{}: {} of {}, {:.2f} s", step.name,
                            counted(step.branches.size(), "branch", "branches"),
                            steady ? "steady states" : "periodic orbits", step.seconds)};
    for (std::size_t i = 0; i < step.branches.size(); ++i)
        lines.push_back(line_on(step.branches[i], i, step.varied.front()));
    const Lines table =
        step.special.empty() ? Lines{"  no special points"} : table_of(step.special, step.varied, model);
    lines.insert(lines.end(), table.begin(), table.end());
    return lines;
}

Lines report_on_solutions(const StepResult& step, const Model& model) {
    const Branch& branch = step.branches.front();
    std::vector<LabelledPoint> points;
    points.reserve(branch.points.size());
    for (const Point& point : branch.points) points.push_back({fmt::to_string(points.size() + 1), point});
    const auto what = branch.kind == BranchKind::steady
                          ? counted(points.size(), "steady state", "steady states")
                          : counted(points.size(), "periodic orbit", "periodic orbits");
    Lines lines = table_of(points, {}, model);
    lines.insert(lines.begin(), fmt::format("{}: {}, {:.2f} s", step.name, what, step.seconds));
    return lines;
}

Lines table_of(const Simulated& simulated) {
    const auto& [model, run] = simulated;
    if (run.times.empty()) return {};
    Row heading = simulated_names(model);
    heading.resize(std::min(heading.size(), most_simulated_values));
    heading.insert(heading.begin(), "t");
    std::vector<Row> rows{heading};
    for (std::size_t i = run.times.size() > most_times ? run.times.size() - 1 : 0; i < run.times.size();
         ++i) {
        Row& row = rows.emplace_back(1, number(run.times[i]));
        while (row.size() < heading.size()) row.push_back(number(run.values[row.size() - 1][i]));
    }
    return aligned(rows);
}

Lines report_on_simulation(const StepResult& step) {
    const Simulation& run = step.simulation->run;
    Lines lines = table_of(*step.simulation);
    lines.insert(lines.begin(), fmt::format("{}: {} t = {}, {:.2f} s", step.name,
                                            step.status == Status::ok ? "simulated to" : "stopped at",
                                            number(run.reached), step.seconds));
    Lines counts{counted(run.statistics.steps, "step", "steps"),
                 fmt::format("{} rejected", run.statistics.rejected),
                 counted(run.breaking_points.size(), "breaking point", "breaking points")};
    if (!run.section.times.empty())
        counts.push_back(counted(run.section.times.size(), "crossing", "crossings") + " of the section");
    lines.push_back(fmt::format("  {}", fmt::join(counts, ", ")));
    if (run.threshold_residual)
        lines.push_back(
            fmt::format("  largest residual of a threshold condition: {:.2g}", *run.threshold_residual));
    if (!run.lyapunov.empty())
        lines.push_back(fmt::format("  Lyapunov exponents: {:.4g}", fmt::join(run.lyapunov, ", ")));
    return lines;
}

Lines report_on_contents(const StepResult& step, const Model& model) {
    if (step.simulation) return report_on_simulation(step);
    return step.varied.empty() ? report_on_solutions(step, model) : report_on_branches(step, model);
}

}  // namespace

std::string counted(std::size_t count, std::string_view one, std::string_view many) {
    return fmt::format("{} {}", count, count == 1 ? one : many);
}

Lines report_on(const StepResult& step, const Model& model) {
    Lines lines = report_on_contents(step, model);
    lines.emplace_back();
    return lines;
}

}  // namespace tarry::cli
