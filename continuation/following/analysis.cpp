#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/following/dispatch.hpp>
#include <tarry/continuation/following/quadratures.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/steady/steady_states.hpp>
#include <tarry/core/model/observer.hpp>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

/// The items in the order of the variables, which they must all name.
template <class Item>
std::vector<Item> by_variable(const Model& model, const std::vector<Item>& items) {
    std::vector<Item> ordered(model.variables().size());
    for (const Item& item : items) ordered[model.variable_index(item.name)] = item;
    for (std::size_t i = 0; i < ordered.size(); ++i) {
        if (ordered[i].name.empty())
            throw std::invalid_argument("no value is given for " + model.variables()[i]);
    }
    return ordered;
}

using Guess = std::function<std::vector<double>(double)>;

/// Adds the memories to a guess that lacks them. Roughly right is enough.
Guess with_memories(const Model& model, const Guess& guess, double period) {
    constexpr double tolerance = 1e-3;
    const Equations& equations = model.equations();
    if (equations.memories.empty() || std::ssize(guess(0)) != equations.written) return guess;
    std::vector<NodeId> integrals;
    for (const Memory& memory : equations.memories) integrals.push_back(memory.value);
    return [&model, &guess, period, observer = Observer(equations, integrals)](double time) {
        const auto repeated = [&](int variable, double then) {
            return guess(then - period * std::floor(then / period))[variable];
        };
        std::vector<double> state = guess(time);
        for (const auto& values : observer.values(model.parameter_values(), repeated, {&time, 1}, tolerance))
            state.push_back(values.front());
        return state;
    };
}

Point solution_near(const Point& guess, const Options& options) {
    Point found = guess;
    with_fit_quadratures(Problem(guess.model, options).fixed(), [&](const Problem& problem) {
        found = set_up(problem, guess).start.point;
        return std::vector{found};
    });
    return found;
}

/// Follows the solution to another value of a parameter, so that it stays on its own branch if it can.
Point carried(Point point, const NamedValue& change, const Options& options) {
    const double from = point.model.parameter(change.name);
    if (from == change.value) return point;
    Options way = options;
    way.vary = {{change.name, std::min(from, change.value), std::max(from, change.value)}};
    way.mark.clear();
    way.max_step = std::abs(change.value - from) / 4;
    const Branch branch = follow(point, way);
    for (const Point* end : {&branch.points.back(), &branch.points.front()}) {
        if (end->model.parameter(change.name) == change.value) return *end;
    }
    const auto forcing = point.model.forcing_period();
    point.model = point.model.with({change});
    const double slowing = forcing ? point.model.forcing_period().value() / *forcing : 1;
    if (auto* orbit = std::get_if<Orbit>(&point.solution)) orbit->period *= slowing;
    if (auto* torus = std::get_if<Torus>(&point.solution)) torus->frequencies[0] /= slowing;
    return point;
}

}  // namespace

Point find_steady_state(const Model& model, const std::vector<NamedValue>& guess, const Options& options) {
    SteadyState state;
    for (const NamedValue& item : by_variable(model, model.completed(guess)))
        state.state.push_back(item.value);
    return solution_near({model, state}, options);
}

std::vector<Point> search_steady_states(const Model& model, const std::vector<Range>& box,
                                        const Options& options) {
    std::vector<double> low;
    std::vector<double> high;
    for (const Range& range : by_variable(model, completed(model, box))) {
        if (!(range.low <= range.high) || !std::isfinite(range.high - range.low)) {
            throw std::invalid_argument("the bounds of " + range.name + " must be finite and rise");
        }
        low.push_back(range.low);
        high.push_back(range.high);
    }
    std::vector<Point> found;
    with_fit_quadratures(Problem(model, options).fixed(), [&](const Problem& problem) {
        found = steady_states_within(problem, to_eigen(low), to_eigen(high));
        return found;
    });
    return found;
}

Point find_orbit(const Model& model, const std::function<std::vector<double>(double)>& guess, double period,
                 const Options& options) {
    const Point guessed = guessed_orbit(model, with_memories(model, guess, period), period);
    Point found = solution_near(guessed, options);
    // A guess of zero says nothing of a variable's size, but a forced orbit does.
    bool is_resized = false;
    for (std::size_t i = 0; model.forcing_period() && i < found.scales.size(); ++i) {
        if (guessed.scales[i] > 0 || found.orbit()->l2[i] == 0) continue;
        found.scales[i] = found.orbit()->l2[i];
        is_resized = true;
    }
    return is_resized ? solution_near(found, options) : found;
}

Point recompute(const Point& point, const std::vector<NamedValue>& changes, const Options& options) {
    // A fold of cycles on another discretisation lies at another parameter value, so it stays as it is. So
    // does a point whose second zero root would be lost in the rounding of the first.
    const auto stays = [&](const NamedValue& change) {
        return point.model.parameter(change.name) == change.value;
    };
    const auto type = bifurcation_at(point);
    if ((type == PointType::fold_of_cycles || type == PointType::bogdanov_takens) &&
        std::ranges::all_of(changes, stays))
        return point;
    Point guess = point;
    for (const NamedValue& change : changes) guess = carried(guess, change, options);
    return solution_near(guess, options);
}

}  // namespace tarry
