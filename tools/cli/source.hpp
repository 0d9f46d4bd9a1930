// Finding the spec that the command line names.
#pragma once

#include "commands.hpp"
#include <tarry/problems/spec.hpp>

namespace tarry::cli {

/// A file wins over a bundled problem of the same name.
Spec load_spec(const Source& source);

}  // namespace tarry::cli
