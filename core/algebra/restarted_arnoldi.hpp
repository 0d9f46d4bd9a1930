// Spectra's implicitly restarted Arnoldi iteration, for eigenvalues that a small Krylov space does not find.
#pragma once

#include <tarry/core/algebra/eigenpair.hpp>
#include <tarry/core/algebra/gmres.hpp>

#include <vector>

namespace tarry {

/// The `count` eigenpairs of largest modulus, each with a residual below `tolerance` times its modulus. Needs
/// count + 2 <= dimension <= start.size(). Gives none if any does not converge, or if the iteration breaks
/// down.
std::vector<Eigenpair> restarted_arnoldi(const Operator& apply, const Vector& start, Eigen::Index count,
                                         Eigen::Index dimension, double tolerance);

}  // namespace tarry
