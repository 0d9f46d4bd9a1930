#include <tarry/core/polynomial/basis.hpp>

#include <numeric>

namespace tarry {

const LobattoBasis& LobattoBasis::of_degree(int degree) {
    static const auto all = [] {
        std::vector<LobattoBasis> bases;
        for (int m = 1; m <= PiecewisePolynomial::max_degree; ++m) bases.push_back(LobattoBasis(m));
        return bases;
    }();
    return all.at(degree - 1);
}

LobattoBasis::LobattoBasis(int degree) : degree_(degree), rule_(gauss_lobatto(degree + 1)) {
    for (int j = 0; j <= degree; ++j) {
        scales_[j] = 1;
        for (int k = 0; k <= degree; ++k) {
            if (k != j) scales_[j] /= node(j) - node(k);
        }
    }
    for (int k = 0; k <= degree; ++k) {
        for (int j = 0; j <= degree; ++j) {
            if (j == k) continue;
            slopes_[k][j] = scales_[j] / scales_[k] / (node(k) - node(j));
            slopes_[k][k] -= slopes_[k][j];
        }
    }
}

double LobattoBasis::interpolate(const double* at_nodes, double x) const {
    PerNode<double> weights;
    values(x, weights);
    return std::inner_product(at_nodes, at_nodes + degree_ + 1, weights.begin(), 0.0);
}

PerNode<double> LobattoBasis::differentiate(const double* at_nodes) const {
    PerNode<double> slopes{};
    for (int k = 0; k <= degree_; ++k) {
        // Differences keep the digits of a small change to a large value.
        for (int j = 1; j <= degree_; ++j) slopes[k] += slopes_[k][j] * (at_nodes[j] - at_nodes[0]);
    }
    return slopes;
}

}  // namespace tarry
