// Tells plain delay equations from the kinds that tori and the normal forms of orbits do not cover.
#pragma once

#include <tarry/core/model/model.hpp>

#include <optional>
#include <string>

namespace tarry {

/// What the model has beyond retarded equations in a fixed frame, such as "neutral terms". Those and
/// algebraic variables are the leading terms.
std::optional<std::string> beyond_retarded(const Model& model, bool allows_leading_terms = false);

}  // namespace tarry
