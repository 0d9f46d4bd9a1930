// Solves the linearised collocation equations forward in time from a given history.
//
// A delay equation is causal, so its matrix is block lower triangular, and the work is linear in the mesh.
#pragma once

#include <tarry/collocation/groups.hpp>
#include <tarry/collocation/linearised.hpp>
#include <tarry/core/algebra/sparse_lu.hpp>
#include <tarry/core/algebra/wide.hpp>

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
    /// A term that reads earlier intervals, with its columns in the linearised orbit.
    struct DelayedTerm {
        int row;      ///< its first in `local_`
        int channel;  ///< -1 if the term before reads the same values
        const double* coefficients;
        const int* first_nodes;
        const double* weights;
    };

    /// The equations of one group on an interval.
    struct Block {
        int channels;
        int size;
        std::ptrdiff_t local;    ///< where they begin in `local_`
        std::ptrdiff_t inverse;  ///< and in a column of `inverses_`
    };
    /// Where a channel stands among those.
    struct Seat {
        int block;
        int index;
    };

    void arrange_blocks();
    template <int Degree, class Add>
    void assemble(int interval, const Add& add) const;
    template <int Degree>
    TARRY_WIDE bool invert_blocks();
    template <int Degree>
    bool factor_blocks();
    void list_delayed_terms();

    template <int Degree>
    void add_past(int first, double* local) const;
    template <int Degree>
    TARRY_WIDE void run_scalar(int begin, int end, const double* right);
    template <int Degree>
    TARRY_WIDE void run_system(int begin, int end, const double* right);

    const LinearisedOrbit* orbit_ = nullptr;
    int earliest_ = 0;
    Matrix solution_;
    std::vector<DelayedTerm> delayed_;
    ChannelGroups groups_;
    std::vector<Block> blocks_;
    std::vector<Seat> seats_;
    Vector local_;  ///< for each block, the right side of one interval and then its first node
    /// Small blocks are kept as inverses, which are quicker to apply. The column of each interval holds the
    /// matrices that take `local_` to its further nodes.
    Matrix inverses_;
    /// A large one is kept as factors, beside what each first node adds to the right side.
    std::vector<SparseLu<double>> factors_;
    Lists<Sparse<double>::Entry> starts_;
    Sparse<double> block_;
};

}  // namespace tarry
