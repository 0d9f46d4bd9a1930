// Sees a branch point ahead that ordinary steps would close in on, until rounding error led them astray.
//
// On the side branch of a pitchfork a root only touches 0. Beside a multiple branch point, terms of high
// order may be all that keeps a branch from the others.
#pragma once

#include <tarry/continuation/steady/steady_system.hpp>

namespace tarry {

struct BranchPointApproach {
    Vector x;
    int multiplicity;
    Vector tangent;     ///< of the branch there
    Vector onward;      ///< a step to the far side, as long as the way there
    double remoteness;  ///< as in Singularity
};

/// Within about a `step` from the solution x, which has so many `small_roots`.
std::optional<BranchPointApproach> approach_to_branch_point(SteadySystem& system, const Vector& x,
                                                            const Vector& tangent, int small_roots,
                                                            double step);

}  // namespace tarry
