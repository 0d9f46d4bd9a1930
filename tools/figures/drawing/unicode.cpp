#include <tarry/tools/figures/drawing/unicode.hpp>

#include <algorithm>
#include <array>
#include <bit>

namespace tarry::drawing {
namespace {

constexpr char32_t replacement = U'\uFFFD';
/// The first character that needs two, three and four bytes.
constexpr std::array<char32_t, 3> first_of_length{0x80, 0x800, 0x10000};
constexpr int payload_bits = 6;
constexpr char32_t payload_mask = 0x3F;
constexpr char32_t continuation_mark = 0x80;

int encoded_length(char32_t character) {
    return 1 +
           static_cast<int>(std::ranges::upper_bound(first_of_length, character) - first_of_length.begin());
}

int leading_ones(char byte) {
    return std::countl_one(static_cast<unsigned char>(byte));
}

bool is_legal_in_xml(char32_t character) {
    const bool surrogate = 0xD800 <= character && character <= 0xDFFF;
    return !surrogate && character != 0xFFFE && character != 0xFFFF && character <= 0x10FFFF;
}

bool is_control(char32_t character) {
    return character < U' ' || (0x7F <= character && character < 0xA0);
}

/// Removes the first character from `bytes`.
char32_t take_character(std::string_view& bytes) {
    const int length = leading_ones(bytes.front());
    char32_t character = static_cast<unsigned char>(bytes.front()) & (0x7FU >> length);
    bytes.remove_prefix(1);
    if (length == 0) return character;
    if (length == 1 || length > 4) return replacement;
    for (int i = 1; i < length; ++i) {
        if (bytes.empty() || leading_ones(bytes.front()) != 1) return replacement;
        character = character << payload_bits | (static_cast<unsigned char>(bytes.front()) & payload_mask);
        bytes.remove_prefix(1);
    }
    return encoded_length(character) == length && is_legal_in_xml(character) ? character : replacement;
}

}  // namespace

std::u32string printable_characters(std::string_view bytes) {
    std::u32string characters;
    while (!bytes.empty()) {
        const char32_t character = take_character(bytes);
        characters += is_control(character) ? U' ' : character;
    }
    return characters;
}

std::string utf8(std::u32string_view characters) {
    std::string bytes;
    for (const char32_t character : characters) {
        const int length = encoded_length(character);
        const char32_t length_mark = length == 1 ? 0 : 0xFF00U >> length;
        int shift = payload_bits * (length - 1);
        bytes += static_cast<char>(length_mark | character >> shift);
        while (shift > 0) {
            shift -= payload_bits;
            bytes += static_cast<char>(continuation_mark | (character >> shift & payload_mask));
        }
    }
    return bytes;
}

}  // namespace tarry::drawing
