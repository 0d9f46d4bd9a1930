// Results as tables, figures and reports see them: with each output as one more variable.
#pragma once

#include <tarry/problems/results.hpp>

namespace tarry {

/// Whether the outputs get profiles and dense solutions too.
enum class Listing { numbers, curves };

/// The result is for showing alone: its model has no equations for the outputs, and no outputs.
Results with_outputs_listed(Results results, Listing what);

/// The variables that share a name, such as u[0] to u[9].
struct Family {
    std::string name;  ///< without subscripts: "u", "u'" or "abs(E)"
    std::vector<int> variables;
    std::vector<std::vector<int>> subscripts;  ///< of each; empty for a name that has none
};

/// In the order of their first members. Memories are left out.
std::vector<Family> families_among(const std::vector<std::string>& variables);

}  // namespace tarry
