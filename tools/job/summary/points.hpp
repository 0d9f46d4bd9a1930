// Points in tables.
#pragma once

#include "table.hpp"
#include <tarry/problems/results.hpp>

namespace tarry::job {

/// A table of the steady states and one of the orbits, each followed by what its points mean. Beside the
/// `varied` parameters, those are shown that differ from their values in `model`.
Lines tables_of(const std::vector<LabelledPoint>& points, const Lines& varied, const Model& model);

}  // namespace tarry::job
