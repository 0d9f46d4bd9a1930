// Text in aligned columns.
#pragma once

#include <string>
#include <vector>

namespace tarry::job {

using Lines = std::vector<std::string>;
using Row = std::vector<std::string>;

/// To the digits that tables show.
std::string number(double value);

void append(Lines& lines, const Lines& more);

/// An indented paragraph whose later lines hang.
Lines wrapped(const std::string& text);

/// Indented lines. The numbers in a column line up at their decimal points, and all else at the left.
Lines aligned(std::vector<Row> rows);

}  // namespace tarry::job
