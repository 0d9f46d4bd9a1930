// What the fuzzers call. Any exception that leaves one of these is a finding.
#pragma once

#include <string_view>

namespace tarry::fuzz {

/// The lines of `input` are an equation, two definitions and the parts of two named delays.
void try_expression(std::string_view input);

void try_spec(std::string_view input);

/// `input` is an XPPAUT file.
void try_ode(std::string_view input);

}  // namespace tarry::fuzz
