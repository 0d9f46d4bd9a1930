#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/model/kernels/gamma_terms.hpp>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace tarry {
namespace {

constexpr int greatest_power = 100;
constexpr std::size_t most_terms = 1000;

using Terms = std::vector<GammaTerm>;

class Expander {
public:
    Expander(Expr lag, const ValueForGood& value_for_good)
        : graph_(*lag.graph),
          lag_(lag),
          zero_(graph_.constant(0)),
          one_(graph_.constant(1)),
          value_for_good_(value_for_good) {}

    std::optional<Terms> run(NodeId top) {
        for (const NodeId id : graph_.reachable({&top, 1}, [&](NodeId each) { return varies(each); })) {
            const Node node = graph_[id];
            if (const auto signal = signal_of(node)) {
                signals_[id] = *signal;
                terms_[id] = {{one_, 0, zero_, *signal}};
            } else if (auto terms = expanded(node); terms && terms->size() <= most_terms) {
                terms_[id] = std::move(*terms);
            }
        }
        return terms_of(top);
    }

private:
    [[nodiscard]] bool varies(NodeId id) const {
        return id >= 0 && graph_.dependence(id).on_bound(graph_[lag_.id].index);
    }

    [[nodiscard]] std::optional<Terms> terms_of(NodeId id) const {
        if (!varies(id)) return Terms{{graph_.expr(id), 0, zero_, one_}};
        return terms_.contains(id) ? std::optional(terms_.at(id)) : std::nullopt;
    }

    /// The value and the slope of a node that is linear in the lag.
    [[nodiscard]] std::optional<std::pair<Expr, Expr>> as_line(NodeId id) const {
        const auto terms = terms_of(id);
        if (!terms) return std::nullopt;
        std::pair line{zero_, zero_};
        for (const auto& [coefficient, power, rate, signal] : *terms) {
            if (power > 1 || rate.id != zero_.id || signal.id != one_.id) return std::nullopt;
            (power == 0 ? line.first : line.second) = coefficient;
        }
        return line;
    }

    /// If the node is some quantity at the time t - lag: that quantity.
    std::optional<Expr> signal_of(Node node) {
        if (node.op == Op::at) {
            const auto line = as_line(node.args[0]);
            if (!line || !graph_.is_constant(line->second.id, -1)) return std::nullopt;
            const Expr read = at(node.index, line->first, node.order);
            const Dependence time = graph_.dependence(line->first.id);
            return !time.state && time.bound.empty() && is_autonomous(graph_, read.id) ? std::optional(read)
                                                                                       : std::nullopt;
        }
        if (node.op == Op::bound || node.op == Op::integral || node.op == Op::root) return std::nullopt;
        for (NodeId& arg : node.args) {
            if (arg < 0 || graph_.dependence(arg).none()) continue;
            if (!signals_.contains(arg)) return std::nullopt;
            arg = signals_.at(arg).id;
        }
        return graph_.add(node);
    }

    std::optional<Terms> expanded(const Node& node) {
        if (node.op == Op::bound) return Terms{{one_, 1, zero_, one_}};
        if (node.op == Op::function)
            return functions()[node.index].name == "exp" ? exponential(node.args[0]) : std::nullopt;
        const auto a = terms_of(node.args[0]);
        const auto b = node.args[1] < 0 ? Terms() : terms_of(node.args[1]);
        if (!a || !b) return std::nullopt;
        const Terms minus{{-one_, 0, zero_, one_}};
        switch (node.op) {
            case Op::negate: return product(minus, *a);
            case Op::add: return sum(*a, *b);
            case Op::subtract: return sum(*a, product(minus, *b).value_or(Terms()));
            case Op::multiply: return product(*a, *b);
            case Op::divide:
                if (b->size() != 1 || b->front().power != 0) return std::nullopt;
                return product(
                    *a, {{one_ / b->front().coefficient, 0, -b->front().rate, one_ / b->front().signal}});
            case Op::power: return whole_power(*a, graph_.expr(node.args[1]));
            default: return std::nullopt;
        }
    }

    std::optional<Terms> exponential(NodeId exponent) {
        const auto line = as_line(exponent);
        if (!line || !graph_.dependence(line->second.id).none()) return std::nullopt;
        return Terms{{call("exp", line->first), 0, -line->second, one_}};
    }

    std::optional<Terms> whole_power(const Terms& base, Expr exponent) {
        const auto value = graph_.dependence(exponent.id).none() ? value_for_good_(exponent) : std::nullopt;
        if (!value || *value < 0 || *value > greatest_power || *value != std::round(*value))
            return std::nullopt;
        std::optional result = Terms{{one_, 0, zero_, one_}};
        for (int k = 0; k < *value && result; ++k) result = product(*result, base);
        return result;
    }

    [[nodiscard]] Terms sum(Terms all, const Terms& more) const {
        for (const GammaTerm& term : more) {
            const auto alike = std::ranges::find_if(all, [&](const GammaTerm& other) {
                return other.power == term.power && other.rate.id == term.rate.id &&
                       other.signal.id == term.signal.id;
            });
            if (alike == all.end()) {
                all.push_back(term);
            } else {
                alike->coefficient = without_time(alike->coefficient + term.coefficient);
            }
        }
        std::erase_if(all, [&](const GammaTerm& term) { return term.coefficient.id == zero_.id; });
        return all;
    }

    std::optional<Terms> product(const Terms& first, const Terms& second) {
        if (first.size() * second.size() > most_terms) return std::nullopt;
        Terms all;
        for (const GammaTerm& a : first) {
            for (const GammaTerm& b : second) {
                if (a.power + b.power > greatest_power) return std::nullopt;
                all.push_back(
                    {a.coefficient * b.coefficient, a.power + b.power, a.rate + b.rate, a.signal * b.signal});
            }
        }
        return sum({}, all);
    }

    Graph& graph_;
    Expr lag_, zero_, one_;
    const ValueForGood& value_for_good_;
    std::unordered_map<NodeId, Terms> terms_;
    std::unordered_map<NodeId, Expr> signals_;
};

}  // namespace

std::optional<std::vector<GammaTerm>> gamma_terms(Expr body, Expr lag, const ValueForGood& value_for_good) {
    return Expander(lag, value_for_good).run(body.id);
}

}  // namespace tarry
