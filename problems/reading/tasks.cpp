#include <tarry/problems/kinds.hpp>
#include <tarry/problems/reading/options.hpp>
#include <tarry/problems/reading/simulation.hpp>
#include <tarry/problems/reading/sweep.hpp>
#include <tarry/problems/reading/tasks.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry::reading {
namespace {

bool has_entry(const Node* object, const std::string& key) {
    return object != nullptr && std::ranges::count(object->children, key, &Node::key) > 0;
}

/// Checks that the objects `first` and `second` between them name each variable once.
void require_variables(const Reader& reader, const Node& first, const Node* second = nullptr) {
    if (first.type != Node::Type::object) return;
    Words missing;
    for (const std::string& variable : reader.scope().variables) {
        if (!has_entry(&first, variable) && !has_entry(second, variable)) missing.push_back(variable);
        if (has_entry(&first, variable) && has_entry(second, variable)) {
            reader.refuse(*second, fmt::format(R"({} is in both "{}" and "{}". Keep one of them.)", variable,
                                               first.key, second->key));
        }
    }
    if (missing.empty()) return;
    reader.refuse(first,
                  fmt::format("\"{}\" lacks {}. Every variable needs an entry.", first.key, listed(missing)));
}

SteadyTask read_steady(const Reader& reader, const Node& step, const std::string& owner) {
    if (member(step, "from") != nullptr) return SteadyTask{};
    const Words& variables = reader.scope().variables;
    const Node* guess = member(step, "guess");
    const Node* search = member(step, "search");
    SteadyTask task{reader.values(guess, variables, "variable"),
                    reader.ranges(search, variables, "variable")};
    if (search != nullptr) {
        require_variables(reader, *search, guess);
        for (const auto& [name, value] : task.guess) task.search.push_back({name, value, value});
        task.guess.clear();
    } else if (guess != nullptr) {
        require_variables(reader, *guess);
    } else {
        reader.refuse(step, fmt::format(R"({} has no start. Give it "guess", "search" or "from".)", owner));
    }
    return task;
}

std::string read_function_of_time(const Reader& reader, const Node& node) {
    const auto text = reader.expression(&node);
    const auto& model = reader.scope().model;
    try {
        if (text && model) static_cast<void>(model->function_of_time(*text));
    } catch (const ModelError& error) {
        reader.refuse_expression(node, error);
    }
    return text.value_or("");
}

Task read_periodic(const Reader& reader, const Node& step, const std::string& owner) {
    if (member(step, "from") != nullptr) return PeriodicTask{};
    const Node* guess = member(step, "guess");
    if (guess == nullptr) {
        reader.refuse(step,
                      fmt::format(R"({} has no start. Give it "from", or "guess" with "period".)", owner));
        return PeriodicTask{};
    }
    const Words& variables = reader.scope().variables;
    PeriodicTask task{.guess = Words(variables.size())};
    for (const Node& entry : reader.members(guess, R"j({"u": "1 + 0.3*sin(2*pi*t/5)"})j")) {
        if (!reader.has_key_among(entry, variables, "variable")) continue;
        const auto index =
            static_cast<std::size_t>(std::ranges::find(variables, entry.key) - variables.begin());
        task.guess[index] = read_function_of_time(reader, entry);
    }
    require_variables(reader, *guess);
    task.period = reader.positive(reader.require(step, owner, "period", "5")).value_or(0);
    return task;
}

Task read_curve(const Reader& reader, const Node& step, const std::string& owner) {
    static_cast<void>(reader.require(step, owner, "from", "\"rest.hopf\""));
    static_cast<void>(reader.require(step, owner, "vary", R"({"a": [0, 1], "b": [0, 1]})"));
    const BranchKinds kinds = curve_kinds();
    const auto chosen = reader.choice(member(step, "of"), keywords_for(kinds));
    return CurveTask{chosen ? std::optional(kinds[*chosen]) : std::nullopt};
}

Task read_explore(const Reader& reader, const Node& step, const std::string& owner) {
    constexpr int most_switches = 100;
    constexpr int greatest_budget = 10'000'000;
    static_cast<void>(reader.require(step, owner, "vary", R"({"tau": [0.5, 2]})"));
    ExploreTask task{.start = read_steady(reader, step, owner)};
    ExploreLimits& limits = task.limits;
    limits.depth = reader.whole(member(step, "depth"), 0, most_switches).value_or(limits.depth);
    limits.budget = reader.whole(member(step, "budget"), 1, greatest_budget).value_or(limits.budget);
    limits.within = reader.ranges(member(step, "within"), reader.scope().variables, "variable",
                                  Reader::Bounds::may_be_infinite);
    return task;
}

struct StepKind {
    std::string_view name;
    Words start_keys;  ///< those that "from" replaces
    Words option_keys;
    std::function<std::optional<Task>(const Reader&, const Node& step, const std::string& owner)> read;
};

std::vector<StepKind> step_kinds() {
    const auto of_branches_and = [](Words keys) {
        keys.insert(keys.begin(), {"vary", "mark", "max_points", "max_step"});
        return keys;
    };
    const auto of_orbits_and = [&](Words keys) {
        keys.insert(keys.end(), {"max_period", "mesh", "dummy_delays", "max_delay"});
        return of_branches_and(std::move(keys));
    };
    return {{SteadyTask::name, {"guess", "search"}, of_branches_and({"roots", "linearisation"}), read_steady},
            {PeriodicTask::name, {"guess", "period"}, of_orbits_and({}), read_periodic},
            {SimulateTask::name,
             {"history"},
             {"initial", "time", "at", "every", "method", "step", "breaking_points", "jumps", "section",
              "lyapunov"},
             read_simulation},
            {CurveTask::name, {}, of_orbits_and({"of", "roots"}), read_curve},
            {ManifoldTask::name, {}, {"section", "duration", "runs"}, read_manifold},
            {SweepTask::name, {}, {"over", "each"}, read_sweep},
            {ExploreTask::name,
             {"guess", "search"},
             of_orbits_and({"depth", "budget", "within", "roots"}),
             read_explore}};
}

Words keys_of(const StepKind& kind) {
    Words keys{"name", "do", "set", "from", "near"};
    if (kind.name != SweepTask::name) keys.emplace_back("tolerance");
    keys.insert(keys.end(), kind.start_keys.begin(), kind.start_keys.end());
    keys.insert(keys.end(), kind.option_keys.begin(), kind.option_keys.end());
    return keys;
}

std::optional<StepKind> read_kind(const Reader& reader, const Node* action) {
    const auto kinds = step_kinds();
    Words names;
    for (const StepKind& kind : kinds) names.emplace_back(kind.name);
    const auto chosen = reader.choice(action, names);
    return chosen ? std::optional(kinds[*chosen]) : std::nullopt;
}

void check_keys(const Reader& reader, const Node& step, const std::string& owner, const StepKind& kind) {
    Words known = keys_of(kind);
    const auto* advice =
        kind.name == SweepTask::name ? R"(Move it into "each", or remove it.)" : "Remove it.";
    for (const StepKind& other : step_kinds()) {
        for (const std::string& key : keys_of(other)) {
            const Node* node = member(step, key);
            if (node == nullptr || std::ranges::count(known, key) > 0) continue;
            reader.refuse_key(*node, fmt::format("\"{}\" belongs to {} steps, and {} is {}. {}", key,
                                                 other.name, owner, kind.name, advice));
            known.push_back(key);
        }
    }
    reader.allow_keys(step, owner, known);
}

std::optional<Task> read_task(const Reader& reader, const Node& step, const std::string& owner) {
    const auto kind = read_kind(reader, reader.require(step, owner, "do", "\"steady\""));
    if (!kind) return std::nullopt;
    check_keys(reader, step, owner, *kind);
    for (const std::string& key : kind->start_keys) {
        if (const Node* node = member(step, key); node != nullptr && member(step, "from") != nullptr) {
            reader.refuse_key(
                *node, fmt::format(R"("{}" and "from" both say where to start. Keep one of them.)", key));
        }
    }
    return kind->read(reader, step, owner);
}

}  // namespace

std::optional<Step> read_work(const Reader& reader, const Node& node, const std::string& owner) {
    Step step;
    step.set = reader.values(member(node, "set"), reader.scope().parameters, "parameter");
    const Reader within = reader.with(step.set);
    auto task = read_task(within, node, owner);
    if (!task) return std::nullopt;
    step.task = std::move(*task);
    if (gives_branches(step)) step.options = read_options(within, node, step.task);
    return step;
}

}  // namespace tarry::reading
