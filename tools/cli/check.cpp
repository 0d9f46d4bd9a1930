#include "source.hpp"
#include "terminal.hpp"
#include <tarry/core/model/equations.hpp>
#include <tarry/core/model/names/names.hpp>
#include <tarry/problems/declarations.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/text.hpp>
#include <tarry/tools/job/summary/summary.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace tarry::cli {
namespace {

std::string assignments(const std::vector<NamedValue>& values) {
    Lines parts;
    for (const auto& [name, value] : values) parts.push_back(fmt::format("{} = {}", name, value));
    return listed(parts);
}

std::string own_start(const SteadyTask& task) {
    return task.search.empty() ? "from the guess " + assignments(task.guess)
                               : "from a search in " + listed(names_of(task.search));
}

std::string start_of(const Step& step) {
    if (step.from) return "from " + text_of(*step.from);
    const Task& task = repeated_by(step).task;
    if (const auto* steady = std::get_if<SteadyTask>(&task)) return own_start(*steady);
    if (const auto* explore = std::get_if<ExploreTask>(&task)) return own_start(explore->start);
    if (const auto* periodic = std::get_if<PeriodicTask>(&task))
        return fmt::format("from a guess of period {}", periodic->period);
    return "from its history";
}

std::string described(const SimulationOptions& options) {
    std::string text = fmt::format(", for t from {} to {}", options.start, options.end);
    if (!options.initial.empty()) text += ", starting at " + assignments(options.initial);
    if (!options.method.empty()) text += ", by " + options.method;
    if (options.step) text += fmt::format(", in steps of {}", *options.step);
    if (!options.breaking_points) text += ", without breaking points";
    if (!options.jumps.empty()) text += ", " + job::counted(options.jumps.size(), "jump", "jumps");
    if (options.section) text += fmt::format(", a section at {} = 0", options.section->when);
    if (options.lyapunov > 0)
        text += ", " + job::counted(options.lyapunov, "Lyapunov exponent", "Lyapunov exponents");
    return text;
}

std::string described(const ManifoldOptions& options) {
    std::string text =
        options.duration ? fmt::format(", for a time of {}", *options.duration) : ", until it settles";
    if (options.section) text += fmt::format(", a section at {} = 0", options.section->when);
    return text;
}

std::string details_of(const Step& step) {
    std::string text;
    if (!step.set.empty()) text += ", with " + assignments(step.set);
    for (const auto& [name, low, high] : step.options.vary)
        text += fmt::format(", for {} in [{}, {}]", name, low, high);
    if (!step.options.mark.empty()) text += ", marking " + assignments(step.options.mark);
    if (const SimulationOptions* options = simulation_of(step)) text += described(*options);
    if (const auto* curve = std::get_if<CurveTask>(&step.task); curve != nullptr && curve->of)
        text += fmt::format(", {} curves only", name_of(*curve->of));
    if (const auto* manifold = std::get_if<ManifoldTask>(&step.task)) text += described(manifold->options);
    if (const auto* explore = std::get_if<ExploreTask>(&step.task))
        text += fmt::format(", to depth {}, within {} points", explore->limits.depth, explore->limits.budget);
    if (const auto* sweep = std::get_if<SweepTask>(&step.task)) {
        for (const auto& [name, values] : sweep->over)
            text += fmt::format(", at {} values of {} from {} to {}", values.size(), name, values.front(),
                                values.back());
        text += fmt::format(", each {}{}", action_of(*sweep->each), details_of(*sweep->each));
    }
    return text;
}

std::string described(const Step& step) {
    return start_of(step) + (step.near.empty() ? "" : " near " + assignments(step.near)) + details_of(step);
}

void say_section(const std::string& heading, const std::vector<job::Row>& rows) {
    say({heading + (rows.empty() ? ": none" : ":")});
    say(job::aligned(rows));
}

std::vector<job::Row> first_rows(const std::vector<Formula>& all) {
    constexpr std::size_t most_shown = 20;
    std::vector<job::Row> rows;
    for (const auto& [name, text] : std::span(all).first(std::min(all.size(), most_shown)))
        rows.push_back({name, text});
    if (all.size() > most_shown) rows.push_back({"...", fmt::format("and {} more", all.size() - most_shown)});
    return rows;
}

std::vector<job::Row> equation_rows(const Model& model) {
    std::vector<Formula> equations;
    for (const auto& [key, text] : model.equations().names->equations)
        equations.push_back({with_derivative(key), "= " + text});
    for (const auto& [key, text] : model.equations().names->definitions.algebraic)
        equations.push_back({key, "= " + text});
    return first_rows(equations);
}

std::vector<job::Row> parameter_rows(const Model& model) {
    std::vector<job::Row> rows;
    for (const std::string& name : model.parameters())
        rows.push_back({name, fmt::to_string(model.parameter(name))});
    return rows;
}

std::vector<job::Row> delay_rows(const Model& model) {
    std::vector<job::Row> rows;
    for (const Delay& delay : model.delays()) {
        rows.push_back(
            {delay.text, delay.value ? fmt::format("{}, {}", delay.kind, *delay.value) : delay.kind});
    }
    return rows;
}

std::vector<job::Row> step_rows(const Spec& spec) {
    std::vector<job::Row> rows;
    rows.reserve(spec.steps.size());
    for (const Step& step : spec.steps)
        rows.push_back({step.name, std::string(action_of(step)), described(step)});
    return rows;
}

}  // namespace

Exit check_spec(const Source& source) {
    const Spec spec = load_spec(source);
    if (!spec.title.empty()) say({spec.title, ""});
    say({fmt::format("Variables: {}", names_in_short(spec.model.variables()))});
    if (!spec.model.outputs().empty())
        say({fmt::format("Outputs: {}", names_in_short(spec.model.outputs()))});
    say_section("Equations", equation_rows(spec.model));
    if (const auto rows = first_rows(declarations_of(spec.model)); !rows.empty()) say_section("With", rows);
    say_section("Parameters", parameter_rows(spec.model));
    say_section("Delays", delay_rows(spec.model));
    say_section("Steps, in the order in which they run", step_rows(spec));
    return Exit::success;
}

}  // namespace tarry::cli
