// Arithmetic in lanes, with the widest vectors that the machine has.
#pragma once

#include <tarry/core/algebra/wide.hpp>

#include <Eigen/Core>

namespace tarry::simulation {

/// Sets each lane to `value(lane)`, which must not read their other lanes. Eigen fixes the width of its
/// vectors for the whole program, while this loop takes that of the function around it.
template <class Lanes, class Value>
inline void fill_lanes(Lanes& lanes, Value value) {
#if defined(__GNUC__) && !defined(__clang__)
    double* const target = lanes.data();
#pragma GCC ivdep
#pragma GCC unroll 1
    for (int lane = 0; lane < Lanes::SizeAtCompileTime; ++lane) target[lane] = value(lane);
#else
    Lanes values;
    for (int lane = 0; lane < Lanes::SizeAtCompileTime; ++lane) values[lane] = value(lane);
    lanes = values;
#endif
}

/// As `value_at`, with `p(power)` for each coefficient.
template <class Number, class Coefficient>
[[gnu::always_inline]] inline Number estrin(Coefficient p, const Number& x) {
    const Number x2 = x * x;
    return p(0) + x * ((p(1) + x * p(2) + x2 * (p(3) + x * p(4))) +
                       x2 * x2 * (p(5) + x * p(6) + x2 * (p(7) + x * p(8))));
}

}  // namespace tarry::simulation
