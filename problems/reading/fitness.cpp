#include <tarry/problems/reading/fitness.hpp>
#include <tarry/problems/reading/model.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace tarry::reading {
namespace {

void check_autonomy(const Model& model, const Node& root, Mistakes& mistakes) {
    auto mistake = model.time_dependence();
    if (!mistake) return;
    mistake->message = sentence(mistake->message) +
                       " Steady states and orbits need equations that do not depend on time; only "
                       "\"simulate\" can solve these.";
    add_model_mistake(root, *mistake, mistakes);
}

void check_no_advance(const Model& model, const Step& step, const Node& root, Mistakes& mistakes) {
    for (const Delay& delay : model.delays()) {
        if (!delay.value || !(*delay.value < 0)) continue;
        Mistake mistake = delay.place;
        mistake.message = fmt::format(
            "the delay {} is {}{}: an advance, which looks into the future. Tarry needs delays of "
            "zero or more; check the signs.",
            delay.text, *delay.value, step.set.empty() ? "" : fmt::format(" in step \"{}\"", step.name));
        add_model_mistake(root, mistake, mistakes);
    }
}

void check_within_bounds(const Model& model, const Draft& draft, Mistakes& mistakes) {
    for (const auto& [name, low, high] : draft.step.options.vary) {
        const double value = model.parameter(name);
        if (value >= low && value <= high) continue;
        mistakes.add(member(*draft.node, "vary")->place,
                     fmt::format(R"(the step starts at {} = {}, outside its bounds [{}, {}]. )"
                                 R"(Widen them, or start elsewhere with "set".)",
                                 name, value, low, high));
    }
}

}  // namespace

void check_fitness(const Model& model, const Drafts& drafts, const Node& root, Mistakes& mistakes) {
    const auto needs_autonomy = [](const Draft& draft) { return draft.understood && kind_of(draft.step); };
    if (std::ranges::any_of(drafts, needs_autonomy)) check_autonomy(model, root, mistakes);

    // Where a start lies on a branch is known only once that has been computed.
    std::map<std::string, Model> single_solutions;
    for (const Draft& draft : drafts) {
        const Step& step = draft.step;
        const auto source = single_solutions.find(step.from ? step.from->step : "");
        const bool fresh = member(*draft.node, "from") == nullptr;
        if (!draft.understood || (!fresh && source == single_solutions.end())) continue;
        const Model at_start = (fresh ? model : source->second).with(step.set);
        check_no_advance(at_start, step, root, mistakes);
        check_within_bounds(at_start, draft, mistakes);
        if (member(*draft.node, "vary") == nullptr) single_solutions.emplace(step.name, at_start);
    }
}

}  // namespace tarry::reading
