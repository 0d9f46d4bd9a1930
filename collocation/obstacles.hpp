// The kinds of equation that have orbits, but not all that is built on orbits.
#pragma once

#include <tarry/core/model/field.hpp>

#include <optional>
#include <string>

namespace tarry {

enum class BeyondOrbits { normal_forms, tori, connections };

/// What keeps them from being computed, in words that follow "not computed", such as "with neutral terms".
/// Switches, and angles that go round, show only in the `field` of an orbit.
std::optional<std::string> obstacle_to(BeyondOrbits wanted, const Model& model, const Field* field = nullptr);

}  // namespace tarry
