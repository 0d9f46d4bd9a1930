// The distance between JSON as people write it and JSON as it is defined.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace tarry::reading {

/// `text` without comments, trailing commas, code fences, or the spaces and minus signs of typeset pages.
/// Everything else keeps its place.
std::string to_strict_json(std::string text);

/// Where a JSON parser gave up.
struct Stumble {
    enum class After { opening, key, value };

    std::string_view before;  ///< the text up to the token that was refused
    std::string_view rest;    ///< the text from there on
    After after = After::opening;
    char closer = 0;  ///< the bracket that would close what is open, or 0
};

/// The likely cause, and the way out.
std::string explain(const Stumble& stumble);

}  // namespace tarry::reading
