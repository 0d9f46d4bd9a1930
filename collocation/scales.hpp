// The sizes against which errors in an orbit are judged.
#pragma once

#include <tarry/collocation/collocation.hpp>

namespace tarry {

/// How much each channel varies; for an accumulator, how much its gain over one delay does. None is so
/// small that rounding error would exceed the tolerance in a variable of the typical size `sizes`.
Vector channel_ranges(const Collocation& collocation, const ConstVectorView& values, double period,
                      const Vector& sizes, double tolerance);

/// For each interval (row) and channel.
struct LocalScales {
    /// The channel's range, or less where it is a population that has nearly died out.
    Matrix values;
    /// Less again where the orbit creeps, as it does near a saddle, since an error shifts the rest of the
    /// orbit by the time that it takes to make up.
    Matrix errors;
};

/// One number for each interval and channel, repeated for each node of the interval.
Vector at_nodes(const Matrix& on_intervals, int degree);

LocalScales local_scales(const Collocation& collocation, const ConstVectorView& values, const Vector& ranges,
                         double tolerance);

}  // namespace tarry
