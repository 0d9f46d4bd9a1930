// The ways to write the left-hand side of an equation, a definition or a start.
#pragma once

#include <tarry/core/expression/tokens.hpp>

#include <optional>
#include <string>
#include <vector>

namespace tarry {

/// Such as x, x'', dx/dt, u[k], V[k](x, y) or real(E).
struct Key {
    enum class Part { whole, real, imag };

    std::string name;
    std::vector<std::vector<Token>> subscripts;  ///< each is a whole expression
    int primes = 0;
    std::vector<std::string> arguments;
    Part part = Part::whole;
};

/// Nothing if the text is no key.
std::optional<Key> parse_key(const std::string& text);
/// The same where real(E) and imag(E) are parts of a variable, and not functions.
std::optional<Key> parse_variable_key(const std::string& text);

/// The key of an equation, with a prime if it shows no derivative.
std::string with_derivative(const std::string& key);

}  // namespace tarry
