// The ways to write the left-hand side of an equation.
#pragma once

#include <string>

namespace tarry {

/// "x" for the keys x' and dx/dt. Any other key is returned as it is.
std::string variable_of(const std::string& key);

}  // namespace tarry
