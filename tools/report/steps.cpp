#include <tarry/problems/kinds.hpp>
#include <tarry/problems/labels.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/storage/format.hpp>
#include <tarry/tools/report/special_points.hpp>
#include <tarry/tools/report/steps.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace tarry::report {
namespace {

using drawing::Text;
using drawing::words;

Text end_of(const Point& point, End end, const std::vector<std::string>& varied) {
    std::vector<Text> values;
    for (const std::string& name : varied)
        values.push_back(drawing::equation(name, point.model.parameter(name)));
    return drawing::joined(values) + words(fmt::format(" ({})", name_of(end)));
}

void add_branches(Json& facts, const StepResult& step) {
    for (int number = 0; const Branch& branch : step.branches) {
        const std::size_t count = branch.points.size();
        const auto* plural = count == 1 ? "" : "s";
        if (branch.ends.empty() || count == 0) {
            facts.add(words(fmt::format("{} {}", count, solutions_named(branch.kind, count != 1))));
            continue;
        }
        const auto& varied = branch.varied.empty() ? step.varied : branch.varied;
        facts.add(words(fmt::format("Branch {}, {}: {} point{} from ", ++number, name_of(branch.kind), count,
                                    plural)) +
                  end_of(branch.points.front(), branch.ends.front(), varied) + words(" to ") +
                  end_of(branch.points.back(), branch.ends.back(), varied));
    }
    for (const auto& [label, kind, reason] : step.unexplored)
        facts.add(words(fmt::format("Not explored: the {} {} at {}. {}", name_of(kind),
                                    is_curve(kind) ? "curve" : "branch", label, reason)));
    for (const std::string& sentence : sentences_on_attractors(step)) facts.add(words(sentence));
    if (!step.searched.empty()) facts.add(words(step.searched));
}

void add_run(Json& facts, const std::string& name, const Simulation& run) {
    facts.add(words(name + " reached ") + drawing::equation("t", run.reached) +
              words(fmt::format(" in {} steps.", run.statistics.steps)));
    if (!run.lyapunov.empty())
        facts.add(words(fmt::format("Lyapunov exponents: {:.4g}", fmt::join(run.lyapunov, ", "))));
}

Json facts_of(const StepResult& step) {
    Json facts = Json::list();
    add_branches(facts, step);
    if (step.simulation) add_run(facts, "The run", step.simulation->run);
    for (std::size_t i = 0; step.manifold && i < step.manifold->trajectories.size(); ++i)
        add_run(facts, fmt::format("Side {}", i + 1), step.manifold->trajectories[i]);
    if (!step.runs.empty()) {
        facts.add(words(fmt::format("{} of {} cells finished.",
                                    std::ranges::count(step.runs, Status::ok, &StepResult::status),
                                    step.runs.size())));
    }
    return facts;
}

}  // namespace

Json steps_of(const Results& results, Store& store) {
    const StepResult not_run;
    Json steps = Json::list();
    for (const Step& asked : results.spec.steps) {
        const StepResult* found = find_named(results.steps, asked.name);
        const StepResult& step = found == nullptr ? not_run : *found;
        const auto status = storage::status_names.at(static_cast<std::size_t>(step.status));
        steps.add(Json::object()
                      .add("name", asked.name)
                      .add("action", action_of(asked))
                      .add("from", asked.from ? text_of(*asked.from) : "")
                      .add("status", found == nullptr ? "not run" : status)
                      .add("message", step.message)
                      .add("warnings", Json::list_of(step.warnings))
                      .add("varied", Json::list_of(step.varied))
                      .add("facts", facts_of(step))
                      .add("special", special_points_of(step, store)));
    }
    return steps;
}

}  // namespace tarry::report
