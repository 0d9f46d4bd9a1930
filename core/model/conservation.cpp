#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/conservation.hpp>
#include <tarry/core/model/logarithms.hpp>
#include <tarry/core/model/names/resolver.hpp>
#include <tarry/core/model/violation.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace tarry {
namespace {

/// A quantity is conserved if its rate is below this part of its terms'.
constexpr double conserved = 1e-8;
/// That rate is a difference of fourth order, over this part of the fastest time.
constexpr double difference_step = 1e-3;
constexpr double integral_tolerance = 1e-13;
constexpr int tested_times = 6;
constexpr int probed_variables = 16;
/// A run misses its total by more than this part of its terms.
constexpr double missed = 1e-4;

/// A variable whose present value enters a quantity with a constant factor.
struct Pivot {
    int variable;
    Expr factor;
};

std::set<int> present_variables(const Graph& graph, NodeId id) {
    std::set<int> found;
    for (const NodeId each : graph.reachable({&id, 1})) {
        if (graph[each].op == Op::at && graph[graph[each].args[0]].op == Op::time)
            found.insert(graph[each].index);
    }
    return found;
}

/// One that is in none of the `others`. A population comes last, since the further term would spoil its
/// troughs.
std::optional<Pivot> pivot_of(Equations& equations, NodeId excess, const std::vector<NodeId>& others) {
    Graph& graph = equations.graph;
    std::set<int> candidates = present_variables(graph, excess);
    for (const NodeId other : others) {
        for (const int variable : present_variables(graph, other)) candidates.erase(variable);
    }
    const Expr leaf = graph.new_bound("value");
    std::optional<Pivot> found;
    for (const int variable : candidates) {
        const NodeId present = at(variable, graph.time()).id;
        const auto rule = [&](const Node& node) {
            return graph.add(node).id == present ? leaf : graph.add(node);
        };
        const Expr factor = derivative(graph.expr(graph.rewrite({&excess, 1}, rule).front()), leaf);
        if (!graph.dependence(factor.id).none() || graph.is_constant(factor.id, 0)) continue;
        if (!per_capita(graph.expr(equations.rates[variable]), variable)) return Pivot{variable, factor};
        if (!found) found = Pivot{variable, factor};
    }
    return found;
}

/// Rough scales of the model, from a state whose variables are all alike and meet the total.
struct Scales {
    double level = 1;
    double rate = 0;     ///< the fastest at which a variable acts on itself
    double slowest = 0;  ///< that, or the inverse of the longest delay if that is less
};

Scales scales_of(const Equations& equations, NodeId excess, std::span<const double> parameters) {
    const std::size_t count = equations.rates.size();
    const Observer quantity(equations, {&excess, 1});
    const double total = -quantity.at_rest(parameters, std::vector(count, 0.0))[0];
    const double level = std::abs(total / (quantity.at_rest(parameters, std::vector(count, 1.0))[0] + total));
    Scales scales{.level = std::isnormal(level) ? level : 1};

    const Observer rates(equations, equations.rates);
    const std::vector state(count, scales.level);
    const std::vector<double> before = rates.at_rest(parameters, state);
    for (std::size_t i = 0; i < std::min<std::size_t>(count, probed_variables); ++i) {
        std::vector<double> moved = state;
        moved[i] *= 1.1;
        scales.rate = std::fmax(
            scales.rate, std::abs((rates.at_rest(parameters, moved)[i] - before[i]) / (moved[i] - state[i])));
    }
    double longest = 0;
    for (const double lag : rates.lags(parameters, [&](int, double) { return scales.level; }))
        longest = std::max(longest, lag);
    if (!std::isnormal(scales.rate)) scales.rate = longest > 0 ? 1 / longest : 1;
    scales.slowest = std::min(scales.rate, 1 / longest);
    return scales;
}

/// The quantity's largest rate against its terms', when the equations carry on from a smooth past.
/// It is not a number if that is undefined throughout.
double leak_of(const Equations& equations, NodeId excess, const Pivot& pivot,
               std::span<const double> parameters) {
    const Scales scales = scales_of(equations, excess, parameters);
    const Observer rates(equations, equations.rates);
    const Observer quantity(equations, std::array{excess, pivot.factor.id});
    const auto past = [&](int variable, double time) {
        return scales.level * (1 + 0.4 * std::sin(scales.slowest * time + 2 * variable));
    };
    const double step = difference_step / scales.rate;
    double leak = std::numeric_limits<double>::quiet_NaN();
    for (int k = 0; k < tested_times; ++k) {
        const double now = 1.1 * k / scales.slowest;
        const auto slopes = rates.values(parameters, past, {&now, 1}, integral_tolerance);
        double change = 0;
        double size = 0;
        for (const auto& [steps, weight] : {std::pair(-2, 1.0), {-1, -8}, {1, 8}, {2, -1}}) {
            const double then = now + steps * step;
            const auto carried_on = [&](int variable, double time) {
                return time == then ? past(variable, now) + (then - now) * slopes[variable][0]
                                    : past(variable, time);
            };
            const auto values = quantity.values(parameters, carried_on, {&then, 1}, integral_tolerance);
            change += weight * values[0][0] / (12 * step);
            size =
                std::abs(values[1][0]) * (std::abs(slopes[pivot.variable][0]) + scales.level * scales.rate);
        }
        leak = std::fmax(leak, std::abs(change) / size);
    }
    return leak;
}

std::optional<std::string> objection_to(const Equations& equations, NodeId excess, const Pivot& pivot,
                                        std::span<const double> parameters, const Resolver& resolver) {
    const auto leak = [&](const Equations& tested, std::span<const double> values) {
        return leak_of(tested, excess, pivot, values);
    };
    const auto violation = violation_of(leak, conserved, equations, parameters, resolver);
    if (!violation) return std::nullopt;
    const auto& [size, condition, culprit] = *violation;
    if (std::isnan(size))
        return "this quantity cannot be tested: it or the equations are undefined where the variables are "
               "alike and positive.";
    return fmt::format(
        "the equations do not conserve this quantity{}.{}",
        condition.empty() ? fmt::format(": its rate is {:.2g} of their terms", size) : condition, culprit);
}

}  // namespace

std::vector<NodeId> parse_excesses(Resolver& resolver) {
    std::vector<NodeId> excesses;
    for (const auto& [text, total_text] : resolver.names().definitions.conserve) {
        const Quantity quantity = resolver.parse(text, {"conserve"});
        const Quantity total = resolver.parse(total_text, {"conserve", text});
        if (!quantity.is_real() || !total.is_real() || !total.real.graph->dependence(total.real.id).none())
            resolver.mistakes().add({"conserve", text}, 0,
                                    "a quantity must be real, and its total a real constant.");
        excesses.push_back((quantity.real - total.real).id);
    }
    return excesses;
}

/// Each pivot is in no law that comes later, so the excesses decay in a triangular system.
void hold_totals(Equations& equations, std::vector<NodeId> excesses, std::span<const double> parameters,
                 Resolver& resolver) {
    if (excesses.empty()) return;
    equations.excesses = excesses;
    equations.held_rates = equations.rates;
    const auto refuse = [&](NodeId excess, const std::string& why) {
        const auto which = std::ranges::find(equations.excesses, excess) - equations.excesses.begin();
        resolver.mistakes().add({"conserve", resolver.names().definitions.conserve[which].name},
                                Mistake::in_name, why);
    };
    if (equations.has_algebraic())
        return refuse(
            excesses.front(),
            R"(totals cannot be held beside "algebraic" variables. Write the law itself as the algebraic equation of one variable.)");
    for (std::size_t failures = 0; !excesses.empty();) {
        const NodeId excess = excesses.back();
        excesses.pop_back();
        const auto pivot = pivot_of(equations, excess, excesses);
        if (!pivot) {
            if (failures++ == excesses.size())
                return refuse(excess,
                              "this quantity needs a variable that enters it linearly, and that the other "
                              "quantities lack. Combine them, or eliminate a variable by hand.");
            excesses.insert(excesses.begin(), excess);
            continue;
        }
        failures = 0;
        if (const auto objection = objection_to(equations, excess, *pivot, parameters, resolver))
            refuse(excess, *objection);
        // No round multiple, which a root of the model might be too.
        const double decay = std::sqrt(2.1 + static_cast<double>(equations.decays.size())) *
                             scales_of(equations, excess, parameters).rate;
        equations.decays.push_back(decay);
        NodeId& rate = equations.held_rates[pivot->variable];
        rate = (equations.graph.expr(rate) - decay / pivot->factor * equations.graph.expr(excess)).id;
    }
}

std::vector<std::string> missed_totals(const Model& model, const SolutionInTime& solution, double time) {
    const Equations& equations = model.equations();
    if (equations.excesses.empty()) return {};
    const Observer observer(equations, equations.excesses);
    const auto excesses = observer.values(model.parameter_values(), solution, {&time, 1}, missed / 100);
    const auto at_zero =
        observer.at_rest(model.parameter_values(), std::vector(model.variables().size(), 0.0));
    std::vector<std::string> said;
    for (std::size_t k = 0; const auto& [quantity, text] : equations.names->definitions.conserve) {
        const double total = model.constant(text);
        const double excess = excesses[k][0];
        const double size = std::fmax(std::abs(total), std::abs(at_zero[k++]));
        if (size > 0 && std::abs(excess) > missed * size)
            said.push_back(
                fmt::format(R"(The run has {} = {:.8g} from its history, where "conserve" asks for {:.8g}.)",
                            quantity, total + excess, total));
    }
    return said;
}

}  // namespace tarry
