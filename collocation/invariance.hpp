// What an orbit at a branch point has that the crossing branch has not: a symmetry, or a variable that stays
// put.
#pragma once

#include <tarry/collocation/mesh.hpp>

#include <optional>

namespace tarry {

/// Changes of the orbit that keep it have: `variable`, a part 1 / `order` of the period later, is `factor`
/// times `source`.
struct Invariance {
    int variable = 0;
    int source = 0;
    int order = 1;
    double factor = 0;

    /// Of those that the orbit has, the one that the `mode` breaks most. Both have a column for each
    /// variable, of such `sizes`.
    static std::optional<Invariance> broken_by(const Matrix& mode, const Matrix& orbit, const Vector& sizes,
                                               const Mesh& mesh);

    /// The row whose product with a change is 0 if that keeps the invariance, and is not for the mode.
    [[nodiscard]] Matrix row_against(const Matrix& mode, const Mesh& mesh) const;
};

}  // namespace tarry
