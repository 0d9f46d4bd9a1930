// Branches and simulations as CSV tables.
#pragma once

#include <tarry/problems/folder.hpp>

namespace tarry::storage {

/// `branch` is an index into the step's branches.
std::string table_name(const StepResult& step, std::size_t branch);
File table_file(const StepResult& step, std::size_t branch, const Model& model);

/// These are for a step that has a simulation.
std::string series_name(const StepResult& step);
File series_file(const StepResult& step);
File section_file(const StepResult& step, const Section& section);

}  // namespace tarry::storage
