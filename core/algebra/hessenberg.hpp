// The eigenvalues of an upper Hessenberg matrix, such as Arnoldi's iteration gives.
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <vector>

namespace tarry {

/// As `eigenvalues_without_balancing`, in a third of the time, since no Schur form is kept.
std::vector<Complex> hessenberg_eigenvalues(const Matrix& hessenberg);

}  // namespace tarry
