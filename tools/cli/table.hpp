// Text in aligned columns.
#pragma once

#include "terminal.hpp"

namespace tarry::cli {

using Row = std::vector<std::string>;

/// Indented lines. The numbers in a column line up at their decimal points, and all else at the left.
Lines aligned(std::vector<Row> rows);

}  // namespace tarry::cli
