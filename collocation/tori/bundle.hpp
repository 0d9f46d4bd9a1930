// Several solutions of the linearised equations along one solution on a torus, by collocation at Radau
// points. Those damp stiff modes, which Gauss points would leave with exponents near 0.
#pragma once

#include <tarry/collocation/tori/pace.hpp>
#include <tarry/core/algebra/sparse.hpp>

namespace tarry {

class Bundle {
public:
    /// Of the tangents and `count` normal solutions, or as many as there are. The field must outlive it.
    Bundle(const TorusField& field, const TorusSeries& series, std::vector<double> parameters, Vector units,
           const Pace& pace, int count);

    /// The number of tangents: one in a forced model, and otherwise two.
    [[nodiscard]] int tangents() const { return static_cast<int>(tangents_.size()); }
    [[nodiscard]] int normals() const { return static_cast<int>(values_.cols()) - tangents(); }
    /// The time of one leg.
    [[nodiscard]] double duration() const { return leg_steps_ * step_; }
    [[nodiscard]] double time() const { return now_; }
    /// The present histories (columns), which are orthonormal.
    [[nodiscard]] Matrix normal_histories() const;

    /// Goes one leg further. Gives the logarithm of the growth of each normal solution across the earlier
    /// ones, after those of the tangents against the exact ones, which show the error.
    Vector advance();

private:
    [[nodiscard]] Eigen::Index history_rows() const;
    /// Of a node, counted from the start of the history.
    [[nodiscard]] double time_of(int node) const;
    void take_step(int step, const FieldSamples& samples);
    [[nodiscard]] Vector exact_tangent(int which);
    Vector orthonormalise();

    const TorusField& field_;
    TorusSampler torus_;
    std::vector<TorusSampler> tangents_;
    std::vector<double> parameters_;
    Vector units_;
    int leg_steps_;
    double step_;
    int history_steps_;
    double now_ = 0;  ///< the end of the history
    /// For each node and then each channel (row), and each solution, in units.
    RowMatrix<double> values_;
};

}  // namespace tarry
