// Equations of the form b(t) = EXPR, which may read the present of b and of its like.
#pragma once

#include <tarry/core/model/equations.hpp>

#include <span>

namespace tarry {

class MistakeList;

/// Refuses algebraic equations that nowhere fix the present values of their variables, and so have an index
/// above one.
void check_index(const Equations& equations, std::span<const double> parameters, MistakeList& mistakes);

/// Such as "neutral terms", for a refusal. Nothing if the equations are retarded differential ones.
std::optional<std::string_view> unusual_terms_of(const Model& model);

}  // namespace tarry
