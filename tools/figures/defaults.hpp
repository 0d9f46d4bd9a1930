// The figures of a spec that does not say which it wants.
#pragma once

#include <tarry/problems/results.hpp>

#include <vector>

namespace tarry::drawing {

/// The diagrams first, and then the figures of each step. Their names are unique and safe as file names.
std::vector<PlotRequest> default_requests(const Results& results);

}  // namespace tarry::drawing
