// Bounds that come from matrices of absolute values. None depends on the units of the variables.
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <functional>
#include <vector>

namespace tarry {

/// Whether the spectral radius of diag(1 / diagonal) * sizes is below 1. If so, every matrix is regular
/// whose diagonal part is at least `diagonal` and whose remainder is at most `sizes`, in absolute value.
bool dominates(const Vector& diagonal, const Matrix& sizes);

/// A number at most a few percent above the least positive x for which `holds(x)`, sought from `guess`.
/// `holds` stays true as x grows. Gives infinity if it never holds, and at least `guess` / 1e6.
double least_that(const std::function<bool(double)>& holds, double guess);

/// At most a few percent too large, and positive.
double spectral_radius(const Matrix& sizes);

/// Scales s for which the rows and columns of diag(1 / s) * sizes * diag(s) have like norms.
Vector balancing_scales(const Matrix& sizes);

/// The strongly connected components: the diagonal blocks of the finest block triangular form.
std::vector<std::vector<int>> irreducible_blocks(const Matrix& sizes);

}  // namespace tarry
