// Solves the linearised collocation equations forward in time from a given history.
//
// A delay equation is causal, so its matrix is block lower triangular, and the work is linear in the mesh.
#pragma once

#include <tarry/collocation/linearised.hpp>
#include <tarry/core/algebra/sparse_lu.hpp>

#include <vector>

namespace tarry {

class ForwardSolver {
public:
    /// Factors each interval's own block. False if one is singular, or with advances. `orbit` must outlive
    /// the solver.
    bool prepare(const LinearisedOrbit& orbit);

    [[nodiscard]] const LinearisedOrbit& orbit() const { return *orbit_; }
    /// The earliest node that is read, which is 0 or less.
    [[nodiscard]] int earliest() const { return earliest_; }

    /// The solution at `count` nodes from node `first`, with a column for each channel.
    auto nodes(int first, int count) { return solution_.middleRows(first - earliest_, count); }

    /// Computes the nodes of the intervals from `begin` to before `end`, from the nodes before them.
    /// `right` has the layout of the residual, and null stands for zero.
    void run(int begin, int end, const double* right = nullptr);

private:
    template <int Degree>
    void run(int begin, int end, const double* right);
    template <class Add>
    void assemble(int interval, const Add& add) const;

    const LinearisedOrbit* orbit_ = nullptr;
    int earliest_ = 0;
    Matrix solution_;
    Vector local_;
    Sparse<double> block_;
    /// Small blocks are kept as inverses, which are quicker to apply, and large ones as factors.
    RowMatrix<double> inverses_;  ///< of the blocks, each transposed
    std::vector<SparseLu<double>> factors_;
};

}  // namespace tarry
