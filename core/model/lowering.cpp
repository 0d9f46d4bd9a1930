#include <tarry/core/expression/evaluator.hpp>
#include <tarry/core/expression/text.hpp>
#include <tarry/core/model/errors.hpp>
#include <tarry/core/model/kernels/by_parts.hpp>
#include <tarry/core/model/kernels/infinite_past.hpp>
#include <tarry/core/model/kernels/kinks.hpp>
#include <tarry/core/model/kernels/separable.hpp>
#include <tarry/core/model/lowering.hpp>
#include <tarry/core/quadrature/gauss.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace tarry {
namespace {

constexpr int nodes_per_panel = 16;
/// With so many panels, a part of each outer one crowds its nodes towards the end, by their fourth power. A
/// kernel such as sqrt(t - s) is smooth in that variable.
constexpr int crowding_panels = 8;
constexpr double crowded_part = 0.125;
/// An integral of parameters alone is computed once for many evaluations, and so can have a finer rule.
constexpr int finer_without_state = 8;
constexpr int most_panels_without_state = 1024;
constexpr double tolerance_without_state = 1e-10;
constexpr std::size_t max_integral_nodes = 2'000'000;

/// Between many kinks a panel has fewer nodes, but never fewer than this.
constexpr int least_nodes_per_panel = 4;
constexpr int graded_nodes_per_panel = 24;

/// The parts of an integral node.
struct Integral {
    Integral(Graph& graph, const Node& node)
        : body(graph.expr(node.args[0])),
          variable(graph.add({.op = Op::bound, .index = node.index})),
          low(graph.expr(node.args[1])),
          high(graph.expr(node.args[2])),
          cut_off(node.cut_off) {}

    [[nodiscard]] Expr body_at(Expr time) const { return substitute(body, variable, time); }
    [[nodiscard]] Integral with_kinks(std::span<const double> parameters) const {
        Integral split = *this;
        split.kinks = kinks_of(body, variable, low, high, parameters);
        return split;
    }

    /// `between` integrates from one kink to the next.
    template <class Between>
    [[nodiscard]] Expr sum_of_pieces(Between between) const {
        Expr sum = body.graph->constant(0);
        Expr from = low;
        for (const Expr fraction : kinks) {
            const Expr kink = low + fraction * (high - low);
            sum = sum + between(std::exchange(from, kink), kink);
        }
        return sum + between(from, high);
    }

    Expr body, variable, low, high;
    int cut_off;
    std::vector<Expr> kinks;
    std::optional<BodyByParts> by_parts;  ///< if it is needed
};

Expr by_gauss_between(const Integral& integral, Expr low, Expr high, const QuadratureRule& rule, int panels) {
    const Expr length = high - low;
    Expr sum = length.graph->constant(0);
    const auto add_panel = [&](Expr end, double from, double width, int power) {
        const auto time = [&](double share) { return end + share * length; };
        QuadratureRule own;
        for (std::size_t j = 0; j < rule.nodes.size(); ++j) {
            const double slope = width * std::pow(rule.nodes[j], power - 1);
            own.nodes.push_back(std::pow(rule.nodes[j], power));
            own.weights.push_back(rule.weights[j] * power * std::abs(slope));
            if (!integral.by_parts)
                sum = sum + own.weights.back() * integral.body_at(time(from + slope * rule.nodes[j]));
        }
        if (integral.by_parts) sum = sum + integral.by_parts->on_panel(time(from), time(from + width), own);
    };
    const double width = 1.0 / panels;
    const int outer = panels >= crowding_panels ? 1 : 0;
    for (int panel = outer; panel < panels - outer; ++panel) add_panel(low, panel * width, width, 1);
    if (outer == 0) return length * sum;
    for (const auto& [end, inward] : {std::pair(low, width), {high, -width}}) {
        add_panel(end, 0, crowded_part * inward, 4);
        add_panel(end, crowded_part * inward, (1 - crowded_part) * inward, 1);
    }
    return length * sum;
}

/// A kernel that was cut off has its weight near the other end, where it may be singular too. So the panels
/// are even in the square root of the lag, and the first crowds its nodes further.
Expr by_graded_gauss(const Integral& integral, int panels) {
    const auto rule = gauss_legendre(graded_nodes_per_panel);
    const Expr length = integral.high - integral.low;
    Expr sum = length.graph->constant(0);
    const auto time = [&](double x) {
        const Expr lag = x * x * length;
        return integral.cut_off < 0 ? integral.high - lag : integral.low + lag;
    };
    for (int panel = 0; panel < panels; ++panel) {
        const double from = static_cast<double>(panel) / panels;
        const double to = (panel + 1.0) / panels;
        const int power = panel > 0 ? 1 : std::min(panels, 4);
        QuadratureRule own;
        for (std::size_t j = 0; j < rule.nodes.size(); ++j) {
            const double x = (panel + std::pow(rule.nodes[j], power)) / panels;
            const double slope = 2 * x * power * std::pow(rule.nodes[j], power - 1) / panels;
            own.nodes.push_back((x * x - from * from) / (to * to - from * from));
            own.weights.push_back(rule.weights[j] * slope);
            if (!integral.by_parts) sum = sum + own.weights.back() * integral.body_at(time(x));
        }
        if (integral.by_parts) sum = sum + integral.by_parts->on_panel(time(from), time(to), own);
    }
    return length * sum;
}

Expr by_gauss(const Integral& integral, int panels) {
    Graph& graph = *integral.body.graph;
    const auto varies = [&](NodeId id) {
        return graph.dependence(id).on_bound(graph[integral.variable.id].index);
    };
    const auto pieces = static_cast<int>(integral.kinks.size()) + 1;
    const int nodes = std::clamp(4 * nodes_per_panel / pieces, least_nodes_per_panel, nodes_per_panel);
    if (graph.reachable({&integral.body.id, 1}, varies).size() * panels * nodes * pieces > max_integral_nodes)
        throw Failure("an integral expands to more than two million operations. Nest fewer of them");
    if (integral.cut_off != 0 && pieces == 1) return by_graded_gauss(integral, panels);
    const auto rule = gauss_legendre(nodes);
    return integral.sum_of_pieces(
        [&](Expr low, Expr high) { return by_gauss_between(integral, low, high, rule, panels); });
}

/// For an integral that reads no channel: a rule that agrees with the next finer at these parameters and t =
/// 0.
Expr by_fitted_gauss(const Integral& integral, std::span<const double> parameters, int panels) {
    Graph& graph = *integral.body.graph;
    Integral size = integral;
    size.body = maximum(integral.body, -1 * integral.body);
    const Expr scale = by_gauss(size, panels);
    for (; panels <= most_panels_without_state; panels *= 2) {
        const std::array rules{by_gauss(integral, panels).id, by_gauss(integral, 2 * panels).id, scale.id};
        const Tape tape(graph, rules);
        Evaluator<double> values(tape);
        values.bind(parameters);
        values.run(0);
        // What is not a number is explained where it is used.
        if (!(std::abs(values[0] - values[1]) > tolerance_without_state * std::abs(values[2])))
            return graph.expr(rules[0]);
    }
    throw Failure("the integral of " + to_text(graph, integral.body.id) +
                  " does not converge. If that has a pole or a narrow peak, split the integral there");
}

/// The integral of the broken line through the speeds at the dummy delays. Beyond the last it goes on level,
/// so that a delay which is too long is found, and can be reported.
Expr by_dummy_delays(const Integral& integral, const DummyDelays& dummies) {
    Graph& graph = *integral.body.graph;
    const double spacing = dummies.longest / dummies.count;
    const auto speed = [&](int j) { return integral.body_at(integral.high - graph.constant(j * spacing)); };
    const Expr pieces = 1 / spacing * (integral.high - integral.low);
    const auto beyond = [&](int j) { return maximum(pieces - graph.constant(j), graph.constant(0)); };
    Expr sum = beyond(dummies.count) * speed(dummies.count);
    for (int j = 0; j < dummies.count; ++j) {
        const Expr part = minimum(beyond(j), graph.constant(1));
        sum = sum + part * (speed(j) + part * (0.5 * (speed(j + 1) - speed(j))));
    }
    return spacing * sum;
}

bool is_running(const Graph& graph, const Node& node) {
    const auto& body = graph.dependence(node.args[0]);
    return !body.time && body.bound.size() == (body.on_bound(node.index) ? 1U : 0U);
}

/// The channel that has this rate, which is added if it is new.
int accumulator_of(Expr rate, Lowered& lowered, std::size_t variables) {
    Graph& graph = lowered.graph;
    auto& rates = lowered.rates;
    const auto channel = static_cast<int>(
        std::find(rates.begin() + static_cast<std::ptrdiff_t>(variables), rates.end(), rate.id) -
        rates.begin());
    if (channel == static_cast<int>(rates.size())) {
        rates.push_back(rate.id);
        graph.channel_names.push_back("[integral of " + to_text(graph, rate.id) + "]");
    }
    return channel;
}

Expr by_accumulator(const Integral& integral, Lowered& lowered, std::size_t variables) {
    const Expr rate = integral.body_at(lowered.graph.time());
    if (lowered.graph.dependence(rate.id).none()) return rate * (integral.high - integral.low);
    const int channel = accumulator_of(rate, lowered, variables);
    return at(channel, integral.high) - at(channel, integral.low);
}

bool reads_algebraic(const Node& read, const Equations& equations) {
    return std::cmp_less(read.index, equations.algebraic.size()) && equations.algebraic[read.index];
}

/// An integral over the lag with no kernel is one over time in disguise.
std::optional<Expr> by_accumulator_in_lag(const Integral& integral, const Separated& parts, Lowered& lowered,
                                          std::size_t variables) {
    const Graph& graph = lowered.graph;
    if (!graph.is_constant(parts.kernel.id, 1) || !graph.is_constant(parts.slope.id, -1)) return std::nullopt;
    const int channel = accumulator_of(parts.drive, lowered, variables);
    const auto sum_at = [&](Expr lag) { return at(channel, substitute(parts.time, integral.variable, lag)); };
    return parts.factor * (sum_at(integral.low) - sum_at(integral.high));
}

Integral with_parts(Integral integral, const Equations& equations, Lowered& lowered) {
    if (!equations.is_neutral && !equations.has_algebraic()) return integral;
    BodyByParts body(integral.body, integral.variable, [&](const Node& read) -> std::optional<int> {
        if (read.order > 0) return read.index;
        if (!reads_algebraic(read, equations)) return std::nullopt;
        return accumulator_of(at(read.index, lowered.graph.time()), lowered, equations.rates.size());
    });
    if (body.is_needed()) integral.by_parts = std::move(body);
    return integral;
}

/// The whole drive gets an accumulator, so that the rule is linear in what it reads. That costs far less.
Expr by_gauss_over_drive(Integral integral, const Separated& parts, const Equations& equations, int panels,
                         Lowered& lowered) {
    integral.body =
        parts.kernel * at(accumulator_of(parts.drive, lowered, equations.rates.size()), parts.time, 1);
    return parts.factor * by_gauss(with_parts(integral, equations, lowered), panels);
}

}  // namespace

Lowered lower(const Equations& equations, std::span<const double> parameters, const Lowering& how) {
    static_cast<void>(abscissas_of(equations, parameters));
    const auto& rates =
        how.holds_totals && !equations.held_rates.empty() ? equations.held_rates : equations.rates;
    Lowered lowered{equations.graph, rates};
    Graph& graph = lowered.graph;
    const std::size_t variables = equations.rates.size();
    const auto held = [&](Expr value) {
        return how.frozen && graph.dependence(value.id).bound.empty() ? hold(value) : value;
    };
    const auto rule = [&](const Node& node) {
        if (node.op == Op::root) return held(graph.add(node));
        if (node.op != Op::integral) return graph.add(node);
        Integral integral(graph, node);
        if (graph.dependence(graph.add(node).id).none()) {
            lowered.has_kernels = true;
            return by_fitted_gauss(integral.with_kinks(parameters), parameters,
                                   finer_without_state * how.kernel_panels);
        }
        if (node.threshold) {
            if (how.dummy_delays) return by_dummy_delays(integral, *how.dummy_delays);
        } else {
            integral.low = held(integral.low);
            integral.high = held(integral.high);
        }
        if (is_running(graph, node)) return by_accumulator(integral, lowered, variables);
        const auto parts = separated(integral.body, integral.variable,
                                     [&](const Node& read) { return reads_algebraic(read, equations); });
        if (const auto sum =
                parts ? by_accumulator_in_lag(integral, *parts, lowered, variables) : std::nullopt)
            return *sum;
        lowered.has_kernels = true;
        integral = integral.with_kinks(parameters);
        if (!how.keep_kernels) {
            return parts ? by_gauss_over_drive(integral, *parts, equations, how.kernel_panels, lowered)
                         : by_gauss(with_parts(integral, equations, lowered), how.kernel_panels);
        }
        return integral.sum_of_pieces([&](Expr low, Expr high) {
            return tarry::integral(integral.body, integral.variable, low, high);
        });
    };

    std::vector<NodeId> all = rates;
    all.insert(all.end(), equations.delays.begin(), equations.delays.end());
    all.insert(all.end(), equations.speeds.begin(), equations.speeds.end());
    all = graph.rewrite(all, rule);
    const auto delays = all.begin() + static_cast<std::ptrdiff_t>(variables);
    const auto speeds = delays + static_cast<std::ptrdiff_t>(equations.delays.size());
    std::copy(all.begin(), delays, lowered.rates.begin());
    lowered.delays.assign(delays, speeds);
    lowered.speeds.assign(speeds, all.end());
    return lowered;
}

NodeId lower_by_gauss(Graph& graph, NodeId id, std::span<const double> parameters) {
    const int panels = finer_without_state * Lowering().kernel_panels;
    const auto rule = [&](const Node& node) {
        const Expr whole = graph.add(node);
        if (node.op != Op::integral) return whole;
        const bool is_inner = !graph.dependence(whole.id).bound.empty();
        const Integral integral = Integral(graph, node).with_kinks(parameters);
        return is_inner ? by_gauss(integral, panels) : by_fitted_gauss(integral, parameters, panels);
    };
    return graph.rewrite({&id, 1}, rule).front();
}

}  // namespace tarry
