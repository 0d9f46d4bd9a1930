#include <tarry/collocation/mesh.hpp>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

/// The zeros of P_n - theta P_(n-1) have the order of the Radau points, for which theta is 1. Just below that
/// the last stays inside its interval, and an error shrinks by (1 - theta) / (1 + theta) over each.
constexpr double radau_share = 0.98;

/// Each lies between a Gauss point and the next, or the end.
std::vector<double> leaning_nodes(int degree) {
    const auto is_positive = [&](double fraction) {
        const double x = 2 * fraction - 1;
        double lower = 1;
        double legendre = x;
        for (int k = 1; k < degree; ++k)
            lower = std::exchange(legendre, ((2 * k + 1) * x * legendre - k * lower) / (k + 1));
        return legendre > radau_share * lower;
    };
    std::vector<double> nodes = gauss_nodes(degree);
    for (int j = 0; j < degree; ++j) {
        double high = j + 1 < degree ? nodes[j + 1] : 1;
        for (int bisection = 0; bisection < 60; ++bisection) {
            const double middle = (nodes[j] + high) / 2;
            (is_positive(middle) == is_positive(high) ? high : nodes[j]) = middle;
        }
    }
    return nodes;
}

}  // namespace

const std::vector<double>& gauss_nodes(int degree) {
    static const auto all = [] {
        std::vector<std::vector<double>> nodes(1);
        for (int count = 1; count <= PiecewisePolynomial::max_degree; ++count)
            nodes.push_back(gauss_legendre(count).nodes);
        return nodes;
    }();
    return all[degree];
}

Mesh::Mesh(const std::vector<double>& points, int degree)
    : Mesh(points,
           to_eigen(points).tail(std::ssize(points) - 1) - to_eigen(points).head(std::ssize(points) - 1),
           degree) {}

Mesh Mesh::of_widths(Vector widths, int degree) {
    std::vector<double> points{0};
    for (const double width : widths) points.push_back(points.back() + width);
    points.back() = 1;
    return {std::move(points), std::move(widths), degree};
}

Mesh::Mesh(std::vector<double> points, Vector widths, int degree)
    : points_(std::move(points)),
      widths_(std::move(widths)),
      basis_(&LobattoBasis::of_degree(degree)),
      nodes_(size()),
      node_weights_(Vector::Zero(size())) {
    for (int i = 0, node = 0; i < intervals(); ++i) {
        node_weights_[(node + size() - 1) % size()] += width(i) * basis_->weight(0);
        for (int j = 0; j < degree; ++j, ++node) {
            nodes_[node] = points_[i] + width(i) * basis_->node(j + 1);
            node_weights_[node] += width(i) * basis_->weight(j + 1);
        }
    }
    collocate_at(gauss_nodes(degree));
}

void Mesh::lean() {
    static const auto all = [] {
        std::vector<std::vector<double>> nodes;
        for (int degree = 0; degree <= PiecewisePolynomial::max_degree; ++degree)
            nodes.push_back(leaning_nodes(degree));
        return nodes;
    }();
    collocate_at(all[degree()]);
}

void Mesh::collocate_at(const std::vector<double>& nodes) {
    const int degree = basis_->degree();
    collocation_nodes_ = &nodes;
    gauss_slopes_.assign(degree, {});
    for (int c = 0; c < degree; ++c) {
        PerNode<double> values;
        basis_->values(nodes[c], values);
        for (int j = 0; j <= degree; ++j) {
            for (int k = 0; k <= degree; ++k) gauss_slopes_[c][j] += values[k] * basis_->slope_at_node(k, j);
        }
    }
}

Mesh Mesh::uniform(int intervals, int degree) {
    return {to_std(Vector::LinSpaced(intervals + 1, 0, 1)), degree};
}

Vector Mesh::replaced_at_switches(Vector numbers, double value) const {
    for (int i = 0; i < intervals(); ++i) {
        if (is_switch(i)) numbers[i] = value;
    }
    return numbers;
}

int Mesh::search(double x) const {
    return static_cast<int>(std::upper_bound(points_.begin() + 1, points_.end() - 1, x) - points_.begin()) -
           1;
}

PiecewisePolynomial Mesh::polynomial(const ConstVectorView& values, int channels, int variables) const {
    std::vector<double> all;
    all.reserve(static_cast<std::size_t>(channels) * (size() + 1));
    for (Eigen::Index channel = 0; channel < channels; ++channel) {
        const auto own = values.segment(channel * size(), size());
        all.push_back(channel < variables ? own[size() - 1] : 0);
        all.insert(all.end(), own.data(), own.data() + size());
    }
    return {points_, degree(), std::move(all)};
}

Vector Mesh::sample(const PiecewisePolynomial& polynomial) const {
    Vector values(polynomial.components() * size());
    for (int channel = 0, next = 0; channel < polynomial.components(); ++channel) {
        for (const double x : nodes_) values[next++] = polynomial(channel, x);
    }
    return values;
}

}  // namespace tarry
