// The problems that come with Tarry. Part of the public API.
#pragma once

#include <string>
#include <vector>

namespace tarry {

struct BundledProblem {
    std::string name;
    std::string text;  ///< the spec
};

/// In alphabetical order.
std::vector<BundledProblem> bundled_problems();

}  // namespace tarry
