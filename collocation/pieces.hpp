// The period, cut into pieces over which no solution of the linearised equations grows by much.
//
// Rounding errors grow with the solutions, so one forward solve over a very unstable orbit says nothing of
// the modes near the unit circle. A state here is the history at every cut, and each is carried to the next
// cut.
#pragma once

#include <tarry/collocation/forward_solver.hpp>
#include <tarry/collocation/twist.hpp>

#include <span>
#include <vector>

namespace tarry {

class Pieces {
public:
    /// Histories are in `units`, which are laid out as the values on the mesh are.
    /// If `cuts` lists the first interval of each piece, the growth is not looked at.
    Pieces(ForwardSolver& forward, const ConstVectorView& units, double max_growth,
           std::span<const int> cuts = {});

    [[nodiscard]] int count() const { return static_cast<int>(cuts_.size()); }
    [[nodiscard]] Eigen::Index size() const { return size_; }
    /// The first interval of a piece. For count() it is the number of intervals.
    [[nodiscard]] int first_interval(int piece) const {
        return piece < count() ? cuts_[piece].interval : mesh_.intervals();
    }
    [[nodiscard]] Eigen::Index history_size(int cut) const { return cuts_[cut].nodes * channels_; }
    /// The history at one cut.
    template <class State>
    [[nodiscard]] auto part(State& state, int cut) const {
        return state.segment(cuts_[cut].offset, history_size(cut));
    }

    /// Solves forward with the right side `right`, or zero if that is null. If `values` is not null, it gets
    /// the solution at the nodes.
    void carry(const ConstVectorView& in, VectorView out, const double* right = nullptr,
               double* values = nullptr);

    /// The history at the next cut, from one at this cut alone.
    [[nodiscard]] Vector carry_one(int cut, const Vector& in);
    /// The same, written to `out`, which may be `in`.
    void solve_from(int cut, const double* in, double* out, const double* right = nullptr);
    /// Takes the histories that `carry` has brought round to the first cut, one state after another, a period
    /// back.
    void wind_back(VectorView states, const Twist& twist) const;
    /// The state of a periodic function, given at each node (row) for each channel.
    [[nodiscard]] Vector state_of(const Matrix& periodic) const;

private:
    struct Cut {
        int interval;
        int first;  ///< node of the history
        int nodes;
        Eigen::Index offset;
    };

    void cut_at(int interval);
    void cut_where_solutions_grow(const Eigen::Map<const Matrix>& units, double max_growth);
    [[nodiscard]] Eigen::Map<Matrix> history(double* own, const Cut& cut) const;
    [[nodiscard]] Vector gathered(const Eigen::Ref<const Matrix>& periodic) const;
    void rescale(const Eigen::Ref<const Matrix>& values, const Cut& cut, double* out) const;

    ForwardSolver& forward_;
    const Mesh& mesh_;
    Eigen::Index variables_;
    Eigen::Index channels_;
    std::vector<Cut> cuts_;
    Eigen::Index size_ = 0;
    Vector units_;
    Vector inverse_units_;
    Vector gained_;
};

}  // namespace tarry
