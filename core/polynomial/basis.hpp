// The Lagrange polynomials of the Gauss-Lobatto nodes on [0, 1].
#pragma once

#include <tarry/core/polynomial/piecewise.hpp>
#include <tarry/core/quadrature/gauss.hpp>

#include <array>

namespace tarry {

/// One number for each node of an interval.
template <class Number>
using PerNode = std::array<Number, PiecewisePolynomial::max_degree + 1>;

class LobattoBasis {
public:
    static const LobattoBasis& of_degree(int degree);

    [[nodiscard]] int degree() const { return degree_; }
    [[nodiscard]] double node(int j) const { return rule_.nodes[j]; }
    [[nodiscard]] double weight(int j) const { return rule_.weights[j]; }
    /// The slope of polynomial `j` at node `k`.
    [[nodiscard]] double slope_at_node(int k, int j) const { return slopes_[k][j]; }

    /// Each polynomial's value at x, a double or a batch.
    template <class Number>
    void values(const Number& x, PerNode<Number>& out) const {
        Number product = x - node(0);
        for (int j = 1; j <= degree_; ++j) {
            out[j] = scales_[j] * product;
            product *= x - node(j);
        }
        product = x - node(degree_);
        for (int j = degree_ - 1; j > 0; --j) {
            out[j] *= product;
            product *= x - node(j);
        }
        out[0] = scales_[0] * product;
    }

    /// At x, the polynomial that has these values at the nodes.
    [[nodiscard]] double interpolate(const double* at_nodes, double x) const;
    /// The slope at each node of the polynomial that has these values there.
    [[nodiscard]] PerNode<double> differentiate(const double* at_nodes) const;

private:
    explicit LobattoBasis(int degree);

    int degree_;
    QuadratureRule rule_;
    PerNode<double> scales_{};
    PerNode<PerNode<double>> slopes_{};
};

}  // namespace tarry
