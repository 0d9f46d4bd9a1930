// The terms and factors of a quotient's two sides, from which it is differentiated without cancellation.
//
// The quotient rule gives the slope of h / (c + h) as the difference of two numbers that agree to c / h. It
// loses every digit where a Hill function saturates, unless the factor h is cancelled first.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <algorithm>
#include <vector>

namespace tarry {

struct Product {
    double sign = 1;
    std::vector<int> factors;

    /// Whether `other` also has factor number `which`. Repeated factors are paired in order.
    [[nodiscard]] bool shares(std::size_t which, const Product& other) const {
        const auto earlier = std::count(factors.begin(), factors.begin() + which, factors[which]);
        return std::count(other.factors.begin(), other.factors.end(), factors[which]) > earlier;
    }
};

/// A node as a sum of products. `Nodes` is a graph, or the instructions of a tape.
class Expansion {
public:
    template <class Nodes>
    Expansion(const Nodes& nodes, int id) {
        add_terms(nodes, id, 1, max_depth);
    }

    [[nodiscard]] bool has_factor_of(const Product& product) const {
        return std::any_of(terms.begin(), terms.end(), [&](const Product& term) {
            return std::find_first_of(term.factors.begin(), term.factors.end(), product.factors.begin(),
                                      product.factors.end()) != term.factors.end();
        });
    }

    std::vector<Product> terms;

private:
    /// A sum or product that is nested more deeply counts as one factor, which bounds the cost.
    static constexpr int max_depth = 4;

    template <class Nodes>
    void add_terms(const Nodes& nodes, int id, double sign, int depth) {
        const Node& node = nodes[id];
        if (depth > 0 && (node.op == Op::add || node.op == Op::subtract)) {
            add_terms(nodes, node.args[0], sign, depth - 1);
            add_terms(nodes, node.args[1], node.op == Op::add ? sign : -sign, depth - 1);
        } else {
            terms.push_back({sign, {}});
            add_factors(nodes, id, max_depth);
        }
    }

    template <class Nodes>
    void add_factors(const Nodes& nodes, int id, int depth) {
        const Node& node = nodes[id];
        if (node.op == Op::negate) {
            terms.back().sign *= -1;
            add_factors(nodes, node.args[0], depth);
        } else if (depth > 0 && node.op == Op::multiply) {
            add_factors(nodes, node.args[0], depth - 1);
            add_factors(nodes, node.args[1], depth - 1);
        } else {
            terms.back().factors.push_back(id);
        }
    }
};

}  // namespace tarry
