#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/text.hpp>
#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/model/explicit.hpp>
#include <tarry/core/model/frames/frame.hpp>
#include <tarry/core/model/kernels/cut_off.hpp>
#include <tarry/core/model/kernels/gamma_terms.hpp>
#include <tarry/core/model/kernels/infinite_past.hpp>
#include <tarry/core/model/lowering.hpp>
#include <tarry/core/model/names/members.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace tarry {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// 1 for a limit such as inf or t + inf, -1 for -inf or t - inf, and otherwise 0.
int sign_of_infinity(const Graph& graph, NodeId limit) {
    const auto [a, b, c] = graph[limit].args;
    const Op op = graph[limit].op;
    if (op == Op::negate) return -sign_of_infinity(graph, a);
    if (op == Op::add || op == Op::subtract) return (op == Op::add ? 1 : -1) * sign_of_infinity(graph, b);
    return graph.is_constant(limit, infinity) ? 1 : 0;
}

bool is_infinite(const Graph& graph, const Node& node) {
    return node.op == Op::integral &&
           (sign_of_infinity(graph, node.args[1]) != 0 || sign_of_infinity(graph, node.args[2]) != 0);
}

bool has_infinite_integral(const Graph& graph, std::span<const NodeId> roots) {
    return std::ranges::any_of(graph.reachable(roots),
                               [&](NodeId id) { return is_infinite(graph, graph[id]); });
}

/// The integral from `end` to infinity, forwards (1) or backwards (-1), with positive weights.
struct HalfLine {
    Expr body, variable, end;
    int direction;

    [[nodiscard]] Expr time_at(Expr lag) const { return direction > 0 ? end + lag : end - lag; }

    [[nodiscard]] Expr between(Expr of, Expr near, Expr far) const {
        Node node = (*of.graph)
            [(direction > 0 ? integral(of, variable, near, far) : integral(of, variable, far, near)).id];
        node.cut_off = static_cast<std::int8_t>(direction);
        return of.graph->add(node);
    }
};

class Replacer {
public:
    Replacer(Graph& graph, std::span<const double> parameters, Resolver& resolver)
        : graph_(graph),
          parameters_(parameters),
          resolver_(resolver),
          lag_(graph.new_bound("lag")),
          cut_offs_(lag_, parameters) {}

    /// With `equations`, chains are added to them and kernels are listed there.
    void replace(std::vector<NodeId>& roots, Equations* equations) {
        equations_ = equations;
        roots = graph_.rewrite(roots, [&](const Node& node) {
            return is_infinite(graph_, node) ? replaced(node) : graph_.add(node);
        });
    }

    /// The rates of the memories, and the abscissas of the kernels.
    std::vector<NodeId> rates, abscissas;

private:
    Expr replaced(const Node& node) {
        const Expr variable = graph_.add({.op = Op::bound, .index = node.index});
        const auto& places = resolver_.places();
        place_ = places.contains(variable.id) ? places.at(variable.id) : Mistake();
        const auto [body, low, high] = node.args;
        const int below = sign_of_infinity(graph_, low);
        const int above = sign_of_infinity(graph_, high);
        const Expr end = below != 0 && above != 0 ? graph_.constant(0) : graph_.expr(below != 0 ? high : low);
        const auto towards = [&](int direction) {
            return direction == 0 ? graph_.constant(0)
                                  : direction * of_half_line({graph_.expr(body), variable, end, direction});
        };
        try {
            return towards(above) - towards(below);
        } catch (const Failure& failure) {
            resolver_.mistakes().add(place_.path, place_.offset, failure.what() + std::string("."));
            return graph_.constant(1);
        }
    }

    Expr of_half_line(const HalfLine& line) {
        const Expr body = substitute(line.body, line.variable, line.time_at(lag_));
        const CutOff cut = cut_offs_.of(body);
        if (const auto sum = as_chains(body)) return *sum;
        note(line, cut.length);
        if (graph_.dependence(body.id).state) list(cut.abscissa, cut.is_subexponential);
        return line.between(line.body, line.end, line.time_at(cut.length));
    }

    std::optional<double> value_for_good(Expr value) {
        const auto& constants = resolver_.names().definitions.constants;
        for (const NodeId id : graph_.reachable({&value.id, 1})) {
            if (graph_[id].op == Op::parameter &&
                std::ranges::count(constants, graph_.parameter_names[graph_[id].index]) == 0)
                return std::nullopt;
        }
        taken_.push_back(value);
        return Explicit(graph_, {value.id}, parameters_)(0).front();
    }

    /// A memory of that would have to move too.
    [[nodiscard]] bool reads_what_moves(Expr body) const {
        return equations_->frame && std::ranges::any_of(graph_.reachable({&body.id, 1}), [&](NodeId id) {
                   return graph_[id].op == Op::at && equations_->frame->moves(graph_[id].index);
               });
    }

    std::optional<Expr> as_chains(Expr body) {
        if (equations_ == nullptr) return std::nullopt;
        taken_.clear();
        const auto terms = gamma_terms(body, lag_, [&](Expr value) { return value_for_good(value); });
        const auto decays = [&](const GammaTerm& term) {
            return Explicit(graph_, {term.rate.id}, parameters_)(0).front() > 0;
        };
        if (!terms || !std::ranges::all_of(*terms, decays) || reads_what_moves(body)) return std::nullopt;
        for (const Expr value : taken_) resolver_.fix(value);
        Expr sum = graph_.constant(0);
        for (const auto& [coefficient, exponent, rate, signal] : *terms) {
            const Expr weight =
                std::tgamma(exponent + 1) * (coefficient / power(rate, graph_.constant(exponent + 1)));
            sum = sum +
                  weight * (graph_.dependence(signal.id).state ? memory(signal, rate, exponent + 1) : signal);
            list(-rate, false);
        }
        return sum;
    }

    /// Each link of a chain relaxes to the one before it.
    Expr memory(Expr drive, Expr rate, int order) {
        std::vector<Expr>& chain = chains_[{drive.id, rate.id}];
        while (std::ssize(chain) < order) {
            const int link = static_cast<int>(chain.size()) + 1;
            const Expr own = at(static_cast<int>(equations_->variables.size()), graph_.time());
            if (std::ssize(equations_->variables) >= max_members)
                throw std::length_error(fmt::format("there are more than {} variables", max_members));
            rates.push_back((rate * ((chain.empty() ? drive : chain.back()) - own)).id);
            chain.push_back(own);
            equations_->memories.push_back({drive.id, weighted_past(drive, rate, link).id, link, rate.id});
            equations_->variables.push_back(fmt::format("[memory {}]", equations_->memories.size()));
        }
        return chain[order - 1];
    }

    Expr weighted_past(Expr drive, Expr rate, int order) {
        const Expr s = graph_.new_bound("s");
        const Expr x = rate * (graph_.time() - s);
        const Expr kernel = rate * call("exp", -std::lgamma(order) + ((order - 1) * call("log", x) - x));
        const HalfLine line{kernel * delayed(drive, s), s, graph_.time(), -1};
        // Less than 1e-20 of the kernel lies beyond.
        const Expr length = (40 + order + 10 * std::sqrt(order)) / rate;
        if (order == 1) note(line, length);
        return line.between(line.body, line.end, line.time_at(length));
    }

    void note(const HalfLine& line, Expr length) {
        const Expr size = magnitude_of(line.body);
        const Expr tail = line.between(size, line.time_at(length), line.time_at(1.25 * length)) /
                          line.between(size, line.end, line.time_at(length));
        const Dependence& dependence = graph_.dependence(tail.id);
        if (equations_ != nullptr && dependence.state && dependence.bound.empty())
            equations_->tails.push_back(tail.id);
    }

    void list(Expr abscissa, bool is_subexponential) {
        if (equations_ == nullptr || std::ranges::count(abscissas, abscissa.id) > 0) return;
        abscissas.push_back(abscissa.id);
        equations_->kernels.push_back({place_, is_subexponential});
    }

    Graph& graph_;
    std::span<const double> parameters_;
    Resolver& resolver_;
    Expr lag_;
    CutOffs cut_offs_;
    Equations* equations_ = nullptr;
    Mistake place_;
    std::vector<Expr> taken_;  ///< as constants, for the integral at hand
    std::map<std::pair<NodeId, NodeId>, std::vector<Expr>> chains_;  ///< by drive and rate
};

}  // namespace

void replace_infinite_integrals(Equations& equations, std::span<const double> parameters,
                                Resolver& resolver) {
    Graph& graph = equations.graph;
    const std::array lists{&equations.rates, &equations.delays, &equations.speeds, &equations.output_values};
    if (std::ranges::none_of(lists, [&](const auto* roots) { return has_infinite_integral(graph, *roots); }))
        return;
    Replacer replacer(graph, parameters, resolver);
    for (auto* roots : lists)
        replacer.replace(*roots, roots == &equations.output_values ? nullptr : &equations);
    equations.rates.insert(equations.rates.end(), replacer.rates.begin(), replacer.rates.end());
    graph.channel_names = equations.variables;
    for (NodeId& abscissa : replacer.abscissas) abscissa = lower_by_gauss(graph, abscissa, parameters);
    equations.abscissas = Tape(graph, replacer.abscissas);
}

Expr cut_off_infinite_integrals(Expr value, std::span<const double> parameters, Resolver& resolver) {
    std::vector roots{value.id};
    if (has_infinite_integral(*value.graph, roots))
        Replacer(*value.graph, parameters, resolver).replace(roots, nullptr);
    return value.graph->expr(roots.front());
}

Abscissas abscissas_of(const Equations& equations, std::span<const double> parameters) {
    Abscissas all{-infinity, -infinity};
    if (equations.kernels.empty()) return all;
    Evaluator<double> values(equations.abscissas);
    values.bind(parameters);
    values.run(0);
    for (int k = 0; const InfiniteKernel& kernel : equations.kernels) {
        const double abscissa = values[k++];
        if (!(abscissa < 0)) {
            Mistake mistake = kernel.place;
            mistake.message =
                fmt::format("the kernel in \"{}\" does not decay at these parameters", mistake.path.at(1));
            throw ModelError({mistake});
        }
        all = {std::max(all.known, abscissa),
               std::max(all.converges, kernel.is_subexponential ? 0 : abscissa)};
    }
    return all;
}

}  // namespace tarry
