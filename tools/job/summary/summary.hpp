// A step's result in words and a table.
#pragma once

#include "table.hpp"
#include <tarry/problems/results.hpp>

namespace tarry::job {

/// Such as "1 point" or "2 points".
std::string counted(std::size_t count, std::string_view one, std::string_view many);

/// Empty for a step that has nothing to show. Parameters are shown where they differ from those of `model`.
Lines report_on(const StepResult& step, const Model& model);

}  // namespace tarry::job
