// Places within the range of a parameter. One that spans many decades is measured in its logarithm.
#pragma once

#include <tarry/continuation/options.hpp>

namespace tarry {

/// Whether it keeps its sign over four decades or more.
bool is_logarithmic(const Range& range);

/// These count from 0 at the low end to 1 at the high end.
double value_at_share(const Range& range, double share);
double share_of(const Range& range, double value);

/// What a change of the parameter near `value` is judged against: the width of the range, or in a logarithmic
/// one that of its logarithm times the value, if that is less.
double width_at(const Range& range, double value);

/// A box of variables, with any derivatives and memories that it lacks held at their values at its centre.
std::vector<Range> completed(const Model& model, std::vector<Range> box);

}  // namespace tarry
