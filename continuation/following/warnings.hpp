// What a user should be told about results that are computed but deserve a second look.
#pragma once

#include <tarry/continuation/options.hpp>

#include <string>
#include <vector>

namespace tarry {

/// As a warning names it.
std::string limit_on_points(const Options& options);

/// Whole sentences: at most one of each kind, or one for each point of codimension two.
std::vector<std::string> warnings_about(const Branch& branch, const Options& options);

}  // namespace tarry
