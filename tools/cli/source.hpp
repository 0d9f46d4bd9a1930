// Finding the spec that the command line names.
#pragma once

#include "commands.hpp"
#include <tarry/problems/spec.hpp>

namespace tarry::cli {

/// Reads a file, a bundled problem or standard input, and prints the spec's warnings.
Spec load_spec(const Source& source);

}  // namespace tarry::cli
