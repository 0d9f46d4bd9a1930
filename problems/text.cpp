#include <tarry/core/expression/spelling.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>

namespace tarry {
namespace {

bool is_control(std::string_view character) {
    return character < " " || character == "\x7f" || (character >= "\u0080" && character <= "\u009f");
}

/// These turn the direction of the text after them, which can make a message say something else.
bool is_override(std::string_view character) {
    return character.size() == 3 && character.starts_with("\xe2\x80") && character.substr(2) >= "\xaa" &&
           character.substr(2) <= "\xae";
}

}  // namespace

bool continues_character(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

std::size_t character_length(std::string_view text) {
    const auto length = static_cast<std::size_t>(std::countl_one(static_cast<unsigned char>(text.front())));
    if (length == 0) return 1;
    if (length == 1 || length > 4 || length > text.size()) return 0;
    const auto character = text.substr(0, length);
    if (!std::ranges::all_of(character.substr(1), continues_character)) return 0;
    const auto within = [&](std::string_view first, std::string_view last) {
        return character >= first && character <= last;
    };
    // The gaps are the overlong forms and the surrogates.
    const bool allowed = within("\u0080", "\u07ff") || within("\u0800", "\ud7ff") ||
                         within("\ue000", "\uffff") || within("\U00010000", "\U0010ffff");
    return allowed ? length : 0;
}

char32_t code_of(std::string_view character) {
    char32_t code = static_cast<unsigned char>(character.front());
    if (character.size() > 1) code &= 0x7FU >> character.size();
    for (const char byte : character.substr(1))
        code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
    return code;
}

void append_utf8(std::string& text, char32_t code) {
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    const unsigned tail = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
    text += static_cast<char>((0xFF80U >> tail) | (code >> (6 * tail)));
    for (unsigned left = tail; left-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * left)) & 0x3FU));
}

std::size_t character_count(std::string_view text) {
    return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, continues_character));
}

std::string printable(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const std::size_t length = character_length(text);
        const auto character = text.substr(0, std::max<std::size_t>(length, 1));
        if (length == 0 || is_control(character)) {
            shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(character.back()));
        } else if (is_override(character)) {
            shown += fmt::format("\\u20{:02x}", static_cast<unsigned char>(character.back()) - 0x80);
        } else {
            shown += character;
        }
        text.remove_prefix(character.size());
    }
    return shown;
}

std::string_view trimmed(std::string_view text) {
    const std::size_t first = text.find_first_not_of(' ');
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(' ') + 1 - first);
}

std::string keyword_of(std::string_view text) {
    std::string keyword(trimmed(text));
    for (char& letter : keyword) {
        // std::tolower would depend on the locale.
        if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
    }
    return keyword;
}

std::string sentence(std::string text) {
    if (!text.ends_with('.') && !text.ends_with('?')) text += '.';
    return text;
}

void add_new(std::vector<std::string>& sentences, const std::vector<std::string>& more) {
    for (const std::string& text : more) {
        if (std::ranges::count(sentences, sentence(text)) == 0) sentences.push_back(sentence(text));
    }
}

std::string listed(const std::vector<std::string>& words, std::string_view conjunction) {
    constexpr std::ptrdiff_t most = 30;  // enough for all the keys of any object of a spec
    const auto count = std::ssize(words);
    if (count < 2) return count == 0 ? "" : words.front();
    const auto last = count > most ? fmt::format("{} more", count - most) : words.back();
    const auto end = words.begin() + std::min(count - 1, most);
    return fmt::format("{} {} {}", fmt::join(words.begin(), end, ", "), conjunction, last);
}

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
    if (known.empty()) return " There are none.";
    const std::string nearest = did_you_mean(word, known);
    return nearest.empty() ? fmt::format(" Use {}.", listed(known, "or")) : nearest;
}

std::uint64_t digest_of(std::string_view text) {
    // FNV-1a.
    std::uint64_t digest = 0xcbf29ce484222325U;
    for (const char byte : text) digest = (digest ^ static_cast<unsigned char>(byte)) * 0x100000001b3U;
    return digest;
}

}  // namespace tarry
