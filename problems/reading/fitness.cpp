#include <tarry/core/model/forcing.hpp>
#include <tarry/problems/reading/fitness.hpp>
#include <tarry/problems/reading/model.hpp>
#include <tarry/problems/reading/origins.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace tarry::reading {
namespace {

/// Without a period, only a simulation can solve equations that depend on time.
void check_forcing(const Model& model, const Node& root, Mistakes& mistakes) {
    const bool has_period = model.forcing_period().has_value();
    auto mistake = has_period ? lack_of_periodicity(model) : model.time_dependence();
    if (!mistake) return;
    const bool is_written = member(root, "forcing_period") != nullptr;
    mistake->message =
        sentence(mistake->message) +
        (is_written
             ? R"( Correct "forcing_period", or remove it and simulate.)"
             : R"( Only "simulate" can solve such equations. If they are periodic, give "forcing_period" )"
               R"(to compute their orbits.)");
    add_model_mistake(root, *mistake, mistakes);
}

void check_suits_forcing(const Model& model, const Draft& draft, const Node& root, Mistakes& mistakes) {
    const Task& task = repeated_by(draft.step).task;
    const bool needs_autonomy = std::holds_alternative<SteadyTask>(task) ||

                                std::holds_alternative<ManifoldTask>(task);
    if (!needs_autonomy) return;
    Mistake mistake = model.time_dependence().value();
    mistake.message =
        fmt::format(R"({} So step "{}" cannot be done: a forced model has no steady states, and takes only )"
                    R"("periodic", "quasiperiodic", "curve", "explore" and "simulate" steps, and sweeps.)",
                    sentence(mistake.message), draft.step.name);
    add_model_mistake(root, mistake, mistakes);
}

void check_no_advance(const Model& model, const Step& step, const Node& root, Mistakes& mistakes) {
    std::vector<Delay> delays;
    try {
        delays = model.delays();
    } catch (const ModelError& error) {
        for (Mistake mistake : error.mistakes()) {
            mistake.message = sentence(mistake.message);
            add_model_mistake(root, mistake, mistakes);
        }
    }
    for (const Delay& delay : delays) {
        if (model.has_advances() || !delay.value || !(*delay.value < 0)) continue;
        Mistake mistake = delay.place;
        mistake.message = fmt::format(
            "the delay {} is {}{}: an advance, which looks into the future. Check the signs, or "
            R"(allow it in steady states and orbits with "advances": true.)",
            delay.text, *delay.value, step.set.empty() ? "" : fmt::format(" in step \"{}\"", step.name));
        add_model_mistake(root, mistake, mistakes);
    }
}

void check_suits_terms(const Model& model, const Draft& draft, Mistakes& mistakes) {
    const Task& task = repeated_by(draft.step).task;
    const bool needs_runs =
        std::holds_alternative<ExploreTask>(task) || std::holds_alternative<ManifoldTask>(task);
    if (!needs_runs || !model.has_advances()) return;
    mistakes.add(
        draft.node->place,
        fmt::format(
            R"(step "{}" needs stability and simulations, and equations with "advances" have neither. )"
            R"(Use "steady", "periodic" and "curve".)",
            draft.step.name));
}

/// The parameters at which a step starts, as far as they are known before anything is computed.
struct Outset {
    Model model;
    std::set<std::string> unknown;
};

void check_within_bounds(const Outset& outset, const Draft& draft, Mistakes& mistakes) {
    const auto* advice = std::holds_alternative<CurveTask>(draft.step.task)
                             ? "Widen them."
                             : R"(Widen them, or start elsewhere with "set".)";
    for (const auto& [name, low, high] : draft.step.options.vary) {
        const double value = outset.model.parameter(name);
        if (outset.unknown.contains(name) || (value >= low && value <= high)) continue;
        mistakes.add(member(*draft.node, "vary")->place,
                     fmt::format("the step starts at {} = {}, outside its bounds [{}, {}]. {}", name, value,
                                 low, high, advice));
    }
}

/// Only plain numbers are the same in every cell.
void check_cells_within_bounds(const Outset& outset, const SweepTask& sweep, const Draft& draft,
                               Mistakes& mistakes) {
    const Node* each = member(*draft.node, "each");
    const Node* vary = member(*each, "vary");
    if (vary == nullptr || member(*each, "set") != nullptr) return;
    for (const Node& entry : vary->children) {
        if (std::ranges::count(entry.children, Node::Type::string, &Node::type) > 0) return;
    }
    check_within_bounds(outset, {.step = *sweep.each, .node = each}, mistakes);
}

void check_start_stays(const Outset& source, const Draft& draft, Mistakes& mistakes) {
    for (const auto& [name, value] : draft.step.set) {
        if (source.unknown.contains(name) || source.model.parameter(name) == value) continue;
        mistakes.add(
            member(*draft.node, "set")->place,
            fmt::format(R"(the start lies at {} = {}, and is no bifurcation at the {} that "set" asks )"
                        R"(for. Move "set" to the step that finds it.)",
                        name, source.model.parameter(name), value));
    }
}

}  // namespace

void check_fitness(const Model& model, const Drafts& drafts, const Node& root, Mistakes& mistakes) {
    const auto needs_period = [](const Draft& draft) {
        return draft.understood && simulation_of(repeated_by(draft.step)) == nullptr;
    };
    if (member(root, "forcing_period") != nullptr || std::ranges::any_of(drafts, needs_period))
        check_forcing(model, root, mistakes);
    for (const Draft& draft : drafts) {
        if (draft.understood && model.forcing_period()) check_suits_forcing(model, draft, root, mistakes);
        if (draft.understood) check_suits_terms(model, draft, mistakes);
        if (draft.understood && model.frequency() && std::holds_alternative<ManifoldTask>(draft.step.task))
            mistakes.add(
                draft.node->place,
                R"(a manifold cannot be computed in the moving frame of a "symmetry". Simulate from the saddle, with "initial" a little off it.)");
    }

    std::map<std::string, Outset> ends;
    for (const Draft& draft : drafts) {
        const Step& step = draft.step;
        const auto source = ends.find(step.from ? step.from->step : "");
        const bool fresh = origin_key(draft, "from") == nullptr;
        if (!draft.understood || (!fresh && source == ends.end())) continue;
        Outset outset = fresh ? Outset{model} : source->second;
        const bool curve = std::holds_alternative<CurveTask>(step.task);
        if (curve && !fresh) check_start_stays(outset, draft, mistakes);
        outset.model = outset.model.with(step.set);
        if (const auto* sweep = std::get_if<SweepTask>(&step.task)) {
            check_cells_within_bounds(outset, *sweep, draft, mistakes);
            continue;
        }
        const bool known = outset.unknown.empty();
        if (known) check_no_advance(outset.model, step, root, mistakes);
        if (known || curve) check_within_bounds(outset, draft, mistakes);
        if (const Node* vary = member(*draft.node, "vary")) {
            for (const Node& entry : vary->children) outset.unknown.insert(entry.key);
        }
        ends.emplace(step.name, std::move(outset));
    }
}

}  // namespace tarry::reading
