// A mesh that moves with the orbit.
//
// When a front, a corner or a switch is displaced by s, the orbit changes by -s u', which is linear only
// while s is less than the front's width. So a change v is split into a motion s of the mesh points, and a
// change w = v + s u' of the values that move with them. The motion is chosen to make w smooth.
#pragma once

#include <tarry/collocation/images.hpp>
#include <tarry/core/algebra/sparse_lu.hpp>

namespace tarry {

class MeshMotion {
public:
    /// `flow` has the slope in scaled time at each node (row) of each channel, of which the first have
    /// `ranges`.
    MeshMotion(const Mesh& mesh, const ConstVectorView& values, Matrix flow, const Vector& ranges,
               double tolerance, std::vector<Image> images);

    /// The change of the values and then of the widths that amounts to `change` on the fixed mesh.
    /// The point of each image moves as its switch does, and further by its entry in `lags`.
    [[nodiscard]] Vector split(const ConstVectorView& change, const std::vector<double>& lags = {}) const;
    [[nodiscard]] const std::vector<Image>& images() const { return images_; }
    /// The row whose product with a change is that of `row` with its split.
    [[nodiscard]] Vector pulled_back(const ConstVectorView& row) const;

private:
    /// The number of the shift that moves a mesh point. The two ends of a switch share one.
    [[nodiscard]] int shift_at(int point) const { return shifts_[mesh_.wrapped(point)]; }
    /// Where a node of an interval stands among the values of a channel.
    [[nodiscard]] int index_of(int interval, int node) const;
    /// Adds `weight` times the square of the sum of `factors` times w at the nodes of an interval.
    void add_square(int interval, int variable, const PerNode<double>& factors, double weight);

    void fit_shape(int interval, const Matrix& values, const Vector& ranges, double floor);

    Mesh mesh_;
    Matrix flow_;
    int variables_;
    std::vector<Image> images_;  ///< those that have points
    std::vector<int> shifts_;
    /// The normal equations are `normal_` s + `coupling_` v = 0.
    Sparse<double> normal_;
    SparseLu<double> factors_;
    /// For each end of an interval: its coupling with each node of each variable (row), for each interval.
    std::array<Matrix, 2> coupling_;
};

}  // namespace tarry
