#include <tarry/continuation/following/threads.hpp>
#include <tarry/problems/grid.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/running/step.hpp>
#include <tarry/problems/running/sweep.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <atomic>
#include <mutex>

namespace tarry::running {
namespace {

void drop_profile(Point& point) {
    if (auto* orbit = std::get_if<Orbit>(&point.solution)) orbit->profile = {};
}

void keep_last(std::vector<double>& values) {
    if (!values.empty()) values = std::vector{values.back()};
}

/// No step starts from a cell, so its full solutions would only fill the memory and the disk.
void lighten(StepResult& cell, const Step& step) {
    for (Branch& branch : cell.branches) {
        std::ranges::for_each(branch.points, drop_profile);
        std::ranges::for_each(branch.special, drop_profile);
    }
    std::ranges::for_each(cell.special, drop_profile, &LabelledPoint::point);
    if (!cell.simulation) return;
    Simulation& run = cell.simulation->run;
    run.last_stretch = {};
    if (!simulation_of(step)->at.empty() || simulation_of(step)->every) return;
    keep_last(run.times);
    std::ranges::for_each(run.values, keep_last);
}

/// The step of one cell, or the cell's result if its numbers make no sense.
std::variant<Step, StepResult> read_cell(const Step& sweep, std::size_t index) {
    const auto& task = std::get<SweepTask>(sweep.task);
    try {
        Step step = task.in_cell(cell_parameters(task.over, index));
        step.name = sweep.name;
        step.from = sweep.from;
        std::vector<NamedValue> set = sweep.set;
        std::erase_if(set,
                      [&](const NamedValue& each) { return find_named(step.set, each.name) != nullptr; });
        step.set.insert(step.set.begin(), set.begin(), set.end());
        return step;
    } catch (const SpecError& error) {
        const std::string mistakes = error.what();
        return StepResult{
            .name = sweep.name, .status = Status::failed, .message = mistakes.substr(0, mistakes.find('\n'))};
    }
}

/// Another process has read a copy of the spec, so its messages do not point into the user's file.
void restate_mistakes(const Step& sweep, std::vector<StepResult>& cells) {
    for (std::size_t index = 0; index < cells.size(); ++index) {
        if (cells[index].status != Status::failed) continue;
        const auto read = read_cell(sweep, index);
        if (const auto* refused = std::get_if<StepResult>(&read)) cells[index] = *refused;
    }
}

/// Says how many cells have something to tell, and what the first one tells. Empty if none has.
std::string summary_of(const StepResult& sweep, std::string_view verb,
                       const std::function<std::string(const StepResult&)>& told_by) {
    const auto tells = [&](const StepResult& cell) { return !told_by(cell).empty(); };
    const auto first = std::ranges::find_if(sweep.runs, tells);
    if (first == sweep.runs.end()) return "";
    std::vector<std::string> place;
    for (const auto& [name, value] :
         cell_parameters(sweep.grid, static_cast<std::size_t>(first - sweep.runs.begin())))
        place.push_back(fmt::format("{} = {:.8g}", name, value));
    return fmt::format("{} of {} cells {}. The first is at {}: {}", std::ranges::count_if(sweep.runs, tells),
                       sweep.runs.size(), verb, fmt::join(place, ", "), told_by(*first));
}

void sum_up(StepResult& sweep) {
    const auto count = [&](Status status) {
        return std::ranges::count(sweep.runs, status, &StepResult::status);
    };
    const std::string failures = summary_of(sweep, "failed", [](const StepResult& cell) {
        return cell.status == Status::failed ? cell.message : "";
    });
    const std::string doubts = summary_of(sweep, "gave warnings", [](const StepResult& cell) {
        return cell.status == Status::failed || cell.warnings.empty() ? "" : cell.warnings.front();
    });
    if (count(Status::failed) == std::ssize(sweep.runs)) {
        sweep.status = Status::failed;
        sweep.message = failures;
    } else if (!failures.empty()) {
        sweep.warnings.push_back(failures);
    }
    if (!doubts.empty()) sweep.warnings.push_back(doubts);
    if (count(Status::interrupted) == 0) return;
    sweep.status = Status::interrupted;
    sweep.message = fmt::format("It has finished {} of its {} cells.",
                                std::ssize(sweep.runs) - count(Status::interrupted), sweep.runs.size());
}

void run_cells_on_threads(const Model& model, const Step& step, const StepResult* source,
                          const Watcher& watcher, int threads, std::vector<StepResult>& runs) {
    const std::size_t cells = runs.size();
    std::mutex turn;
    const Watcher in_turn{.interrupted = [&] {
        const std::scoped_lock lock(turn);
        return is_interrupted(watcher);
    }};
    std::atomic<std::size_t> next = 0;
    std::size_t ended = 0;
    on_threads(std::min(static_cast<int>(cells), threads), [&] {
        for (std::size_t index = next++; index < cells && !is_interrupted(in_turn); index = next++) {
            runs[index] = run_cell(model, step, source, in_turn, index);
            const std::scoped_lock lock(turn);
            if (watcher.cell_ended) watcher.cell_ended(step, ++ended, cells);
        }
    });
}

}  // namespace

StepResult run_cell(const Model& model, const Step& sweep, const StepResult* source, const Watcher& watcher,
                    std::size_t index) {
    const auto read = read_cell(sweep, index);
    if (const auto* refused = std::get_if<StepResult>(&read)) return *refused;
    const Step& step = std::get<Step>(read);
    StepResult cell = run_step(model, step, source, watcher);
    lighten(cell, step);
    return cell;
}

void run_sweep(const Model& model, const Step& step, const StepResult* source, const Watcher& watcher,
               const Workers& workers, StepResult& result) {
    result.grid = std::get<SweepTask>(step.task).over;
    result.runs.assign(cell_count(result.grid), not_begun(repeated_by(step)));
    for (StepResult& cell : result.runs) cell.name = step.name;
    if (workers.elsewhere) {
        workers.elsewhere(step, source, result.runs);
        restate_mistakes(step, result.runs);
    } else {
        run_cells_on_threads(model, step, source, watcher, workers.threads, result.runs);
    }
    sum_up(result);
}

}  // namespace tarry::running
