// A JSON value that remembers where it was written.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace tarry::reading {

struct Node {
    enum class Type { word, number, string, list, object };  ///< a word is true, false or null

    Type type = Type::word;
    std::string key;   ///< an item of a list has the list's key, for messages
    std::string text;  ///< the content of a string, or a number or word as written
    double number = 0;
    std::vector<Node> children;  ///< in the order written
    std::size_t place = 0;       ///< in bytes from the start of the text
    std::size_t key_place = 0;
};

}  // namespace tarry::reading
