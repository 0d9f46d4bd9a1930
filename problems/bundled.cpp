#include <tarry/problems/bundled.hpp>

namespace tarry {

std::vector<BundledProblem> bundled_problems() {
    return {
#include "bundled_problems.inc"
    };
}

}  // namespace tarry
