// Finding a spec by its name.
#pragma once

#include <tarry/problems/spec.hpp>

namespace tarry::job {

/// A file wins over a bundled problem of the same name.
Spec find_spec(const std::string& name, const std::vector<NamedValue>& changes);

}  // namespace tarry::job
