// Primes in expressions. One that is no variable becomes a read of a channel's derivative, which the
// channel's equation replaces once the whole expression is known. A read at another time stays, as a neutral
// term.
#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/names/resolver.hpp>

#include <fmt/format.h>

namespace tarry {
namespace {

/// Differentiating a node takes about as long as reading so many tokens.
constexpr std::size_t effort_per_derivative = 16;

std::optional<std::string> objection_to_derivative(const Channel& channel, int order, bool is_delayed) {
    const std::string name = channel.name();
    if (channel.member->is_algebraic()) {
        return fmt::format(
            "this takes the derivative of {}, which is algebraic and may jump. That raises the index above "
            "one. Give it a differential equation instead.",
            name);
    }
    if (!is_delayed || order == 1) return std::nullopt;
    return fmt::format(
        "this reads {0}{1} at another time, and its equation gives only {0}'. A neutral term may be of the "
        "equation's own order, and no higher.",
        name, std::string(order, '\''));
}

}  // namespace

Quantity Resolver::rate_of(const Quantity& quantity, std::size_t offset) {
    last_prime_ = {setting_->path, offset, ""};
    return quantity.mapped([&](Expr part) { return differentiated(part); });
}

Expr Resolver::differentiated(Expr value) {
    const auto as_variable = [&](Node node) {
        if (node.op != Op::at || node.index < 0 || node.index >= std::ssize(names_.channels))
            return graph_.add(node);
        for (; node.order > 0 && names_.channels[node.index].has_successor(); --node.order)
            node.index += names_.channels[node.index].symbol->parts();
        if (node.order > 0) primes_[node.index] = last_prime_;
        return graph_.add(node);
    };
    if (Node read = graph_[value.id]; read.op == Op::at && graph_[read.args[0]].op == Op::time) {
        ++read.order;
        return as_variable(read);
    }
    spend(effort_per_derivative * graph_.reachable({&value.id, 1}).size());
    const Expr rate = time_derivative(value);
    return graph_.expr(graph_.rewrite({&rate.id, 1}, as_variable).front());
}

Expr Resolver::without_derivatives(Expr value) {
    const auto by_equation = [&](const Node& node) {
        if (node.op != Op::at || node.order == 0 || !primes_.contains(node.index)) return graph_.add(node);
        const Mistake place = primes_.at(node.index);
        const bool is_delayed = graph_[node.args[0]].op != Op::time;
        if (const auto objection =
                objection_to_derivative(names_.channels[node.index], node.order, is_delayed)) {
            mistakes_.add(place.path, place.offset, *objection);
            return graph_.constant(1);
        }
        if (is_delayed) return graph_.add(node);
        return read_at({place.path},
                       [&] {
                           try {
                               Expr rate = rate_of(node.index);
                               last_prime_ = place;
                               for (int order = 1; order < node.order; ++order)
                                   rate = without_derivatives(differentiated(rate));
                               return rate;
                           } catch (const SyntaxError& error) {
                               throw SyntaxError(place.offset, error.what());
                           }
                       })
            .real;
    };
    spend(graph_.reachable({&value.id, 1}).size());
    return graph_.expr(graph_.rewrite({&value.id, 1}, by_equation).front());
}

Quantity Resolver::finished(const Quantity& value, const Path& path) {
    for (const NodeId id : strays_.empty() ? std::vector<NodeId>()
                                           : graph_.reachable(std::array{value.real.id, value.imag.id})) {
        if (graph_[id].op != Op::at || graph_[id].index >= 0) continue;
        const Mistake& stray = strays_[-1 - graph_[id].index];
        mistakes_.add(stray.path, stray.offset, stray.message);
    }
    if (primes_.empty()) return value;
    return read_at({path},
                   [&] { return value.mapped([&](Expr part) { return without_derivatives(part); }); });
}

}  // namespace tarry
