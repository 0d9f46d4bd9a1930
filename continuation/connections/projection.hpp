// The boundary conditions of a connecting orbit (Beyn 1990; Samaey, Engelborghs and Roose 2002).
//
// Its history is one saddle plus unstable modes, and its last segment has no part along the unstable modes of
// the next. The first condition leaves as many numbers free as the second has equations. So both are written
// as one equation for each value of the history, and that does not depend on how the modes are scaled.
#pragma once

#include <tarry/collocation/mesh.hpp>
#include <tarry/continuation/connections/saddle.hpp>

namespace tarry {

/// The stretch of time on which a connecting orbit is solved for.
struct Timeline {
    Mesh mesh;
    int opening = 0;      ///< the intervals before this hold the history, but the very first is never read
    double duration = 0;  ///< of the whole mesh

    [[nodiscard]] double time_at(int point) const { return duration * mesh.points()[point]; }
    [[nodiscard]] int history_nodes() const { return opening * mesh.degree(); }
};

/// Its vectors have the layout of the values on the mesh.
class Projection {
public:
    Projection() = default;
    /// `units` has the size of each value.
    Projection(const Timeline& timeline, const Saddle& from, const Saddle& to, const Vector& units);

    /// Given how the values differ from each saddle. It is zero beyond the history.
    [[nodiscard]] Vector residual(const Vector& from_start, const Vector& from_end) const;

    /// Columns that span the histories on the unstable modes.
    [[nodiscard]] const Matrix& histories() const { return histories_; }
    /// A change whose history is that of `right` plus any of those meets the linearised conditions with that
    /// right side, just if this is zero.
    [[nodiscard]] Vector miss(const ConstVectorView& change, const ConstVectorView& right) const;

private:
    Vector in_history_;  ///< 1 there, and 0 beyond
    Matrix histories_;
    /// Their products with a vector give its coordinates: along `histories_`, and along the modes at the end.
    Matrix duals_;
    Matrix tests_;
};

/// Zeroes the rows of the history, in which the boundary conditions stand.
Vector beyond_history(const ConstVectorView& values, const Timeline& timeline);

/// The values of a saddle on the mesh. Its accumulators grow from zero.
Vector at_rest(const Timeline& timeline, const Vector& levels, int variables);

}  // namespace tarry
