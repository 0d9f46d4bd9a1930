// Continuous piecewise polynomials with several components. Part of the public API.
#pragma once

#include <span>
#include <vector>

namespace tarry {

/// On each interval of the mesh a component is given by its values at the degree + 1 Gauss-Lobatto points.
/// Neighbouring intervals share the node between them.
class PiecewisePolynomial {
public:
    static constexpr int max_degree = 10;

    PiecewisePolynomial() = default;
    /// `values` holds one component after another, each with intervals * degree + 1 nodes.
    /// Throws std::invalid_argument if the sizes disagree or the mesh does not rise.
    PiecewisePolynomial(std::vector<double> mesh, int degree, std::vector<double> values);

    [[nodiscard]] const std::vector<double>& mesh() const { return mesh_; }
    [[nodiscard]] int degree() const { return degree_; }
    [[nodiscard]] int intervals() const { return static_cast<int>(mesh_.size()) - 1; }
    [[nodiscard]] int nodes() const { return intervals() * degree_ + 1; }
    [[nodiscard]] int components() const { return static_cast<int>(values_.size()) / nodes(); }
    /// The component's values at the nodes.
    [[nodiscard]] std::span<const double> values(int component) const;

    /// The component at `x`, which lies within the mesh.
    [[nodiscard]] double operator()(int component, double x) const;

private:
    std::vector<double> mesh_{0, 1};
    int degree_ = 1;
    std::vector<double> values_;
};

}  // namespace tarry
