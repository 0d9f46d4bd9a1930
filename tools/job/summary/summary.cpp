#include "summary.hpp"

#include "points.hpp"
#include "sweep.hpp"
#include "table.hpp"
#include <tarry/problems/coordinate.hpp>
#include <tarry/problems/kinds.hpp>
#include <tarry/problems/labels.hpp>
#include <tarry/problems/listing.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

namespace tarry::job {
namespace {

// More columns would not fit a terminal. The saved results have them all.
constexpr std::size_t most_simulated_values = 6;
/// Of more output times than this, the table shows the last alone.
constexpr std::size_t most_times = 10;

std::string line_on(const Branch& branch, std::size_t index, bool with_kind) {
    const auto end_at = [&](const Point& point, End end) {
        Lines place;
        for (const std::string& name : branch.varied)
            place.push_back(fmt::format("{} = {}", name, number(point.model.parameter(name))));
        return fmt::format("{} ({})", fmt::join(place, ", "), name_of(end));
    };
    return fmt::format("  branch {}{}: {} from {} to {}", index + 1,
                       with_kind ? fmt::format(", {}", name_of(branch.kind)) : "",
                       counted(branch.points.size(), "point", "points"),
                       end_at(branch.points.front(), branch.ends.front()),
                       end_at(branch.points.back(), branch.ends.back()));
}

/// Such as "2 branches of steady states" or "1 hopf curve", for each kind.
Lines counts_of(const std::vector<Branch>& branches) {
    std::map<BranchKind, std::size_t> counts;
    for (const Branch& branch : branches) ++counts[branch.kind];
    Lines parts;
    for (const auto& [kind, count] : counts) {
        parts.push_back(
            is_curve(kind)
                ? fmt::format("{} {} curve{}", count, name_of(kind), count == 1 ? "" : "s")
                : fmt::format("{} of {}", counted(count, "branch", "branches"), solutions_named(kind, true)));
    }
    return parts;
}

/// Those that were left for one reason share their paragraph.
Lines lines_on_unexplored(const std::vector<LeftOver>& unexplored) {
    std::map<std::string, Lines> by_reason;
    for (const auto& [label, kind, reason] : unexplored)
        by_reason[reason].push_back(
            fmt::format("the {} {} at {}", name_of(kind), is_curve(kind) ? "curve" : "branch", label));
    Lines lines;
    for (const auto& [reason, places] : by_reason)
        append(lines, wrapped(fmt::format("Not explored: {}. {}", listed(places), reason)));
    return lines;
}

Lines report_on_branches(const StepResult& step, const Model& model) {
    const Lines counts = counts_of(step.branches);
    Lines lines{fmt::format("{}: {}, {:.2f} s", step.name, listed(counts), step.seconds)};
    for (std::size_t i = 0; i < step.branches.size(); ++i)
        lines.push_back(line_on(step.branches[i], i, counts.size() > 1));
    append(lines,
           step.special.empty() ? Lines{"  no special points"} : tables_of(step.special, step.varied, model));
    append(lines, lines_on_unexplored(step.unexplored));
    for (const std::string& sentence : sentences_on_attractors(step)) append(lines, wrapped(sentence));
    if (!step.searched.empty()) append(lines, wrapped(step.searched));
    return lines;
}

Lines report_on_solutions(const StepResult& step, const Model& model) {
    const Branch& branch = step.branches.front();
    std::vector<LabelledPoint> points;
    points.reserve(branch.points.size());
    for (const Point& point : branch.points) points.push_back({fmt::to_string(points.size() + 1), point});
    const auto what =
        counted(points.size(), solutions_named(branch.kind, false), solutions_named(branch.kind, true));
    Lines lines = tables_of(points, {}, model);
    lines.insert(lines.begin(), fmt::format("{}: {}, {:.2f} s", step.name, what, step.seconds));
    return lines;
}

Row heading_in_time(const Model& model) {
    Row heading = simulated_names(model);
    heading.resize(std::min(heading.size(), most_simulated_values));
    heading.insert(heading.begin(), "t");
    return heading;
}

Row row_at(const Simulation& run, std::size_t output) {
    Row row{number(run.times[output])};
    for (std::size_t i = 0; i < std::min(run.values.size(), most_simulated_values); ++i)
        row.push_back(number(run.values[i][output]));
    return row;
}

Lines table_of(const Simulated& simulated) {
    const auto& [model, run] = simulated;
    const std::size_t count = run.times.size();
    if (count == 0) return {};
    std::vector<Row> rows{heading_in_time(model)};
    for (std::size_t i = count > most_times ? count - 1 : 0; i < count; ++i) rows.push_back(row_at(run, i));
    return aligned(rows);
}

Lines report_on_manifold(const StepResult& step, const Model& model) {
    const Manifold& manifold = *step.manifold;
    Lines lines{fmt::format("{}: an unstable manifold, {:.2f} s", step.name, step.seconds)};
    Point saddle = manifold.saddle;
    saddle.special.reset();
    append(lines, tables_of({{"saddle", saddle}}, {}, model));
    std::vector<Row> rows{{"end of"}};
    append(rows.front(), heading_in_time(model));
    for (std::size_t side = 0; side < manifold.trajectories.size(); ++side) {
        const Simulation& run = manifold.trajectories[side];
        if (!run.times.empty())
            append(rows.emplace_back(1, fmt::format("side {}", side + 1)), row_at(run, run.times.size() - 1));
    }
    append(lines, aligned(rows));
    if (const std::size_t crossings = manifold.section.times.size(); crossings > 0)
        lines.push_back(fmt::format("  {} of the section", counted(crossings, "crossing", "crossings")));
    return lines;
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
    if (run.statistics.implicit_steps > 0)
        counts.front() += fmt::format(" ({} implicit)", run.statistics.implicit_steps);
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
    if (step.manifold) return report_on_manifold(step, model);
    if (!step.runs.empty()) return report_on_sweep(step);
    if (step.branches.empty()) return {};
    return step.varied.empty() ? report_on_solutions(step, model) : report_on_branches(step, model);
}

}  // namespace

std::string counted(std::size_t count, std::string_view one, std::string_view many) {
    return fmt::format("{} {}", count, count == 1 ? one : many);
}

Lines report_on(const StepResult& step, const Model& model) {
    if (!model.outputs().empty()) {
        const Results listed = with_outputs_listed({{.model = model}, {step}}, Listing::numbers);
        return report_on(listed.steps.front(), listed.spec.model);
    }
    Lines lines = report_on_contents(step, model);
    if (!lines.empty()) lines.emplace_back();
    return lines;
}

}  // namespace tarry::job
