// Recognises a curve that a symmetry lays on one which has been followed.
#pragma once

#include <tarry/continuation/following/follow.hpp>

namespace tarry {

/// Whether the `curve` passes an image of the start of another, in the parameters that they `vary`.
bool passes_mirror_image(const Traced& curve, const Start& start, const std::vector<Range>& vary);

}  // namespace tarry
