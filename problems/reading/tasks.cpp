#include <tarry/continuation/ranges.hpp>
#include <tarry/core/model/equations.hpp>
#include <tarry/core/model/forcing.hpp>
#include <tarry/problems/kinds.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/reading/options.hpp>
#include <tarry/problems/reading/simulation.hpp>
#include <tarry/problems/reading/sweep.hpp>
#include <tarry/problems/reading/tasks.hpp>
#include <tarry/problems/reading/variables.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

namespace tarry::reading {
namespace {

/// Checks that the objects `first` and `second`, which give these names, between them give each variable
/// once.
void require_variables(const Reader& reader, const Words& names, const Node& first,
                       const Node* second = nullptr) {
    std::set<std::string> given;
    for (const std::string& name : names) {
        if (given.insert(name).second || second == nullptr) continue;
        reader.refuse(*second, fmt::format(R"({} is in both "{}" and "{}". Keep one of them.)", name,
                                           first.key, second->key));
    }
    const auto& model = reader.scope().model;
    Words missing;
    for (int index = 0; const std::string& variable : reader.scope().variables) {
        if (model && model->equations().needs_start(index++) && !given.contains(variable))
            missing.push_back(variable);
    }
    if (missing.empty()) return;
    reader.refuse(first,
                  fmt::format("\"{}\" lacks {}. Every variable needs an entry.", first.key, listed(missing)));
}

/// A range of frequencies is an option.
double read_frequency(const Reader& reader, const Node& step) {
    const Node* node = member(step, "frequency");
    if (node == nullptr || !has_symmetry(reader, *node)) return 0;
    return node->type == Node::Type::list && member(step, "search") != nullptr
               ? 0
               : reader.number(node).value_or(0);
}

SteadyTask read_steady(const Reader& reader, const Node& step, const std::string& owner) {
    if (member(step, "from") != nullptr) return SteadyTask{};
    const Node* guess = member(step, "guess");
    const Node* search = member(step, "search");
    if (guess == nullptr && search == nullptr) {
        reader.refuse(step, fmt::format(R"({} has no start. Give it "guess", "search" or "from".)", owner));
        return {};
    }
    const double frequency = read_frequency(reader, step);
    const std::size_t earlier_mistakes = reader.mistakes().count();
    SteadyTask task{read_state(reader, guess), read_box(reader, search)};
    if (search != nullptr) {
        for (const auto& [name, value] : std::exchange(task.guess, {}))
            task.search.push_back({name, value, value});
    }
    if (reader.mistakes().count() == earlier_mistakes)
        require_variables(reader, search != nullptr ? names_of(task.search) : names_of(task.guess),
                          search != nullptr ? *search : *guess, search != nullptr ? guess : nullptr);
    const auto& model = reader.scope().model;
    if (!model || reader.mistakes().count() > earlier_mistakes) return task;
    return search != nullptr ? SteadyTask{.search = completed(*model, task.search)}
                             : SteadyTask{.guess = model->completed(task.guess), .frequency = frequency};
}

/// A model that depends on time but has no forcing period is refused elsewhere.
PeriodicTask read_period(const Reader& reader, const Node& step, const std::string& owner) {
    const auto& model = reader.scope().model;
    const Node* period = member(step, "period");
    const Node* periods = member(step, "periods");
    if (model && !model->time_dependence()) {
        if (periods != nullptr)
            reader.refuse_key(
                *periods, R"("periods" counts those of a forcing, and the model has none. Give "period".)");
        period = periods == nullptr ? reader.require(step, owner, "period", "5") : period;
    } else if (model && model->forcing_period() && period != nullptr) {
        reader.refuse_key(
            *period, R"(the forcing sets the period. Remove "period", or give "periods" for a subharmonic.)");
    }
    return {.period = reader.positive(period).value_or(0),
            .periods = reader.whole(periods, 1, most_forcing_periods).value_or(1),
            .frequency = read_frequency(reader, step)};
}

Task read_periodic(const Reader& reader, const Node& step, const std::string& owner) {
    if (member(step, "from") != nullptr) return PeriodicTask{};
    const Node* guess = member(step, "guess");
    if (guess == nullptr) {
        reader.refuse(step,
                      fmt::format(R"({} has no start. Give it "from", or "guess" with "period".)", owner));
        return PeriodicTask{};
    }
    PeriodicTask task = read_period(reader, step, owner);
    const std::size_t earlier_mistakes = reader.mistakes().count();
    const auto formulas = read_assignments(reader, guess, R"j({"u": "1 + 0.3*sin(2*pi*t/5)"})j");
    const auto& model = reader.scope().model;
    if (!model || reader.mistakes().count() > earlier_mistakes) return task;
    try {
        static_cast<void>(model->functions_of_time(formulas));
    } catch (const ModelError& error) {
        refuse_entries(reader, *guess, error);
    }
    const auto is_plain = [&](const Formula& formula) {
        return model->equations().variable_indices.contains(formula.name);
    };
    if (formulas.size() != model->variables().size() || !std::ranges::all_of(formulas, is_plain)) {
        task.keyed_guess = formulas;
        return task;
    }
    task.guess.resize(formulas.size());
    for (const auto& [name, text] : formulas) task.guess[model->variable_index(name)] = text;
    return task;
}

Task read_curve(const Reader& reader, const Node& step, const std::string& owner) {
    static_cast<void>(reader.require(step, owner, "from", "\"rest.hopf\""));
    static_cast<void>(reader.require(step, owner, "vary", R"({"a": [0, 1], "b": [0, 1]})"));
    const BranchKinds kinds = curve_kinds();
    const auto chosen = reader.choice(member(step, "of"), keywords_for(kinds));
    return CurveTask{chosen ? std::optional(kinds[*chosen]) : std::nullopt};
}

Task read_quasiperiodic(const Reader& reader, const Node& step, const std::string& owner) {
    static_cast<void>(reader.require(step, owner, "from", "\"cycles.torus.1\""));
    return QuasiperiodicTask{};
}

Task read_explore(const Reader& reader, const Node& step, const std::string& owner) {
    constexpr int most_switches = 100;
    constexpr int greatest_budget = 10'000'000;
    static_cast<void>(reader.require(step, owner, "vary", R"({"tau": [0.5, 2]})"));
    ExploreTask task{.start = read_steady(reader, step, owner)};
    ExploreLimits& limits = task.limits;
    limits.depth = reader.whole(member(step, "depth"), 0, most_switches).value_or(limits.depth);
    limits.budget = reader.whole(member(step, "budget"), 1, greatest_budget).value_or(limits.budget);
    limits.within = read_box(reader, member(step, "within"), Reader::Bounds::may_be_infinite);
    limits.tori = reader.truth(member(step, "tori")).value_or(false);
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
    return {
        {SteadyTask::name,
         {"guess", "search", "frequency"},
         of_branches_and({"roots", "linearisation", "hold"}),
         read_steady},
        {PeriodicTask::name, {"guess", "period", "periods", "frequency"}, of_orbits_and({}), read_periodic},
        {SimulateTask::name,
         {"history"},
         {"initial", "time", "at", "every", "method", "step", "breaking_points", "jumps", "section",
          "lyapunov"},
         read_simulation},
        {CurveTask::name, {}, of_orbits_and({"of", "roots"}), read_curve},
        {ManifoldTask::name, {}, {"section", "duration", "runs"}, read_manifold},
        {SweepTask::name, {}, {"over", "each"}, read_sweep},
        {ExploreTask::name,
         {"guess", "search", "frequency"},
         of_orbits_and({"depth", "budget", "within", "roots", "tori"}),
         read_explore},
        {QuasiperiodicTask::name, {}, of_branches_and({}), read_quasiperiodic}};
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
