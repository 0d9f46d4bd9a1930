// Many values worked on at once with vector instructions.
#pragma once

#include <tarry/core/numbers/scalar.hpp>

#include <Eigen/Core>

namespace tarry {

/// Wide enough that the tape's dispatch costs little beside the arithmetic.
constexpr int batch_width = 32;
using Batch = Eigen::Array<double, batch_width, 1>;

template <>
struct NumberTraits<Batch> {
    static constexpr int lanes = batch_width;
    static constexpr int order = 0;
    static Batch filled(double value) { return Batch::Constant(value); }
    static double lane(const Batch& number, int lane) { return number[lane]; }
    static void set_lane(Batch& number, int lane, double value) { number[lane] = value; }
};

Batch power(const Batch& base, const Batch& exponent);
Batch angle(const Batch& y, const Batch& x);
Batch less(const Batch& a, const Batch& b);
Batch equal(const Batch& a, const Batch& b);
Batch select(const Batch& condition, const Batch& then, const Batch& otherwise);

}  // namespace tarry
