// The bordered periodic system by sparse LU, which is slower than shooting but always gets there.
#pragma once

#include <tarry/collocation/periodic_solver.hpp>

namespace tarry {

/// False if the system is singular.
bool solve_directly(const BorderedSystem& system, const ConstVectorView& right, VectorView solution);

}  // namespace tarry
