// The data within a model: lists and matrices of constants, and tables.
#pragma once

#include <tarry/problems/reading/reader.hpp>

namespace tarry::reading {

/// A list that has no regular shape ends the reading.
ConstantArray read_array(const Reader& reader, const Node& list);
/// After a mistake this gives a stand-in, so that the rest of the model can still be checked.
FunctionTable read_table(const Reader& reader, const Node& node);

}  // namespace tarry::reading
