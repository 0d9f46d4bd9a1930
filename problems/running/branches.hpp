// Running a step that gives branches.
#pragma once

#include <tarry/problems/running/workers.hpp>

namespace tarry::running {

/// Fills in `result`. `source` is the result of the step that `step` starts from, or null. Throws Failure if
/// no start gives a branch.
void find_branches(const Model& model, const Step& step, const StepResult* source, const Watcher& watcher,
                   const Workers& workers, StepResult& result);

}  // namespace tarry::running
