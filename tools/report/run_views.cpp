#include <tarry/problems/coordinate.hpp>
#include <tarry/tools/figures/orbit_values.hpp>
#include <tarry/tools/figures/parameters.hpp>
#include <tarry/tools/figures/runs.hpp>
#include <tarry/tools/report/peaks.hpp>
#include <tarry/tools/report/solutions.hpp>
#include <tarry/tools/report/views.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tarry::report {
namespace {

using namespace drawing;

// A run keeps this many rows, or fewer if they would hold more than so many numbers.
constexpr std::size_t most_rows = 20'000;
constexpr std::size_t least_rows = 1000;
constexpr std::size_t most_numbers = 200'000;
constexpr std::size_t most_rows_in_a_step = 8;
constexpr std::size_t variables_with_peaks = 8;
constexpr std::size_t most_lags = 2;

std::size_t rows_for(std::size_t columns) {
    return std::clamp(most_numbers / columns, least_rows, most_rows);
}

/// The rows to keep, of `count` that have so many columns.
template <class ColumnAt>
std::vector<bool> rows_to_keep(std::size_t count, std::size_t columns, ColumnAt column_at) {
    const std::size_t rows = rows_for(columns);
    std::vector<bool> kept(count, count <= rows);
    const std::size_t watched = std::min(columns, variables_with_peaks);
    for (std::size_t i = 0; i < watched && count > rows; ++i)
        keep_peaks(column_at(i), rows / (2 * watched), kept);
    return kept;
}

void note_thinning(Table& table, std::size_t kept, std::size_t count) {
    if (kept == count) return;
    table.add_detail("thinned",
                     fmt::format("Of {} values, {} are kept: the peaks and troughs.", count, kept));
}

/// The outputs before the last stretch, and then evenly spaced times in each of its steps.
Column times_to_show(const Simulation& run, Extent known, std::size_t rows) {
    const std::vector<double>& mesh = run.last_stretch.mesh;
    Column times;
    for (const double time : run.times) {
        if (known.holds(time) && (mesh.empty() || time < mesh.front())) times.push_back(time);
    }
    const std::size_t parts = std::clamp<std::size_t>(rows / (mesh.size() + 1), 2, most_rows_in_a_step);
    for (std::size_t i = 1; i < mesh.size(); ++i) {
        for (std::size_t k = 0; k < parts && known.holds(mesh[i - 1]); ++k)
            times.push_back(
                std::lerp(mesh[i - 1], mesh[i], static_cast<double>(k) / static_cast<double>(parts)));
    }
    // The value before a jump, so that the jump is drawn upright.
    for (const auto& [time, order] : run.last_stretch.breaking_points) {
        if (order < 0 && time > known.low) times.push_back(std::nextafter(time, known.low));
    }
    times.push_back(known.high);
    std::ranges::sort(times);
    return times;
}

/// The model's constant delays, or else half of the longest that the run met.
std::vector<std::pair<std::string, double>> lags_of(const ShownRun& shown) {
    std::vector<std::pair<std::string, double>> lags;
    for (const Delay& delay : shown.model().delays()) {
        if (delay.value > 0.0 && lags.size() < most_lags)
            lags.emplace_back(as_lag(delay, shown.model()), *delay.value);
    }
    if (const double half = shown.run().longest_delay / 2; lags.empty() && std::isnormal(half)) {
        const std::string text = fmt::format("{:.2g}", half);
        lags.emplace_back(text, evaluate_constant(text));
    }
    return lags;
}

Table table_in_time(const ShownRun& shown, const std::string& name, Store& store) {
    const std::vector<std::string> names = simulated_names(shown.model());
    std::vector<Signal> signals;
    for (int i = 0; i < std::ssize(names); ++i) signals.emplace_back(shown, i);
    Column times = times_to_show(shown.run(), signals.front().known(), rows_for(names.size()));
    const auto values_of = [&](std::size_t index, double lag = 0) {
        Column values;
        for (const double time : times) values.push_back(signals[index](time - lag));
        return values;
    };
    const std::size_t count = times.size();
    times = those_kept(times, rows_to_keep(count, names.size(), values_of));

    Table table(store, name, times.size());
    note_thinning(table, times.size(), count);
    table.add(Quantity::time(), times);
    for (std::size_t i = 0; i < names.size(); ++i) table.add(Quantity::value(names[i]), values_of(i));
    for (const auto& [text, lag] : lags_of(shown))
        table.add(Quantity::value(fmt::format("{}(t - {})", names.front(), text)), values_of(0, lag));
    return table;
}

/// Values at single times, between which nothing is known.
Table table_of_samples(const std::string& name, const Column& times, const std::vector<Quantity>& quantities,
                       const std::vector<Column>& columns, Store& store) {
    const auto kept =
        rows_to_keep(times.size(), columns.size(), [&](std::size_t i) { return std::span(columns[i]); });
    const Column kept_times = those_kept(times, kept);
    Table table(store, name, kept_times.size());
    note_thinning(table, kept_times.size(), times.size());
    table.add(Quantity::time(), kept_times);
    for (std::size_t i = 0; i < columns.size(); ++i)
        table.add(quantities.at(i), those_kept(columns[i], kept));
    return table;
}

std::vector<Quantity> values_named(const std::vector<std::string>& expressions) {
    std::vector<Quantity> quantities;
    for (const std::string& expression : expressions) quantities.push_back(Quantity::value(expression));
    return quantities;
}

void add_tables_of_run(Json& tables, const ShownRun& shown, Store& store) {
    const Simulation& run = shown.run();
    const std::string name = shown.step->name + (shown.side == 0 ? "" : fmt::format(", side {}", shown.side));
    const Colour colour = colour_number(std::max(shown.side - 1, 0));
    if (run.values.empty()) return;
    if (!Signal(shown, 0).known().empty()) {
        Table table = table_in_time(shown, name, store);
        table.join({Pen{colour, run_pen_width}});
        table.set_legend(words(name), colour);
        tables.add(table.json());
    }
    // The last value is a named delay, if there is one, and those are known at the outputs alone.
    const Extent known = Signal(shown, static_cast<int>(run.values.size()) - 1).known();
    if (run.times.empty() || known.holds(run.times.front())) return;
    const auto quantities = values_named(simulated_names(shown.model()));
    Table outputs = table_of_samples(name + ", outputs", run.times, quantities, run.values, store);
    outputs.set_legend(words(name + ", outputs"), colour);
    tables.add(outputs.json());
}

Json view_of_section(const StepResult& step, const Section& section, Store& store) {
    auto [times, columns] = step.manifold ? step.manifold->section : step.simulation.value().run.section;
    std::vector<Quantity> quantities = values_named(section.record);
    // The crossings of a manifold come from many runs, so one need not lead to the next.
    if (!step.manifold) {
        Column next(columns.front().begin() + 1, columns.front().end());
        next.push_back(missing);
        columns.push_back(std::move(next));
        quantities.push_back(Quantity::measure("next", section.record.front()));
    }
    const Table table = table_of_samples(step.name + ", crossings", times, quantities, columns, store);
    const bool in_time = quantities.size() == 1 || times.size() == 1;
    return view_of(step.name + ": section", in_time ? Quantity::time() : quantities[0],
                   quantities[in_time ? 0 : 1], Json::list().add(table.json()))
        .add("fixed", section.when == Section::stroboscopic
                          ? words("once in each period")
                          : words("where ") + formula(section.when) + words(" = 0"));
}

}  // namespace

void add_views_of_runs(Json& views, const StepResult& step, const Results& results, Store& store) {
    const std::vector<ShownRun> runs = select_runs(results, {step.name});
    if (runs.empty()) return;
    Json tables = Json::list();
    for (const ShownRun& shown : runs) add_tables_of_run(tables, shown, store);
    if (step.manifold) {
        Table saddle = table_of({&step.manifold->saddle}, step.name + ", saddle", store);
        saddle.set_legend(words("saddle"), black);
        tables.add(saddle.json());
    }
    views.add(view_of(step.name + (step.manifold ? ": unstable manifold" : ": simulation"), Quantity::time(),
                      Quantity::value(results.spec.model.variables().front()), tables)
                  .add("fixed", noteworthy_values(fixed_in({.model = runs.front().model()}), results)));
    if (const Section* section = section_of(step, results.spec))
        views.add(view_of_section(step, *section, store));
}

}  // namespace tarry::report
