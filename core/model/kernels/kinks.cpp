#include <tarry/core/expression/evaluator.hpp>
#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/model/kernels/kinks.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

namespace tarry {
namespace {

/// A comparison of what has so many kinks itself is tried on each choice of their sides.
constexpr std::size_t most_inner_kinks = 4;
/// Those that move must be sorted anew for each value of the parameters.
constexpr std::size_t most_moving = 256;
constexpr int search_samples = 1024;
constexpr int bisections = 50;
/// Constant fractions closer than this are one.
constexpr double same_place = 1e-12;

class KinkFinder {
public:
    KinkFinder(Expr variable, Expr low, Expr high, std::span<const double> parameters)
        : graph_(*variable.graph), variable_(variable), low_(low), high_(high), parameters_(parameters) {}

    std::vector<Expr> run(NodeId body) {
        for (const NodeId id : comparisons_in(body)) {
            if (!add_lines(id) && graph_[id].op == Op::less) search(id);
        }
        return sorted();
    }

private:
    [[nodiscard]] std::vector<NodeId> varying(NodeId top) const {
        return graph_.reachable({&top, 1}, [&](NodeId id) { return varies(id); });
    }
    [[nodiscard]] bool varies(NodeId id) const {
        return graph_.dependence(id).on_bound(graph_[variable_.id].index);
    }

    /// A table's search for its piece counts as one.
    [[nodiscard]] std::vector<NodeId> comparisons_in(NodeId top) const {
        std::set<NodeId> reading;
        std::vector<NodeId> found;
        for (const NodeId id : varying(top)) {
            const auto reads = [&](NodeId arg) { return reading.contains(arg); };
            if (graph_[id].op == Op::at || std::ranges::any_of(graph_[id].args, reads)) {
                reading.insert(id);
            } else if (graph_[id].op == Op::less || graph_[id].finds_piece) {
                found.push_back(id);
            }
        }
        return found;
    }

    Expr gauge_of(NodeId comparison) {
        const auto [a, b, c] = graph_[comparison].args;
        return b < 0 ? graph_.expr(a) : graph_.expr(a) - graph_.expr(b);
    }

    [[nodiscard]] bool is_line(Expr gauge) const {
        return std::ranges::all_of(varying(gauge.id), [&](NodeId id) {
            const auto [a, b, c] = graph_[id].args;
            const Op op = graph_[id].op;
            if (op == Op::multiply || op == Op::divide)
                return !varies(b) || (op == Op::multiply && !varies(a));
            return op == Op::bound || op == Op::negate || op == Op::add || op == Op::subtract;
        });
    }

    void add(Expr fraction) {
        const Node& node = graph_[fraction.id];
        if (node.op != Op::constant) {
            moving_.insert(fraction.id);
        } else if (node.value > same_place && node.value < 1 - same_place) {
            constant_.push_back(node.value);
        }
    }

    void add_zeros(Expr line, std::span<const double> levels) {
        const Expr first = without_time(substitute(line, variable_, low_));
        const Expr fall =
            without_time(substitute(line, variable_, low_) - substitute(line, variable_, high_));
        const Expr zero = graph_.constant(0);
        for (const double level : levels) add(select(equal(fall, zero), zero, (-level + first) / fall));
    }

    /// For a gauge that is linear between its own kinks. A zero of the wrong line does no harm.
    bool add_lines(NodeId comparison) {
        const Expr gauge = gauge_of(comparison);
        const std::vector<NodeId> inner = comparisons_in(gauge.id);
        if (inner.size() > most_inner_kinks) return false;
        std::vector<Expr> lines;
        for (unsigned sides = 0; sides < 1U << inner.size(); ++sides) {
            // Nodes are rebuilt in rising order, so the comparisons come as they are listed.
            unsigned rest = sides;
            const auto on_side = [&](const Node& node) {
                return node.op == Op::less ? graph_.constant(std::exchange(rest, rest / 2) % 2)
                                           : graph_.add(node);
            };
            lines.push_back(graph_.expr(
                graph_.rewrite({&gauge.id, 1}, on_side, [&](NodeId id) { return varies(id); }).front()));
            if (!is_line(lines.back())) return false;
        }
        const Node node = graph_[comparison];
        const std::vector<double> levels =
            node.finds_piece ? graph_.step_functions[node.index]->breaks : std::vector{0.0};
        for (const Expr line : lines) {
            if (varies(line.id)) add_zeros(line, levels);
        }
        return true;
    }

    /// Any other is bracketed at the present parameters, and followed from there by Newton's method.
    void search(NodeId comparison) {
        const Expr fraction = graph_.new_bound("kink");
        const Expr gauge =
            without_time(substitute(gauge_of(comparison), variable_, low_ + fraction * (high_ - low_)));
        const Dependence dependence = graph_.dependence(gauge.id);
        if (dependence.time || dependence.state || dependence.bound.size() > 1) return;
        const NodeId in_time = substitute(gauge, fraction, graph_.time()).id;
        const Tape tape(graph_, {&in_time, 1});
        const bool moves = std::ranges::count(tape.instructions, Op::parameter, &Instruction::op) > 0;
        Evaluator<double> values(tape);
        values.bind(parameters_);
        const auto is_negative = [&](double place) {
            values.run(place);
            return values[0] < 0;
        };
        for (int k = 0; k < search_samples; ++k) {
            double before = 1.0 * k / search_samples;
            double after = (k + 1.0) / search_samples;
            const bool side = is_negative(before);
            if (side == is_negative(after)) continue;
            for (int step = 0; step < bisections; ++step) {
                const double middle = std::midpoint(before, after);
                (is_negative(middle) == side ? before : after) = middle;
            }
            const Expr found = graph_.constant(after);
            const Expr followed = root(gauge, fraction, found);
            add(moves ? select(magnitude_of(followed), followed, found) : found);
        }
    }

    std::vector<Expr> sorted() {
        std::ranges::sort(constant_);
        const auto repeats =
            std::ranges::unique(constant_, [](double a, double b) { return b - a < same_place; });
        constant_.erase(repeats.begin(), repeats.end());
        std::vector<Expr> all;
        for (const double fraction : constant_) all.push_back(graph_.constant(fraction));
        if (moving_.size() * (moving_.size() + all.size()) > most_moving * most_moving) return all;
        for (const NodeId id : moving_) {
            Expr rest = minimum(maximum(graph_.expr(id), graph_.constant(0)), graph_.constant(1));
            for (Expr& place : all) rest = maximum(std::exchange(place, minimum(place, rest)), rest);
            all.push_back(rest);
        }
        return all;
    }

    Graph& graph_;
    Expr variable_, low_, high_;
    std::span<const double> parameters_;
    std::vector<double> constant_;
    std::set<NodeId> moving_;
};

}  // namespace

std::vector<Expr> kinks_of(Expr body, Expr variable, Expr low, Expr high,
                           std::span<const double> parameters) {
    return KinkFinder(variable, low, high, parameters).run(body.id);
}

}  // namespace tarry
