#include <tarry/problems/coordinate.hpp>
#include <tarry/problems/grid.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/tools/figures/notation.hpp>
#include <tarry/tools/report/solutions.hpp>
#include <tarry/tools/report/views.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <functional>

namespace tarry::report {
namespace {

constexpr std::size_t most_crossings = 200'000;

Quantity exponent(std::size_t index) {
    return Quantity::named(fmt::format("Lyapunov exponent {}", index + 1));
}

/// The single solutions, the least unstable first; or the special points of the branches.
Solutions shown_in(const StepResult& cell) {
    Solutions solutions;
    if (cell.varied.empty() && !cell.branches.empty()) {
        solutions = solutions_of(cell.branches.front().points);
        std::ranges::stable_sort(solutions, {}, &Point::unstable);
    }
    for (const LabelledPoint& special : cell.special) solutions.push_back(&special.point);
    return solutions;
}

std::string remark_on(const StepResult& cell) {
    std::string remark;
    if (cell.status != Status::ok)
        remark = (cell.status == Status::failed ? "Failed: " : "Interrupted. ") + cell.message;
    for (const std::string& warning : cell.warnings) remark += ' ' + warning;
    return remark;
}

/// Adds columns that have a value for each cell.
struct CellColumns {
    Table* table;
    const StepResult* sweep;

    void add(const Quantity& quantity, const std::function<double(const StepResult&)>& value_of) const {
        Column column;
        for (const StepResult& cell : sweep->runs) column.push_back(value_of(cell));
        table->add(quantity, column);
    }
};

/// `cells` has the cell of each row.
void add_swept(Table& table, const std::vector<GridAxis>& grid, const std::vector<std::size_t>& cells) {
    for (std::size_t axis = 0; axis < grid.size(); ++axis) {
        Column column;
        for (const std::size_t cell : cells) column.push_back(cell_parameters(grid, cell)[axis].value);
        table.add(Quantity::parameter(grid[axis].name), column);
    }
}

void add_simulated(const CellColumns& columns, const SimulationOptions& options, const Model& model) {
    for (std::size_t i = 0; i < static_cast<std::size_t>(options.lyapunov); ++i) {
        columns.add(exponent(i), [&](const StepResult& cell) {
            return cell.status == Status::ok && cell.simulation && i < cell.simulation->run.lyapunov.size()
                       ? cell.simulation->run.lyapunov[i]
                       : missing;
        });
    }
    for (std::size_t i = 0; i < model.variables().size(); ++i) {
        columns.add(Quantity::measure("last", model.variables()[i]), [&](const StepResult& cell) {
            return cell.status == Status::ok && cell.simulation && !cell.simulation->run.times.empty()
                       ? cell.simulation->run.values[i].back()
                       : missing;
        });
    }
}

Table table_of_cells(const StepResult& step, const Step& each, const Model& model, Store& store) {
    Table table(store, step.name + ", cell", step.runs.size());
    std::vector<std::size_t> cells;
    std::vector<std::string> remarks;
    for (const StepResult& cell : step.runs) {
        cells.push_back(cells.size());
        remarks.push_back(remark_on(cell));
    }
    add_swept(table, step.grid, cells);
    table.add_remarks(remarks);
    const CellColumns columns{&table, &step};
    columns.add(Quantity::named("finished"), [](auto& cell) { return cell.status == Status::ok ? 1 : 0; });
    if (const SimulationOptions* options = simulation_of(each)) {
        add_simulated(columns, *options, model);
    } else {
        columns.add(Quantity::named("solutions"),
                    [](auto& cell) { return static_cast<double>(shown_in(cell).size()); });
    }
    return table;
}

Table table_of_solutions(const StepResult& step, Store& store) {
    Solutions solutions;
    std::vector<std::string> types;
    for (const StepResult& cell : step.runs) {
        for (const Point* point : shown_in(cell)) {
            solutions.push_back(point);
            types.emplace_back(point->special ? drawing::notation_of(point->special->type).name : "");
        }
    }
    Table table = table_of(solutions, step.name, store);
    table.add_remarks(types);
    return table;
}

/// The crossings of the section, or without one the outputs. Of too many, each cell keeps its last.
Table table_of_kept(const StepResult& step, const Section* section, const std::vector<std::string>& names,
                    Store& store) {
    const std::size_t share = std::max<std::size_t>(most_crossings / step.runs.size(), 1);
    std::vector<std::size_t> cells;
    Column all_times;
    std::vector<Column> columns(names.size());
    bool is_cut = false;
    for (std::size_t cell = 0; cell < step.runs.size(); ++cell) {
        if (!step.runs[cell].simulation) continue;
        const Simulation& run = step.runs[cell].simulation->run;
        const Column& times = section == nullptr ? run.times : run.section.times;
        const auto& values = section == nullptr ? run.values : run.section.values;
        is_cut = is_cut || times.size() > share;
        for (std::size_t i = times.size() - std::min(times.size(), share); i < times.size(); ++i) {
            cells.push_back(cell);
            all_times.push_back(times[i]);
            for (std::size_t k = 0; k < names.size(); ++k) columns[k].push_back(values.at(k)[i]);
        }
    }
    Table table(store, step.name + (section == nullptr ? ", outputs" : ", crossings"), cells.size());
    if (is_cut) table.add_detail("thinned", fmt::format("Each cell keeps its last {} values.", share));
    add_swept(table, step.grid, cells);
    table.add(Quantity::time(), all_times);
    for (std::size_t k = 0; k < names.size(); ++k) table.add(Quantity::value(names[k]), columns[k]);
    return table;
}

}  // namespace

void add_views_of_sweep(Json& views, const StepResult& step, const Results& results, Store& store) {
    const Step* asked = find_named(results.spec.steps, step.name);
    if (asked == nullptr || step.runs.empty()) return;
    const Step& each = repeated_by(*asked);
    const Model& model = results.spec.model;
    const SimulationOptions* simulation = simulation_of(each);
    const Section* section = section_of(step, results.spec);
    const std::vector<std::string> names = section == nullptr ? simulated_names(model) : section->record;

    const Table held =
        simulation == nullptr ? table_of_solutions(step, store) : table_of_kept(step, section, names, store);
    const Json tables = Json::list().add(table_of_cells(step, each, model, store).json()).add(held.json());

    const auto& vary = each.options.vary;
    const Quantity outcome =
        vary.empty() ? Quantity::value(names.front()) : Quantity::parameter(vary[0].name);
    const bool is_map = step.grid.size() == 2;
    Json view = view_of(step.name + ": sweep", Quantity::parameter(step.grid.front().name),
                        is_map ? Quantity::parameter(step.grid.back().name) : outcome, tables);
    Json grid = Json::list();
    for (const auto& [name, values] : step.grid) grid.add(values.size());
    view.add("grid", grid);
    if (is_map && simulation != nullptr) {
        const bool has_exponents = simulation->lyapunov > 0;
        // An exponent of zero comes out as about one over the length of the run.
        view.add("exponent_error", 1 / (simulation->end - simulation->start));
        view.add("shade",
                 (has_exponents ? exponent(0) : Quantity::measure("last", model.variables()[0])).key);
    } else if (is_map) {
        view.add("shade", (vary.empty() && !model.has_advances() ? Quantity::named("unstable")
                                                                 : Quantity::named("solutions"))
                              .key);
    }
    views.add(view);
}

}  // namespace tarry::report
