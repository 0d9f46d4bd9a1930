// What kernels over an infinite past mean for a point's roots and multipliers.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/core/model/kernels/infinite_past.hpp>

namespace tarry {

/// Throws StepFailure if a kernel has ceased to decay.
Abscissas abscissas_at(const Model& model);

/// Drops the roots or multipliers that are not those of the equations as they are written.
void drop_beyond(const Abscissas& abscissas, Point& point);

/// Whether `essential` is above 0 by more than the error of an end that lies there. `time` is that of the
/// delays.
bool is_essentially_unstable(const Point& point, double time);

}  // namespace tarry
