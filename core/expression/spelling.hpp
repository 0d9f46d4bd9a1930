// Suggestions for misspelt names.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tarry {

/// ` Did you mean "gamma"?` with its leading space, or nothing when no known name is close to `word`.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& known);

}  // namespace tarry
