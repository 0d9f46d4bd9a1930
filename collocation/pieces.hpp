// The period, cut into pieces over which no solution of the linearised equations grows by much.
//
// Rounding errors grow with the solutions, so one sweep over a very unstable orbit says nothing of the modes
// near the unit circle. A state here is the history at every cut, and a sweep carries each to the next cut.
#pragma once

#include <tarry/collocation/sweep.hpp>

#include <vector>

namespace tarry {

class Pieces {
public:
    /// Histories are in units of `scales`, one for each channel.
    Pieces(Sweep& sweep, const Vector& scales, double max_growth);

    [[nodiscard]] int count() const { return static_cast<int>(cuts_.size()); }
    [[nodiscard]] Eigen::Index size() const { return size_; }
    /// The history at one cut.
    template <class State>
    [[nodiscard]] auto part(State& state, int cut) const {
        return state.segment(cuts_[cut].offset, cuts_[cut].nodes * scales_.size());
    }

    /// Sweeps with the right side `right`, or zero if that is null. If `values` is not null, it gets the
    /// solution at the nodes.
    void carry(const ConstVectorView& in, VectorView out, const double* right = nullptr,
               double* values = nullptr);

    /// The state of a periodic function, given at each node (row) for each channel.
    Vector state_of(const Matrix& periodic);

private:
    struct Cut {
        int interval;
        int first;  ///< node of the history
        int nodes;
        Eigen::Index offset;
    };

    void cut_at(int interval);
    void take(int first, int count, double* history);

    Sweep& sweep_;
    const Mesh& mesh_;
    Vector scales_;
    Vector gained_;
    std::vector<Cut> cuts_;
    Eigen::Index size_ = 0;
};

}  // namespace tarry
