#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/core/model/constraints.hpp>
#include <tarry/problems/coordinate.hpp>
#include <tarry/problems/grid.hpp>
#include <tarry/problems/labels.hpp>
#include <tarry/problems/listing.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/storage/format.hpp>
#include <tarry/problems/storage/tables.hpp>

#include <fmt/compile.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace tarry::storage {
namespace {

using Cells = std::vector<std::string>;

/// Text that a spreadsheet neither splits nor takes for a formula.
std::string text_cell(std::string text) {
    if (text.find_first_of("=+-@\t\r") == 0) text.insert(0, 1, '\'');
    if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
    std::string quoted = "\"";
    for (const char byte : text) quoted.append(byte == '"' ? 2 : 1, byte);
    return quoted + '"';
}

/// The columns that a curve has for its bifurcation.
Cells critical_names(BranchKind kind) {
    if (kind == BranchKind::hopf) return {"omega", "l1"};
    return kind == BranchKind::torus ? Cells{"angle"} : Cells{};
}

std::optional<double> critical_value(const Special& special, const std::string& name) {
    if (name == "omega") return special.omega;
    if (name == "angle") return special.angle;
    const double value = coefficient(special, name);
    return std::isnan(value) ? std::nullopt : std::optional(value);
}

bool may_have_essential(const Model& model) {
    return unusual_terms_of(model) && !model.has_advances();
}

Cells heading(BranchKind kind, const Model& model) {
    Cells cells;
    const auto add = [&](const Cells& names, std::string_view measure = {}) {
        for (const std::string& name : names)
            cells.push_back(text_cell(measure.empty() ? name : fmt::format("{}({})", measure, name)));
    };
    add(model.parameters());
    if (model.frequency()) add({"frequency"});
    if (has_steady_states(kind)) {
        add(model.variables());
        add(model.named_delays());
        add({"re(root)", "im(root)"});
    } else {
        add(has_orbits(kind) ? Cells{"period"} : Cells{"frequency1", "frequency2", "rotation_number"});
        for (const auto* measure : {"min", "max", "l2"}) add(model.variables(), measure);
        add(has_orbits(kind) ? Cells{"error", "re(multiplier)", "im(multiplier)"}
                             : Cells{"error", "exponent"});
    }
    add(critical_names(kind));
    if (may_have_essential(model)) add({"essential"});
    if (!model.has_advances()) add({"unstable"});
    add({"label"});
    return cells;
}

Cells row(const Point& point, BranchKind kind, const StepResult& step) {
    Cells cells;
    const auto add = [&](const std::vector<double>& numbers) {
        for (const double number : numbers) cells.push_back(fmt::to_string(number));
    };
    const auto add_first = [&](const std::vector<std::complex<double>>& numbers) {
        if (numbers.empty()) {
            cells.resize(cells.size() + 2);
        } else {
            add({numbers.front().real(), numbers.front().imag()});
        }
    };
    add(point.model.values_in_frame());
    if (const SteadyState* steady = point.steady()) {
        add(steady->state);
        add(steady->delays);
        add_first(steady->roots);
    } else if (const Orbit* orbit = point.orbit()) {
        add({orbit->period});
        add(orbit->min);
        add(orbit->max);
        add(orbit->l2);
        add({orbit->error});
        add_first(orbit->multipliers);
    } else if (const Torus* torus = point.torus()) {
        add({torus->frequencies[0], torus->frequencies[1], torus->rotation_number()});
        for (const auto* measure : {&torus->min, &torus->max, &torus->l2}) add(*measure);
        add({torus->error});
        cells.push_back(torus->exponents.empty() ? "" : fmt::to_string(torus->exponents.front()));
    }
    for (const std::string& name : critical_names(kind)) {
        const auto value = point.special ? critical_value(*point.special, name) : std::nullopt;
        cells.push_back(value ? fmt::to_string(*value) : "");
    }
    if (may_have_essential(point.model))
        cells.push_back(point.essential ? fmt::to_string(*point.essential) : "");
    if (!point.model.has_advances()) cells.push_back(fmt::to_string(point.unstable));
    cells.push_back(text_cell(label_of(point, kind, step)));
    return cells;
}

std::string line_of(const Cells& cells) {
    return fmt::format("{}\n", fmt::join(cells, ","));
}

/// A model may have taken the name of a column, such as "omega". The second of a name gets ".1", as in
/// pandas.
std::string heading_line(Cells cells) {
    std::map<std::string, int> seen;
    for (std::string& cell : cells) {
        if (const int repeats = seen[cell]++; repeats > 0)
            cell.insert(cell.size() - (cell.ends_with('"') ? 1 : 0), fmt::format(".{}", repeats));
    }
    return line_of(cells);
}

std::string table_in_time(const Cells& names, const std::vector<double>& times,
                          const std::vector<std::vector<double>>& columns) {
    Cells cells{"t"};
    for (const std::string& name : names) cells.push_back(text_cell(name));
    std::string text = heading_line(cells);
    for (std::size_t i = 0; i < times.size(); ++i) {
        text += fmt::format(FMT_COMPILE("{}"), times[i]);
        for (const std::vector<double>& column : columns) text += fmt::format(FMT_COMPILE(",{}"), column[i]);
        text += '\n';
    }
    return text;
}

std::string table_of(const Branch& branch, const StepResult& step, const Model& model) {
    std::string text = heading_line(heading(branch.kind, model));
    for (const Point& point : branch.points) text += line_of(row(point, branch.kind, step));
    return text;
}

/// What one cell of a sweep adds to the sweep's table.
struct Block {
    Cells names;
    std::vector<Cells> rows;
};

/// The single solutions, or the special points of the branches.
Block block_of_points(const StepResult& cell, const std::vector<GridAxis>& grid, const Model& model) {
    // The swept parameters lead each row already.
    const auto unswept = [&](Cells cells) {
        for (std::size_t i = model.parameters().size(); i > 0; --i) {
            if (find_named(grid, model.parameters()[i - 1]) != nullptr)
                cells.erase(cells.begin() + static_cast<std::ptrdiff_t>(i - 1));
        }
        return cells;
    };
    const Branch& first = cell.branches.front();
    Block block{.names = unswept(heading(first.kind, model))};
    if (cell.varied.empty()) {
        for (const Point& point : first.points) block.rows.push_back(unswept(row(point, first.kind, cell)));
    }
    for (const auto& [label, point] : cell.special)
        block.rows.push_back(unswept(row(point, first.kind, cell)));
    return block;
}

/// The exponents, beside each crossing of the section or, without one, beside each output.
Block block_of_run(const Simulated& simulated, const Section* section, std::size_t exponents) {
    const auto& [model, run] = simulated;
    Block block;
    Cells lead;
    for (std::size_t i = 0; i < exponents; ++i) {
        block.names.push_back(fmt::format("lyapunov{}", i + 1));
        lead.push_back(i < run.lyapunov.size() ? fmt::to_string(run.lyapunov[i]) : "");
    }
    block.names.emplace_back("t");
    for (const std::string& name : section != nullptr ? section->record : simulated_names(model))
        block.names.push_back(text_cell(name));
    const auto& times = section != nullptr ? run.section.times : run.times;
    block.rows.assign(std::max<std::size_t>(times.size(), 1), lead);
    for (std::size_t i = 0; i < times.size(); ++i) {
        block.rows[i].push_back(fmt::to_string(times[i]));
        for (const auto& column : section != nullptr ? run.section.values : run.values)
            block.rows[i].push_back(fmt::to_string(column[i]));
    }
    return block;
}

std::string table_of_sweep(const StepResult& step, const Spec& spec) {
    const Section* section = section_of(step, spec);
    std::size_t exponents = 0;
    for (const StepResult& cell : step.runs)
        exponents = std::max(exponents, cell.simulation ? cell.simulation->run.lyapunov.size() : 0);
    const auto block_of = [&](const StepResult& cell) {
        if (cell.simulation) return block_of_run(*cell.simulation, section, exponents);
        return cell.branches.empty() ? Block{} : block_of_points(cell, step.grid, spec.model);
    };
    Cells names;
    for (auto cell = step.runs.begin(); cell != step.runs.end() && names.empty(); ++cell)
        names = block_of(*cell).names;
    const std::size_t width = names.size();
    Cells leading;
    for (const GridAxis& axis : step.grid) leading.push_back(text_cell(axis.name));
    leading.emplace_back("status");
    names.insert(names.begin(), leading.begin(), leading.end());
    std::string text = heading_line(names);
    for (std::size_t i = 0; i < step.runs.size(); ++i) {
        std::string place;
        for (const auto& [name, value] : cell_parameters(step.grid, i)) place += fmt::format("{},", value);
        std::vector<Cells> rows = block_of(step.runs[i]).rows;
        if (rows.empty()) rows.emplace_back();
        for (Cells& cells : rows) {
            cells.resize(width);
            cells.emplace(cells.begin(), status_names.at(static_cast<std::size_t>(step.runs[i].status)));
            text += place + line_of(cells);
        }
    }
    return text;
}

}  // namespace

std::string table_name(const StepResult& step, std::size_t branch) {
    return fmt::format("{}.{}.csv", step.name, branch + 1);
}

std::string series_name(const StepResult& step) {
    return step.name + ".series.csv";
}

std::string trajectory_name(const StepResult& step, std::size_t side) {
    return fmt::format("{}.side{}.csv", step.name, side + 1);
}

std::string sweep_name(const StepResult& step) {
    return step.name + ".sweep.csv";
}

std::vector<File> table_files(const StepResult& step, const Spec& spec) {
    if (!spec.model.outputs().empty()) {
        const Results listed = with_outputs_listed({spec, {step}}, Listing::numbers);
        return table_files(listed.steps.front(), listed.spec);
    }
    if (!step.runs.empty()) return {{sweep_name(step), table_of_sweep(step, spec)}};
    std::vector<File> files;
    const auto add_series = [&](const std::string& name, const Simulation& run) {
        files.push_back({name, table_in_time(simulated_names(spec.model), run.times, run.values)});
    };
    for (std::size_t i = 0; i < step.branches.size(); ++i)
        files.push_back({table_name(step, i), table_of(step.branches[i], step, spec.model)});
    if (step.simulation) add_series(series_name(step), step.simulation->run);
    for (std::size_t i = 0; step.manifold && i < step.manifold->trajectories.size(); ++i)
        add_series(trajectory_name(step, i), step.manifold->trajectories[i]);
    if (const Section* section = section_of(step, spec)) {
        const auto& [times, values] =
            step.manifold ? step.manifold->section : step.simulation.value().run.section;
        files.push_back({step.name + ".section.csv", table_in_time(section->record, times, values)});
    }
    return files;
}

}  // namespace tarry::storage
