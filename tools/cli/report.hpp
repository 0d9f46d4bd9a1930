// A step's result in words and a table.
#pragma once

#include "terminal.hpp"
#include <tarry/problems/results.hpp>

namespace tarry::cli {

/// For a step that has branches. Parameters are shown where they differ from those of `model`.
Lines report_on(const StepResult& step, const Model& model);

}  // namespace tarry::cli
