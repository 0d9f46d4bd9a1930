// Orbits whose period grows without bound because two steady states are about to be born on them.
#pragma once

#include <tarry/continuation/problem.hpp>

#include <optional>

namespace tarry {

/// The slow passage of an orbit by a fold of steady states.
struct FoldPassage {
    Special special;  ///< for the end of the branch
    Model fold;       ///< with the parameters there
    double time = 0;  ///< that the fold's normal form gives for it
};

/// Nothing unless there is a fold near the orbit's slowest state, and on the side without steady states.
std::optional<FoldPassage> fold_passage_of(const Problem& problem, const Point& orbit);

}  // namespace tarry
