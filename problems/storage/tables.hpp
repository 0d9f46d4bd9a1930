// A branch as a CSV table.
#pragma once

#include <tarry/problems/folder.hpp>

namespace tarry::storage {

/// `branch` is an index into the step's branches.
std::string table_name(const StepResult& step, std::size_t branch);
File table_file(const StepResult& step, std::size_t branch, const Model& model);

}  // namespace tarry::storage
