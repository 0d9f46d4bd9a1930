// Running one step.
#pragma once

#include <tarry/problems/run.hpp>

namespace tarry::running {

/// `source` is the result of the step that `step` starts from, or null. A failure is told in the result.
StepResult run_step(const Model& model, const Step& step, const StepResult* source, const Watcher& watcher);

}  // namespace tarry::running
