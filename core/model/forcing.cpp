#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/explicit.hpp>
#include <tarry/core/model/forcing.hpp>
#include <tarry/core/model/lowering.hpp>
#include <tarry/core/model/names/resolver.hpp>
#include <tarry/core/model/switches.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace tarry {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;
/// A common period is at most so many times the longest of its terms'.
constexpr int most_multiples = 24;
/// Values that differ by less than this part of the largest are the same.
constexpr double same_value = 1e-7;
constexpr int compared_times = 24;
/// The forcing is also compared so many periods later, for what begins late or fades slowly.
constexpr int far_periods = 10'000;
/// In periods, and above the rounding error of those times.
constexpr double rounding_shift = 1e-11;
constexpr int scanned_phases = 2048;
constexpr std::size_t most_jumps = 500;
/// Jumps within this part of the period are one.
constexpr double same_phase = 1e-9;

std::vector<NodeId> rates_and_delays(const Equations& equations) {
    std::vector<NodeId> all = equations.rates;
    all.insert(all.end(), equations.delays.begin(), equations.delays.end());
    return all;
}

using Factors = std::unordered_map<NodeId, NodeId>;

/// The factor of t in a sum, if it depends on the parameters alone. `known` has those of the earlier nodes,
/// and the bound variables in `times` move with t.
std::optional<Expr> factor_of_time(Graph& graph, NodeId id, const Factors& known,
                                   const std::set<int>& times) {
    const Node node = graph[id];
    const auto is_fixed = [&](int which) { return graph.dependence(node.args[which]).none(); };
    const auto is_still = [&](NodeId argument) {
        return argument < 0 || (known.contains(argument) && graph.is_constant(known.at(argument), 0));
    };
    if (node.op == Op::time || (node.op == Op::bound && times.contains(node.index))) return graph.constant(1);
    if (node.op == Op::at || node.op == Op::integral || std::ranges::all_of(node.args, is_still))
        return graph.constant(0);
    const auto rebuilt = [&](std::initializer_list<int> moving) -> std::optional<Expr> {
        Node same = node;
        for (const int which : moving) {
            if (!known.contains(node.args[which])) return std::nullopt;
            same.args[which] = known.at(node.args[which]);
        }
        return graph.add(same);
    };
    switch (node.op) {
        case Op::negate: return rebuilt({0});
        case Op::add:
        case Op::subtract: return rebuilt({0, 1});
        case Op::multiply:
            if (is_fixed(0)) return rebuilt({1});
            [[fallthrough]];
        case Op::divide: return is_fixed(1) ? rebuilt({0}) : std::nullopt;
        default: return std::nullopt;
    }
}

/// Those of the sines, cosines and remainders of t.
std::vector<NodeId> periods_of_terms(Graph& graph, const std::vector<NodeId>& roots) {
    const std::vector<NodeId> nodes = graph.reachable(roots);
    std::set<int> times;
    for (const NodeId id : nodes) {
        if (graph[id].op == Op::integral && !graph.dependence(graph[id].args[1]).none())
            times.insert(graph[id].index);
    }
    Factors factors;
    std::vector<NodeId> periods;
    for (const NodeId id : nodes) {
        if (const auto factor = factor_of_time(graph, id, factors, times)) factors[id] = factor->id;
        const Node node = graph[id];
        const std::string_view name = node.op == Op::function ? functions()[node.index].name : "";
        const bool is_wave = name == "sin" || name == "cos";
        const auto found = factors.find(is_wave ? node.args[0] : floored_by(graph, node).value_or(-1));
        if (found == factors.end() || graph.is_constant(found->second, 0)) continue;
        const Expr factor = graph.expr(found->second);
        periods.push_back(((is_wave ? two_pi : 1) / maximum(factor, -factor)).id);
    }
    return periods;
}

std::optional<Expr> common_period(Graph& graph, const std::vector<NodeId>& periods,
                                  std::span<const double> parameters) {
    if (periods.empty()) return std::nullopt;
    const std::vector<double> values = Explicit(graph, periods, parameters)(0);
    // A term in which t cancels has an infinite one.
    const auto longest = std::ranges::max_element(
        values, {}, [](double period) { return std::isfinite(period) ? period : 0; });
    for (int multiple = 1; multiple <= most_multiples; ++multiple) {
        const auto divides = [&](double period) {
            return std::abs(std::remainder(multiple * *longest / period, 1)) < 1e-10;
        };
        if (std::ranges::all_of(values, divides))
            return multiple * graph.expr(periods[longest - values.begin()]);
    }
    return std::nullopt;
}

/// The largest change from the first values to the second, relative to the largest of the first.
double relative_change(const std::vector<double>& first, const std::vector<double>& second) {
    double largest = 0;
    double change = 0;
    for (std::size_t k = 0; k < first.size(); ++k) {
        if (!std::isfinite(first[k])) continue;
        if (!std::isfinite(second[k])) return 1;
        largest = std::max(largest, std::abs(first[k]));
        change = std::max(change, std::abs(second[k] - first[k]));
    }
    return change > 0 ? change / largest : 0;
}

std::vector<double> times_within(double start, double period) {
    std::vector<double> times;
    for (int k = 1; k <= compared_times; ++k)
        times.push_back(start + std::fmod(k * std::numbers::phi, 1) * period);
    return times;
}

/// For each of the observer's nodes, its relative change within `period` when the solution begins later by
/// `shift`.
std::vector<double> changes_by_shift(const Observer& observer, const Model& model,
                                     const SolutionInTime& solution, double period, double shift) {
    const auto values_after = [&](double start) {
        const auto shifted = [&](int variable, double time) { return solution(variable, time - start); };
        return observer.values(model.parameter_values(), shifted, times_within(start, period),
                               same_value / 100);
    };
    std::vector<double> changes;
    std::ranges::transform(values_after(0), values_after(shift), std::back_inserter(changes),
                           relative_change);
    return changes;
}

/// Those on which the equations must repeat.
std::vector<SolutionInTime> trial_functions(const Observer& observer, const Model& model, double period) {
    std::vector<SolutionInTime> all;
    for (const double level : {0.6, -0.7, 30.0}) {
        all.emplace_back([=](int variable, double time) {
            return level * (1 + 0.3 * std::sin(5 * time / period + variable));
        });
    }
    if (model.equations().delays.empty()) return all;
    return observer.quick_trials(model.parameter_values(), all, times_within(0, period), period).functions;
}

Evaluator<double> evaluated_forcing(const Equations& equations, std::span<const double> parameters) {
    Evaluator<double> evaluator(equations.forcing);
    evaluator.bind(parameters);
    evaluator.run(0);
    return evaluator;
}

Mistake place_of(const Equations& equations, std::size_t index) {
    if (index < equations.rates.size()) {
        const std::size_t row = std::min(index, equations.equation_keys.size() - 1);
        return {equations.path_of_equation(row), 0, "the equation for " + equations.variables[index]};
    }
    index -= equations.rates.size();
    if (index < equations.delays.size())
        return {{"delays", equations.delay_keys[index]},
                Mistake::in_name,
                "the delay " + equations.named_delays[index]};
    const std::string& name = equations.outputs[index - equations.delays.size()];
    return {{"outputs", name}, 0, "the output " + name};
}

}  // namespace

void add_forcing_period(Equations& equations, std::span<const double> parameters, Resolver& resolver) {
    Graph& graph = equations.graph;
    const std::vector<NodeId> roots = rates_and_delays(equations);
    const bool is_forced = !std::ranges::all_of(roots, [&](NodeId id) { return is_autonomous(graph, id); });
    std::optional<Expr> period;
    if (const std::string& text = equations.names->definitions.forcing_period; !text.empty()) {
        const Quantity written = resolver.parse(text, {"forcing_period"});
        if (!resolver.mistakes().empty()) return;
        if (!is_forced)
            return resolver.mistakes().add({"forcing_period"}, 0,
                                           "no equation depends on time itself. Remove this key.");
        if (!written.is_real() || !graph.dependence(written.real.id).none())
            return resolver.mistakes().add({"forcing_period"}, 0,
                                           "the period must be real, and depend on the parameters alone.");
        period = written.real;
    } else if (is_forced) {
        period = common_period(graph, periods_of_terms(graph, roots), parameters);
    }
    if (!period) return;
    std::vector outputs{lower_by_gauss(graph, period->id, parameters)};
    for (int k = 0; k < std::ssize(parameters); ++k)
        outputs.push_back(derivative(graph.expr(outputs.front()), graph.parameter(k)).id);
    equations.forcing_period = outputs.front();
    equations.forcing = Tape(graph, outputs);
}

double forcing_period_at(const Equations& equations, std::span<const double> parameters) {
    return evaluated_forcing(equations, parameters)[0];
}

std::vector<double> forcing_period_slopes(const Model& model) {
    const Evaluator<double> evaluator = evaluated_forcing(model.equations(), model.parameter_values());
    std::vector<double> slopes(model.parameters().size());
    for (int k = 0; k < std::ssize(slopes); ++k) slopes[k] = evaluator[k + 1];
    return slopes;
}

int forcing_periods_in(double period, const Model& model) {
    const double forcing = model.forcing_period().value();
    const double count = std::round(period / forcing);
    if (count >= 1 && count <= most_forcing_periods && std::abs(period / forcing - count) < 1e-4 * count)
        return static_cast<int>(count);
    throw std::invalid_argument(
        fmt::format("the period {:.8g} is not 1 to {} times the forcing period {:.8g}", period,
                    most_forcing_periods, forcing));
}

std::optional<Mistake> lack_of_periodicity(const Model& model) {
    const Equations& equations = model.equations();
    const double period = model.forcing_period().value();
    if (!(period > 0) || !std::isfinite(period))
        return Mistake{{"forcing_period"},
                       0,
                       fmt::format("the forcing period is {:.8g}, and must be positive and finite", period)};
    std::vector<NodeId> all = rates_and_delays(equations);
    all.insert(all.end(), equations.output_values.begin(), equations.output_values.end());
    const Observer observer(equations, all);
    for (const SolutionInTime& solution : trial_functions(observer, model, period)) {
        for (const int periods : {1, far_periods}) {
            const std::vector<double> changes =
                changes_by_shift(observer, model, solution, period, periods * period);
            for (std::size_t k = 0; k < all.size(); ++k) {
                if (changes[k] <= same_value || is_autonomous(equations.graph, all[k])) continue;
                // On a trial function an implicit delay may have many roots, or none, and rounding then
                // decides.
                if (changes_by_shift(observer, model, solution, period, rounding_shift * period)[k] >
                    same_value)
                    continue;
                Mistake mistake = place_of(equations, k);
                mistake.message += fmt::format(" does not repeat after the forcing period {:.8g}", period);
                return mistake;
            }
        }
    }
    return std::nullopt;
}

double forcing_strength(const Model& model, const SolutionInTime& solution, double period) {
    const Observer observer(model.equations(), model.equations().rates);
    const double shift = model.forcing_period().value() / std::numbers::e;
    return std::ranges::max(changes_by_shift(observer, model, solution, period, shift));
}

std::vector<double> forcing_jumps(const Model& model) {
    const std::vector<NodeId> comparisons =
        switches_in_time(model.equations().graph, model.equations().rates);
    if (comparisons.empty()) return {};
    Graph graph = model.equations().graph;
    const Explicit function(graph, comparisons, model.parameter_values());
    const double period = model.forcing_period().value();
    Evaluator<double> evaluator = function.evaluated(0);
    std::vector<double> latest(comparisons.size());
    const auto sides = [&](double phase) -> const std::vector<double>& {
        evaluator.run(phase * period);
        for (int k = 0; k < std::ssize(latest); ++k) latest[k] = evaluator[k];
        return latest;
    };

    std::vector<double> jumps;
    // The scan begins a little before 0, where jumps are common. It goes on from just after each jump, and so
    // finds the end of a pulse however short that is.
    const double first = -1 / (std::numbers::pi * scanned_phases);
    double low = first;
    std::vector<double> before = sides(low);
    for (int step = 1; step <= scanned_phases; ++step) {
        const double end = first + static_cast<double>(step) / scanned_phases;
        while (low < end && sides(end) != before) {
            for (double high = end; high - low > 1e-15;) {
                const double middle = std::midpoint(low, high);
                (sides(middle) == before ? low : high) = middle;
            }
            jumps.push_back(std::abs(low) < same_phase ? 0 : low - std::floor(low));
            if (jumps.size() > most_jumps)
                throw Failure(fmt::format("the forcing jumps more than {} times in a period", most_jumps));
            before = sides(low += same_phase);
        }
        low = std::max(low, end);
    }
    std::ranges::sort(jumps);
    return jumps;
}

}  // namespace tarry
