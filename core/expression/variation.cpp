#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/quotient.hpp>
#include <tarry/core/expression/variation.hpp>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <unordered_map>

namespace tarry {
namespace {

class Differentiator {
public:
    Differentiator(Graph& graph, const Sources& sources) : graph_(graph), sources_(sources) {}

    std::vector<Variation> run(std::span<const NodeId> outputs) {
        const auto order = graph_.reachable(outputs);
        std::unordered_map<NodeId, int> uses;
        for (const NodeId id : outputs) ++uses[id];
        for (const NodeId id : order) {
            for (const NodeId arg : graph_[id].args) ++uses[arg];
            if (graph_[id].op == Op::divide) keep_factors(graph_[id], uses);
        }
        for (const NodeId id : order) {
            known_[id] = of(id);
            // The partial sums of a long sum would otherwise take memory quadratic in its length.
            for (const NodeId arg : graph_[id].args) {
                if (--uses[arg] == 0) known_.erase(arg);
            }
        }
        std::vector<Variation> all;
        for (const NodeId id : outputs) all.push_back(known_[id]);
        return all;
    }

private:
    Variation of(NodeId id) {
        const Node node = graph_[id];
        if (node.op == Op::root) return of_root(id, node);
        if (node.op == Op::select) return of_select(node);
        if (node.op == Op::divide && !known_[node.args[1]].empty()) return of_quotient(id, node);
        if (node.op == Op::integral && !sources_.state) return of_integral(node);
        Variation sum;
        if (is_source(node)) sum[id] = graph_.constant(1).id;
        if (node.op == Op::hold || node.op == Op::less || node.op == Op::equal || node.op == Op::lookup)
            return sum;
        for (const int which : {0, 1}) {
            if (node.args[which] < 0 || known_[node.args[which]].empty()) continue;
            add_multiple(sum, partial(graph_.expr(id), node, which), node.args[which]);
        }
        return sum;
    }

    [[nodiscard]] bool is_source(const Node& node) const {
        const auto& free = sources_.parameters;
        return node.op == Op::bound || (node.op == Op::at && sources_.state) ||
               (node.op == Op::parameter && std::find(free.begin(), free.end(), node.index) != free.end());
    }

    /// The derivative of the node with respect to its argument number `which`.
    Expr partial(Expr value, const Node& node, int which) {
        const Expr a = graph_.expr(node.args[0]);
        const Expr b = graph_.expr(node.args[1]);
        const Expr zero = graph_.constant(0);
        const Expr one = graph_.constant(1);
        const bool first = which == 0;
        switch (node.op) {
            case Op::at: return at(node.index, a, node.order + 1);
            case Op::negate: return -one;
            case Op::add: return one;
            case Op::subtract: return first ? one : -one;
            case Op::multiply: return first ? b : a;
            case Op::divide: return one / b;  // of_quotient handles a denominator that varies
            case Op::power:
                // The choices give the limits at a = 0, where the formulas are 0 times infinity.
                return first ? select(equal(b, zero), zero, b * power(a, b - one))
                             : select(equal(a, zero), zero, value * call("log", a));
            case Op::atan2: return (first ? b : -a) / (a * a + b * b);
            case Op::function: return functions()[node.index].derivative(a, value);
            default: throw std::logic_error("an integral must be lowered before it is differentiated");
        }
    }

    /// The numerator is expanded only if it shares a factor with the denominator.
    [[nodiscard]] std::vector<Product> numerator_terms(NodeId numerator, const Expansion& below) const {
        const Expansion above(graph_, numerator);
        const auto is_shared = [&](const Product& term) { return above.has_factor_of(term); };
        if (std::any_of(below.terms.begin(), below.terms.end(), is_shared)) return above.terms;
        return {Product{1, {numerator}}};
    }

    /// of_quotient needs the variations of the factors, and of their arguments.
    void keep_factors(const Node& quotient, std::unordered_map<NodeId, int>& uses) const {
        const Expansion below(graph_, quotient.args[1]);
        for (const auto& terms : {below.terms, numerator_terms(quotient.args[0], below)}) {
            for (const Product& term : terms) {
                for (const NodeId factor : term.factors) {
                    ++uses[factor];
                    if (!is_steep(factor)) continue;
                    for (const NodeId arg : graph_[factor].args) ++uses[arg];
                }
            }
        }
    }

    /// Whether the node may come near overflow for arguments of ordinary size.
    [[nodiscard]] bool is_steep(NodeId id) const {
        constexpr double mild_exponent = 8;
        const Node& node = graph_[id];
        if (node.op != Op::power) return node.op == Op::function;
        const Node& exponent = graph_[node.args[1]];
        return exponent.op != Op::constant || std::abs(exponent.value) > mild_exponent;
    }

    /// Without factor number `omitted`, if there is one.
    Expr product_of(const Product& product, std::size_t omitted = -1) {
        Expr result = graph_.constant(product.sign);
        for (std::size_t i = 0; i < product.factors.size(); ++i) {
            if (i != omitted) result = result * graph_.expr(product.factors[i]);
        }
        return result;
    }

    /// With b = c + k h, the derivative of r h / b by h is (c / b) (r / b), and that by c is -(r h / b) / b.
    /// Each slope is divided by b before it meets another factor, which keeps the products within range.
    Variation of_quotient(NodeId id, const Node& node) {
        const Expr zero = graph_.constant(0);
        const Expr inverse = 1 / graph_.expr(node.args[1]);
        const Expansion below(graph_, node.args[1]);
        const bool may_overflow = std::ranges::any_of(below.terms, [&](const Product& term) {
            return std::ranges::any_of(term.factors, [&](NodeId factor) { return is_steep(factor); });
        });
        Variation sum;
        const auto add_factor = [&](Expr weight, const Product& term, std::size_t which) {
            const auto add = [&](Expr slope, NodeId of) {
                const Expr factor = weight * (product_of(term, which) * (inverse * slope));
                // 1 / (1 + exp(x)) is flat where exp(x) is infinite.
                add_multiple(sum, may_overflow ? select(equal(inverse, zero), zero, factor) : factor, of);
            };
            const NodeId factor = term.factors[which];
            if (known_[factor].empty()) return;
            if (!is_steep(factor)) return add(graph_.constant(1), factor);
            const Node inner = graph_[factor];
            for (const int arg : {0, 1}) {
                if (inner.args[arg] >= 0 && !known_[inner.args[arg]].empty())
                    add(partial(graph_.expr(factor), inner, arg), inner.args[arg]);
            }
        };
        const std::vector<Product> above = numerator_terms(node.args[0], below);
        for (const Product& top : above) {
            for (std::size_t i = 0; i < top.factors.size(); ++i) {
                const auto is_shared = [&](const Product& bottom) { return top.shares(i, bottom); };
                if (std::ranges::none_of(below.terms, is_shared)) {
                    add_factor(graph_.constant(1), top, i);
                    continue;
                }
                Expr rest = zero;
                for (const Product& bottom : below.terms) {
                    if (!is_shared(bottom)) rest = rest + product_of(bottom);
                }
                add_factor(rest * inverse, top, i);
            }
            const Expr value = above.size() == 1 ? graph_.expr(id) : product_of(top) * inverse;
            for (const Product& bottom : below.terms) {
                for (std::size_t i = 0; i < bottom.factors.size(); ++i) {
                    if (!bottom.shares(i, top)) add_factor(-value, bottom, i);
                }
            }
        }
        return sum;
    }

    /// Chooses between the coefficients, so that the side not taken may be undefined.
    Variation of_select(const Node& node) {
        const auto& then = known_[node.args[1]];
        const auto& otherwise = known_[node.args[2]];
        Variation chosen = then;
        chosen.insert(otherwise.begin(), otherwise.end());
        for (auto& [source, coefficient] : chosen) {
            const auto side = [&, key = source](const Variation& variation) {
                return variation.contains(key) ? graph_.expr(variation.at(key)) : graph_.constant(0);
            };
            coefficient = select(graph_.expr(node.args[0]), side(then), side(otherwise)).id;
        }
        return chosen;
    }

    /// Leibniz's rule.
    Variation of_integral(const Node& node) {
        const Expr variable = graph_.add({.op = Op::bound, .index = node.index});
        const std::array limits{graph_.expr(node.args[1]), graph_.expr(node.args[2])};
        Variation sum;
        for (const auto& [source, coefficient] : known_[node.args[0]]) {
            if (source == variable.id) continue;
            accumulate(sum, source, integral(graph_.expr(coefficient), variable, limits[0], limits[1]));
        }
        for (const int end : {0, 1}) {
            for (const auto& [source, coefficient] : known_[limits[end].id]) {
                const Expr body = substitute(graph_.expr(node.args[0]), variable, limits[end]);
                accumulate(sum, source, (end == 0 ? -body : body) * graph_.expr(coefficient));
            }
        }
        return sum;
    }

    /// dx = -dg / g_x, where g(x) = 0.
    Variation of_root(NodeId id, const Node& node) {
        const NodeId unknown = graph_.add({.op = Op::bound, .index = node.index}).id;
        std::vector<NodeId> parts{graph_.constant(0).id};
        for (const auto& [source, coefficient] : known_[node.args[0]]) {
            if (source == unknown) {
                parts.front() = coefficient;
            } else {
                parts.insert(parts.end(), {source, coefficient});
            }
        }
        parts = graph_.substitute(parts, unknown, id);
        const Expr factor = -1 / graph_.expr(parts.front());
        Variation sum;
        for (std::size_t i = 1; i < parts.size(); i += 2) {
            accumulate(sum, parts[i], factor * graph_.expr(parts[i + 1]));
        }
        return sum;
    }

    void add_multiple(Variation& sum, Expr factor, NodeId of) {
        for (const auto& [source, coefficient] : known_[of])
            accumulate(sum, source, factor * graph_.expr(coefficient));
    }

    void accumulate(Variation& sum, NodeId source, Expr term) {
        if (graph_.is_constant(term.id, 0)) return;
        const auto [place, is_new] = sum.try_emplace(source, term.id);
        if (!is_new) place->second = (graph_.expr(place->second) + term).id;
    }

    Graph& graph_;
    const Sources& sources_;
    std::unordered_map<NodeId, Variation> known_;
};

}  // namespace

std::vector<Variation> variations(Graph& graph, std::span<const NodeId> outputs, const Sources& sources) {
    return Differentiator(graph, sources).run(outputs);
}

Expr derivative(Expr of, Expr leaf) {
    Graph& graph = *of.graph;
    Sources sources;
    if (graph[leaf.id].op == Op::parameter) sources.parameters = {graph[leaf.id].index};
    const Variation variation = variations(graph, {&of.id, 1}, sources).front();
    return variation.contains(leaf.id) ? graph.expr(variation.at(leaf.id)) : graph.constant(0);
}

Expr time_derivative(Expr of) {
    const Expr now = of.graph->time();
    const Expr time = of.graph->new_bound("t");
    return substitute(derivative(delayed(of, time), time), time, now);
}

}  // namespace tarry
