// The least and the greatest value of a function on a torus.
#pragma once

#include <tarry/collocation/tori/grid.hpp>

#include <functional>

namespace tarry {

using FunctionOfAngles = std::function<double(double first, double second)>;

/// From its `samples` on a grid that resolves it. The best few of those are polished.
std::pair<double, double> extremes_on_torus(const FunctionOfAngles& function, const Matrix& samples);

}  // namespace tarry
