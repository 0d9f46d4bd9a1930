// The words of an expression.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace tarry {

/// A fault `offset` bytes into an expression.
struct SyntaxError : std::runtime_error {
    SyntaxError(std::size_t where, const std::string& message) : runtime_error(message), offset(where) {}
    std::size_t offset;
};

struct Token {
    enum class Kind { number, name, symbol, end };

    Kind kind = Kind::end;
    std::string text;
    std::size_t offset = 0;
    double value = 0;
};

/// The last token is the end. The minus signs, dots and spaces of typeset text count as their plain forms.
std::vector<Token> tokenise(std::string_view text);

}  // namespace tarry
