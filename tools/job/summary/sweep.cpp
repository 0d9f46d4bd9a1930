#include "sweep.hpp"

#include "summary.hpp"
#include "table.hpp"
#include <tarry/problems/grid.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

namespace tarry::job {
namespace {

constexpr std::size_t most_outcomes = 20;

std::string outcome_of_branches(const StepResult& cell) {
    Lines parts;
    if (cell.varied.empty()) {
        for (const Point& point : cell.branches.front().points) {
            const auto stability =
                point.unstable == 0 ? "stable" : fmt::format("{} unstable", point.unstable);
            parts.push_back(point.model.has_advances() ? "solved" : stability);
        }
    }
    std::map<PointType, int> counts;
    for (const auto& [label, point] : cell.special) ++counts[point.special.value().type];
    for (const auto& [type, count] : counts) parts.push_back(fmt::format("{} {}", count, name_of(type)));
    return parts.empty() ? "no special points" : fmt::format("{}", fmt::join(parts, ", "));
}

std::string outcome_of(const StepResult& cell) {
    if (cell.status != Status::ok) return cell.status == Status::failed ? "failed" : "interrupted";
    return cell.simulation ? "simulated" : outcome_of_branches(cell);
}

/// The cells of one outcome.
struct Group {
    std::string name;
    std::vector<std::size_t> cells;
};

std::vector<Group> groups_of(const StepResult& step) {
    std::vector<Group> groups;
    for (std::size_t i = 0; i < step.runs.size(); ++i) {
        const std::string outcome = outcome_of(step.runs[i]);
        const auto group = std::ranges::find(groups, outcome, &Group::name);
        (group == groups.end() ? groups.emplace_back(Group{outcome}) : *group).cells.push_back(i);
    }
    return groups;
}

std::string span_of(const std::vector<double>& values) {
    const auto [low, high] = std::ranges::minmax(values);
    return low == high ? fmt::format("at {:.5g}", low) : fmt::format("{:.5g} to {:.5g}", low, high);
}

Row row_of(const Group& group, const std::vector<GridAxis>& grid) {
    Row row{fmt::to_string(group.cells.size())};
    for (std::size_t axis = 0; axis < grid.size(); ++axis) {
        std::vector<double> values;
        values.reserve(group.cells.size());
        for (const std::size_t cell : group.cells) values.push_back(cell_parameters(grid, cell)[axis].value);
        row.push_back(span_of(values));
    }
    row.push_back(group.name);
    return row;
}

Lines lines_on_runs(const StepResult& step) {
    std::size_t crossings = 0;
    std::vector<double> exponents;
    for (const StepResult& cell : step.runs) {
        if (!cell.simulation) continue;
        const Simulation& run = cell.simulation->run;
        crossings += run.section.times.size();
        if (!run.lyapunov.empty()) exponents.push_back(run.lyapunov.front());
    }
    Lines lines;
    if (crossings > 0)
        lines.push_back(fmt::format("  {} of the section", counted(crossings, "crossing", "crossings")));
    if (!exponents.empty()) lines.push_back("  largest Lyapunov exponent: " + span_of(exponents));
    return lines;
}

}  // namespace

Lines report_on_sweep(const StepResult& step) {
    const Lines parameters = names_of(step.grid);
    Lines lines{fmt::format("{}: {} cells over {}, {:.2f} s", step.name, step.runs.size(), listed(parameters),
                            step.seconds)};
    std::vector<Row> rows{{"cells"}};
    append(rows.front(), parameters);
    rows.front().emplace_back();
    const std::vector<Group> groups = groups_of(step);
    for (std::size_t i = 0; i < std::min(groups.size(), most_outcomes); ++i)
        rows.push_back(row_of(groups[i], step.grid));
    append(lines, aligned(rows));
    if (groups.size() > most_outcomes)
        lines.push_back("  and " + counted(groups.size() - most_outcomes, "other outcome", "other outcomes"));
    append(lines, lines_on_runs(step));
    return lines;
}

}  // namespace tarry::job
