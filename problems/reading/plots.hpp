// The figures that a spec asks for.
#pragma once

#include <tarry/problems/reading/references.hpp>

namespace tarry::reading {

/// Gives nothing if the spec has no "plots".
std::optional<std::vector<PlotRequest>> read_plots(const Reader& reader, const Node& root,
                                                   const Drafts& drafts);

}  // namespace tarry::reading
