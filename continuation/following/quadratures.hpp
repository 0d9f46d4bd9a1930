// Chooses the quadratures that a model's integrals and thresholds need.
#pragma once

#include <tarry/continuation/problem.hpp>

#include <functional>
#include <vector>

namespace tarry {

/// Calls `compute` with finer rules for kernels until its points stand under a rule twice as fine, and with
/// the dummy delays that were asked for. The last call is the one that counts. Throws Failure if no
/// affordable rule will do.
void with_fit_quadratures(Problem problem, const std::function<std::vector<Point>(const Problem&)>& compute);

}  // namespace tarry
