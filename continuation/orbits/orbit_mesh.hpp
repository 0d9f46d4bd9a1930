// How the mesh of an orbit follows its errors.
#pragma once

#include <tarry/collocation/collocation.hpp>
#include <tarry/continuation/options.hpp>

#include <optional>

namespace tarry {

/// Nothing if the present mesh, with these errors on its intervals, will do. `round` counts the changes
/// already made for this orbit. Throws LimitReached.
std::optional<Mesh> better_mesh(const Collocation& collocation, const Vector& errors, const Options& options,
                                int round);

}  // namespace tarry
