// A sweep's result in a few lines.
#pragma once

#include "table.hpp"
#include <tarry/problems/results.hpp>

namespace tarry::job {

/// The cells are grouped by what became of them.
Lines report_on_sweep(const StepResult& step);

}  // namespace tarry::job
