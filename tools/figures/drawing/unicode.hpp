// UTF-8, made safe for XML.
#pragma once

#include <string>
#include <string_view>

namespace tarry::drawing {

/// The characters in `bytes`. What is not UTF-8 or not legal in XML becomes U+FFFD, and control characters
/// become spaces.
std::u32string printable_characters(std::string_view bytes);

std::string utf8(std::u32string_view characters);

}  // namespace tarry::drawing
