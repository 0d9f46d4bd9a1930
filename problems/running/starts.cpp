#include <tarry/continuation/exploring/responses.hpp>
#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/start.hpp>
#include <tarry/problems/kinds.hpp>
#include <tarry/problems/running/selection.hpp>
#include <tarry/problems/running/starts.hpp>
#include <tarry/problems/running/step.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <cmath>

namespace tarry::running {
namespace {

Failure nothing_found(const SteadyTask& task) {
    std::vector<std::string> sides;
    sides.reserve(task.search.size());
    for (const auto& [name, low, high] : task.search) {
        sides.push_back(low == high ? fmt::format("{} from {}", name, low)
                                    : fmt::format("{} in [{}, {}]", name, low, high));
    }
    return Failure{fmt::format("The search found no steady state with {}. Widen the box, or give a guess.",
                               listed(sides))};
}

Model guessing(const Model& model, double frequency) {
    return model.frequency() ? model.moving_at(frequency) : model;
}

std::vector<Point> solve(const SteadyTask& task, const Model& model, const Options& options) {
    if (const auto forcing = model.forcing_period()) {
        std::vector<double> state(model.variables().size());
        for (const auto& [name, value] : task.guess) state[model.variable_index(name)] = value;
        return {find_orbit(
            guessing(model, task.frequency), [&](double /*time*/) { return state; }, *forcing, options)};
    }
    if (task.search.empty()) return {find_steady_state(guessing(model, task.frequency), task.guess, options)};
    auto points = search_steady_states(model, task.search, options);
    if (points.empty()) throw nothing_found(task);
    return points;
}

/// Searches at several values of the first varied parameter, since a branch need not reach the model's own.
Starts search_along(const SteadyTask& task, const Model& model, const Options& options,
                    const Watcher& watcher) {
    constexpr int parts = 4;
    const std::string& name = options.vary.front().name;
    std::vector values{model.parameter(name)};
    for (int i = 0; i <= parts; ++i) {
        const double value = value_at_share(options.vary.front(), static_cast<double>(i) / parts);
        if (value != values.front()) values.push_back(value);
    }
    Starts starts;
    for (const double value : values) {
        try {
            const auto search = model.forcing_period() ? responses_within : search_steady_states;
            for (const Point& point : search(model.with({{name, value}}), task.search, options))
                starts.usable.emplace_back(point);
        } catch (const Failure& failure) {
            starts.refusals.push_back(
                fmt::format("The search at {} = {:.10g} failed: {}", name, value, sentence(failure.what())));
        }
        if (!starts.usable.empty() && is_interrupted(watcher)) break;
    }
    if (starts.usable.empty() && starts.refusals.empty()) throw nothing_found(task);
    return starts;
}

std::vector<Point> solve(const PeriodicTask& task, const Model& model, const Options& options) {
    const auto forcing = model.forcing_period();
    const double period = forcing ? task.periods * *forcing : task.period;
    if (!task.keyed_guess.empty())
        return {find_orbit(guessing(model, task.frequency), model.functions_of_time(task.keyed_guess), period,
                           options)};
    std::vector<std::function<double(double)>> components;
    components.reserve(task.guess.size());
    for (const std::string& text : task.guess) components.push_back(model.function_of_time(text));
    const auto guess = [&](double time) {
        std::vector<double> values;
        values.reserve(components.size());
        for (const auto& component : components) values.push_back(component(time));
        return values;
    };
    return {find_orbit(guessing(model, task.frequency), guess, period, options)};
}

void require_within_bounds(const Model& model, const Options& options) {
    for (const auto& [name, low, high] : options.vary) {
        const double value = model.parameter(name);
        if (value >= low && value <= high) continue;
        throw Failure(fmt::format("{} = {:.10g} lies outside the bounds [{}, {}].", name, value, low, high));
    }
}

void require_unmoved(const Point& point, const Step& step) {
    for (const auto& [name, value] : step.set) {
        if (point.model.parameter(name) == value) continue;
        throw Failure(
            fmt::format(R"(it lies at {} = {:.10g}, and is no bifurcation at the {} that "set" asks for. )"
                        R"(Move "set" to step "{}".)",
                        name, point.model.parameter(name), value, step.from->step));
    }
}

std::string why_unsuitable(const Point& point, const Step& step) {
    if (kind_of(step) == BranchKind::quasiperiodic) return "it is neither a torus nor a plain torus point.";
    if (point.torus() != nullptr) return "only a quasiperiodic step or a simulation can start from a torus.";
    if (kind_of(step) == BranchKind::periodic) return "it is neither an orbit nor a plain Hopf point.";
    const auto* curve = std::get_if<CurveTask>(&step.task);
    if (curve == nullptr) return "it is an orbit, and this step needs a steady state.";
    BranchKinds kinds;
    for (const Start& start : curves_from(point)) kinds.push_back(start.curve);
    if (kinds.empty()) return "it has no curve to follow. Start from a bifurcation, such as a fold.";
    return fmt::format(R"(no {} curve meets it. Let "of" be {}, or remove it.)", name_of(curve->of.value()),
                       listed(keywords_for(kinds), "or"));
}

/// The branches that are born at the point, if that is what the step asks for.
std::vector<Start> switched(const Point& point, const Step& step) {
    const bool follows = !step.options.vary.empty();
    const bool to_orbits = kind_of(step) == BranchKind::periodic;
    if (follows && kind_of(step) && bifurcation_at(point) == PointType::hopf && is_fixed_by_symmetry(point) &&
        point.steady() != nullptr) {
        auto starts = branches_from(point, step.options);
        if (kind_from(starts.front()) == kind_of(step)) return starts;
        if (to_orbits)
            throw Failure(R"(what is born here rotates, and is steady in its frame. Let "do" be "steady".)");
    }
    if (to_orbits && point.steady() != nullptr) {
        if (follows) return branches_from(point, step.options);
        throw Failure(R"(the orbit at a Hopf point has no amplitude. Add "vary" to follow the )"
                      R"(orbits born there, and "mark" to get one of them.)");
    }
    if (kind_of(step) == BranchKind::quasiperiodic && point.orbit() != nullptr) {
        if (follows) return {torus_from(point)};
        throw Failure(
            R"(the torus at a torus point has no thickness. Add "vary" to follow the tori born there.)");
    }
    const bool switches =
        step.from->type == PointType::branch_point || step.from->type == PointType::period_doubling;
    return follows && kind_of(step) && switches ? branches_from(point, step.options) : std::vector<Start>();
}

std::vector<Start> starts_at(const Point& point, const Step& step) {
    if (!suits(point, step)) throw Failure(why_unsuitable(point, step));
    require_within_bounds(point.model.with(step.set), step.options);
    if (const auto* curve = std::get_if<CurveTask>(&step.task)) {
        require_unmoved(point, step);
        return curves_wanted(point, *curve);
    }
    if (auto starts = switched(point, step); !starts.empty()) {
        require_unmoved(point, step);
        return starts;
    }
    Point again = point;
    // Newton's method is singular at every point of such a curve, which the analyses tell by the type.
    if (again.special && again.special->curve == BranchKind::fold_of_cycles)
        again.special->type = PointType::fold_of_cycles;
    again = recompute(again, step.set, step.options);
    if (step.options.vary.empty() || bifurcation_at(again) != PointType::fold_of_cycles)
        again.special.reset();
    return {again};
}

Start settled_start(const Simulated& source, const Step& step) {
    require_within_bounds(source.model.with(step.set), step.options);
    auto settled = kind_of(step) == BranchKind::periodic || source.model.forcing_period()
                       ? settled_orbit
                       : settled_steady_state;
    if (kind_of(step) == BranchKind::quasiperiodic) settled = settled_torus;
    const Point point = settled(source.model, source.run, step.options);
    return step.set.empty() ? point : recompute(point, step.set, step.options);
}

}  // namespace

Starts own_starts(const Model& model, const Step& step, const Watcher& watcher) {
    const Model changed = model.with(step.set);
    const auto* explore = std::get_if<ExploreTask>(&step.task);
    if (explore != nullptr && !explore->start.search.empty())
        return search_along(explore->start, changed, step.options, watcher);
    const auto* steady = explore != nullptr ? &explore->start : std::get_if<SteadyTask>(&step.task);
    const auto points = steady != nullptr ? solve(*steady, changed, step.options)
                                          : solve(std::get<PeriodicTask>(step.task), changed, step.options);
    return {.usable = {points.begin(), points.end()}};
}

Starts starts_from(const StepResult& source, const Step& step, std::vector<std::string>& warnings) {
    if (source.simulation) return {.usable = {settled_start(*source.simulation, step)}};
    Starts starts;
    for (const auto& [label, point] : select_points(source, step, warnings)) {
        try {
            for (Start& start : starts_at(point, step)) starts.usable.push_back(std::move(start));
        } catch (const Failure& failure) {
            starts.refusals.push_back(
                fmt::format("Cannot start from {}: {}", label, sentence(failure.what())));
        }
    }
    std::ranges::stable_sort(starts.usable, {}, turns_of_tongue);
    return starts;
}

}  // namespace tarry::running
