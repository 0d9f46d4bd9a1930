// From the bytes of a file, as editors save them, to one kind of text.
#pragma once

#include <string>
#include <string_view>

namespace tarry::reading {

struct Decoded {
    std::string text;      ///< UTF-8, with "\n" at the ends of lines and no byte-order mark
    bool guessed = false;  ///< some bytes were not UTF-8, and were taken as Windows-1252
};

/// `bytes` is UTF-8, UTF-16 in either order, or Windows-1252.
Decoded decode(std::string_view bytes);

}  // namespace tarry::reading
