#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/text.hpp>
#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/model/errors.hpp>
#include <tarry/core/model/explicit.hpp>
#include <tarry/core/model/kernels/cut_off.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <unordered_map>

namespace tarry {
namespace {

/// The share of a kernel's weight that is dropped.
constexpr double dropped = 1e-20;
/// Roots are known as far left as the dropped part, which exp(-lambda lag) magnifies, stays below this.
constexpr double dropped_at_abscissa = 1e-8;
/// A kernel is sampled at lags 2^(k / 4). At first k runs from minus this to this.
constexpr int widest_search = 240;
/// The cut-off is then followed over these k about the median, so from 1e-4 to 1e7 times that.
constexpr int first_sample = -54;
constexpr int last_sample = 94;
/// Over more median lags than this, neither roots nor orbits could be computed.
constexpr double longest_reach = 2000;
constexpr std::size_t most_kernels = 64;

double sampled_lag(int k) {
    return std::exp2(k / 4.0);
}

using Kernels = std::set<NodeId>;

/// Splits a body into the factors that say how each of its terms decays. Whatever the variables contribute
/// is taken to be bounded.
class Envelopes {
public:
    explicit Envelopes(Expr lag) : graph_(*lag.graph), lag_(lag), one_(graph_.constant(1)) {}

    std::optional<Kernels> run(NodeId top) {
        const auto is_mixed = [&](NodeId id) { return varies(id) && graph_.dependence(id).state; };
        for (const NodeId id : graph_.reachable({&top, 1}, is_mixed)) {
            if (auto kernels = combined(id); kernels && kernels->size() <= most_kernels)
                known_[id] = std::move(*kernels);
        }
        return of(top);
    }

private:
    [[nodiscard]] bool varies(NodeId id) const {
        return graph_.dependence(id).on_bound(graph_[lag_.id].index);
    }

    [[nodiscard]] std::optional<Kernels> of(NodeId id) const {
        if (!varies(id)) return graph_.is_constant(id, 0) ? Kernels() : Kernels{one_.id};
        if (graph_.dependence(id).state)
            return known_.contains(id) ? std::optional(known_.at(id)) : std::nullopt;
        const auto [a, b, c] = graph_[id].args;
        const Op op = graph_[id].op;
        if (op == Op::negate || ((op == Op::multiply || op == Op::divide) && !varies(b))) return of(a);
        return op == Op::multiply && !varies(a) ? of(b) : Kernels{id};
    }

    /// Whether the lag enters other than through the times at which variables are read.
    [[nodiscard]] bool shows_lag(NodeId top) const {
        const auto is_open = [&](NodeId id) {
            return graph_[id].op != Op::at && graph_[id].op != Op::integral && graph_[id].op != Op::root;
        };
        return std::ranges::count(graph_.reachable({&top, 1}, is_open), lag_.id) > 0;
    }

    std::optional<Kernels> combined(NodeId id) {
        const Node node = graph_[id];
        if (!shows_lag(id)) return Kernels{one_.id};
        const bool is_choice = node.op == Op::select;
        auto first = of(node.args[is_choice ? 1 : 0]);
        if (node.op == Op::negate || !first) return first;
        const NodeId other = node.args[is_choice ? 2 : 1];
        const auto second = other < 0 ? std::nullopt : of(other);
        if (!second) return std::nullopt;
        Kernels all;
        if (node.op == Op::multiply || (node.op == Op::divide && second->size() == 1)) {
            for (const NodeId a : *first) {
                for (const NodeId b : *second) all.insert(graph_.add({.op = node.op, .args = {a, b, -1}}).id);
            }
            return all;
        }
        if (!is_choice && node.op != Op::add && node.op != Op::subtract) return std::nullopt;
        const Expr condition = graph_.expr(node.args[0]);
        const Expr zero = graph_.constant(0);
        const bool is_window = is_choice && !graph_.dependence(condition.id).state;
        for (const NodeId a : *first) all.insert(is_window ? select(condition, graph_.expr(a), zero).id : a);
        for (const NodeId b : *second) all.insert(is_window ? select(condition, zero, graph_.expr(b)).id : b);
        return all;
    }

    Graph& graph_;
    Expr lag_, one_;
    std::unordered_map<NodeId, Kernels> known_;
};

/// The kernel's size against the lag, at t = 0.
class Sizes {
public:
    Sizes(Expr kernel, Expr lag, std::span<const double> parameters)
        : function_(
              *lag.graph,
              {magnitude_of(substitute(delayed(kernel, lag.graph->constant(0)), lag, lag.graph->time())).id},
              parameters) {}

    double operator()(double lag) const { return function_(lag).front(); }

    /// For each sample from the shortest lag on, the share of the weight that lies there and beyond.
    [[nodiscard]] std::vector<double> tails() const {
        std::vector<double> shares;
        for (int k = -widest_search; k <= widest_search; ++k)
            shares.push_back(sampled_lag(k) * (*this)(sampled_lag(k)));
        std::partial_sum(shares.rbegin(), shares.rend(), shares.rbegin());
        const double total = shares.front();
        for (double& share : shares) share /= total;
        return shares;
    }

    /// Whether the rate of decay is still falling far out.
    [[nodiscard]] bool is_subexponential(double length) const {
        const auto rate = [&](double lag) { return std::log((*this)(lag) / (*this)(2 * lag)) / lag; };
        return rate(2 * length) < 0.98 * rate(length) && std::isfinite(rate(length));
    }

private:
    Explicit function_;
};

}  // namespace

CutOff CutOffs::of(Expr body) {
    Graph& graph = *body.graph;
    const auto kernels = Envelopes(lag_).run(body.id);
    if (!kernels) {
        throw Failure(
            "over an infinite range, the integrand must be a kernel that does not depend on the variables, "
            "times a function of them. Or else give finite limits");
    }
    CutOff all{graph.constant(0), graph.constant(-std::numeric_limits<double>::max())};
    for (const NodeId id : *kernels) {
        // Within another integral, that one's variable stands where t does.
        Expr kernel = graph.expr(id);
        for (const int other : std::vector(graph.dependence(id).bound)) {
            if (other != graph[lag_.id].index)
                kernel = substitute(kernel, graph.add({.op = Op::bound, .index = other}), graph.time());
        }
        if (kernel.id != id && !is_autonomous(graph, kernel.id))
            throw Failure(
                "over an infinite range, the kernel cannot change with the variable of another integral");
        kernel = without_time(kernel);
        if (!known_.contains(kernel.id)) known_.emplace(kernel.id, of_kernel(kernel));
        const CutOff& one = known_.at(kernel.id);
        if (kernels->size() == 1) return one;
        all = {maximum(all.length, one.length), maximum(all.abscissa, one.abscissa),
               all.is_subexponential || one.is_subexponential};
    }
    return all;
}

CutOff CutOffs::of_kernel(Expr kernel) {
    Graph& graph = *kernel.graph;
    const Sizes sizes(kernel, lag_, parameters_);
    const std::vector<double> shares = sizes.tails();
    const auto last_above = [&](double share) {
        return static_cast<int>(std::ranges::count_if(shares, [&](double each) { return each > share; })) -
               1 - widest_search;
    };
    const int median = last_above(0.5);
    const std::string text = to_text(graph, kernel.id);
    if (!(shares.back() < 1e-3)) {
        throw Failure(fmt::format(
            "the kernel {} does not decay, so its integral over an infinite range has no value", text));
    }
    if (sampled_lag(last_above(dropped)) > longest_reach * sampled_lag(median)) {
        throw Failure(
            fmt::format("the kernel {} decays too slowly: it still counts at {:g} times its median lag. Give "
                        "finite limits",
                        text, longest_reach));
    }

    std::vector<Expr> tails{graph.constant(0)};
    for (int k = median + last_sample; k >= median + first_sample; --k)
        tails.push_back(tails.back() + sampled_lag(k) * magnitude_of(substitute(
                                                            kernel, lag_, graph.constant(sampled_lag(k)))));
    const Expr negligible = dropped * tails.back();
    Expr length = graph.constant(sampled_lag(median + first_sample));
    for (int k = median + first_sample; k <= median + last_sample; ++k) {
        const Expr tail = tails[1 + median + last_sample - k];
        length = length + (sampled_lag(k + 1) - sampled_lag(k)) * (tail / (tail + negligible));
    }
    return {length,
            select(less(tails[1], negligible), std::log(dropped / dropped_at_abscissa) / length,
                   graph.constant(0)),
            sizes.is_subexponential(sampled_lag(last_above(dropped)))};
}

}  // namespace tarry
