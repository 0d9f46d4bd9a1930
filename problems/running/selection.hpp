// Which points of another step "from" and "near" name.
#pragma once

#include <tarry/problems/results.hpp>

#include <string>
#include <vector>

namespace tarry::running {

/// At least one point, each with the words by which messages call it. Throws Failure if there is none.
std::vector<LabelledPoint> select_points(const StepResult& source, const Step& step,
                                         std::vector<std::string>& warnings);

}  // namespace tarry::running
