// Objects whose keys are variables, or stand for several of them as "u[k]" does.
#pragma once

#include <tarry/problems/reading/reader.hpp>

namespace tarry::reading {

/// The entries as they are written, without those whose key names no variable.
std::vector<Formula> read_assignments(const Reader& reader, const Node* object, std::string_view example);

/// These give an item for each variable that the object names, and none if the model has mistakes.
std::vector<NamedValue> read_state(const Reader& reader, const Node* object);
/// The bounds of a complex variable hold for both its parts.
std::vector<Range> read_box(const Reader& reader, const Node* object,
                            Reader::Bounds bounds = Reader::Bounds::finite);

/// Notes the mistakes that the model has found in the object's entries.
void refuse_entries(const Reader& reader, const Node& object, const ModelError& error);

/// The names that `near` and `mark` take for steady states, or for orbits, beside the parameters.
Words observables_of(const Scope& scope, bool of_orbits);

}  // namespace tarry::reading
