// What a model declares beside its formulas, in words.
#pragma once

#include <tarry/core/model/model.hpp>

namespace tarry {

/// Each index, list of constants, table, complex variable, conserved quantity, forcing and memory, with what
/// it is.
std::vector<Formula> declarations_of(const Model& model);

/// Such as "x, u[0] to u[9]". Memories are left out.
std::string names_in_short(const std::vector<std::string>& names);

}  // namespace tarry
