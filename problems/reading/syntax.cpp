#include <tarry/problems/reading/syntax.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>

namespace tarry::reading {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// The length of whichever of `starts` begins `text`, or 0.
std::size_t match(std::string_view text, std::initializer_list<std::string_view> starts) {
    const auto* found = std::ranges::find_if(starts, [&](auto start) { return text.starts_with(start); });
    return found == starts.end() ? 0 : found->size();
}

/// The length of the comment, fence or space that begins `text`, or 0.
std::size_t filler_length(std::string_view text) {
    if (match(text, {"//", "```"}) > 0) return std::min(text.find('\n'), text.size());
    if (text.starts_with("/*")) {
        const std::size_t end = text.find("*/", 2);
        return end == nowhere ? 0 : end + 2;
    }
    return match(text,
                 {" ", "\n", "\t", "\u00a0", "\u2002", "\u2003", "\u2009", "\u200b", "\u202f", "\u3000"});
}

/// Where the string that begins `text` has its closing quote, or else where its line ends.
std::size_t string_end(std::string_view text) {
    std::size_t at = 1;
    while (at < text.size() && text[at] != '"' && text[at] != '\n') at += text[at] == '\\' ? 2 : 1;
    return std::min(at, text.size());
}

bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

char last_sign(std::string_view text) {
    const std::size_t last = text.find_last_not_of(' ');
    return last == nowhere ? '\0' : text[last];
}

bool follows_decimal_comma(const Stumble& stumble) {
    const auto before = stumble.before;
    return is_digit(stumble.rest.front()) && before.size() > 1 && before.back() == ',' &&
           is_digit(before[before.size() - 2]);
}

std::string explain_string(std::string_view rest) {
    if (!rest.substr(string_end(rest)).starts_with('"')) {
        return "this text lacks its closing quote. Text in quotes must end on the line where it begins.";
    }
    return R"(this text holds a control character or a lone backslash. Write \\ for a backslash.)";
}

std::string explain_bare_word(const Stumble& stumble) {
    constexpr std::size_t longest_shown = 30;
    const auto rest = stumble.rest;
    if (match(rest, {"'", "“", "”", "‘", "’", "„"}) > 0)
        return "use straight double quotes (\") around text.";
    if (rest.starts_with("/*")) return "this comment is never closed. End it with */.";
    if (rest.starts_with('#')) return "a comment begins with //, not with #.";
    const auto word = rest.substr(0, std::min(rest.find_first_of(" ,:]}", 1), longest_shown));
    return fmt::format(
        "cannot read {}. Put keys, text and expressions in double quotes, and write numbers as "
        "2, -0.5 or 1e-3.",
        word);
}

std::string explain_punctuation(const Stumble& stumble) {
    const char sign = stumble.rest.front();
    if (stumble.after == Stumble::After::key) return fmt::format("a value is missing before this {}", sign);
    if (sign == ',') return "there is a comma too many. Remove it.";
    return fmt::format("found {} where a comma or the closing {} was expected. Check the brackets before it.",
                       sign, stumble.closer);
}

}  // namespace

std::string to_strict_json(std::string text) {
    std::size_t comma = nowhere;
    for (std::size_t at = 0; at < text.size();) {
        const auto rest = std::string_view(text).substr(at);
        if (const std::size_t length = filler_length(rest); length > 0) {
            text.replace(at, length, length, ' ');
            at += length;
            continue;
        }
        // Nothing after an unclosed comment is read, and looking for its end again would be slow.
        if (rest.starts_with("/*")) break;
        if (comma != nowhere && match(rest, {"]", "}"}) > 0) text[comma] = ' ';
        comma = rest.front() == ',' ? at : nowhere;
        if (match(rest, {"\u2212", "\u2013"}) > 0) text.replace(at, 3, "  -");
        const std::size_t end = text[at] == '"' ? at + string_end(rest) : at;
        std::replace(&text[at], &text[end], '\t', ' ');
        at = end + 1;
    }
    return text;
}

std::string explain(const Stumble& stumble) {
    using After = Stumble::After;
    const auto rest = stumble.rest;
    if (rest.empty() && stumble.closer == 0)
        return "the spec is empty. \"tarry examples\" has some to start from.";
    if (rest.empty()) return fmt::format("the spec ends too early: a closing {} is missing.", stumble.closer);
    if (stumble.closer == 0 && stumble.after == After::value) {
        return "the spec has ended before this. Remove what follows it, or a closing } too many.";
    }
    if (stumble.closer == 0) return "a spec is a JSON object, and begins with {.";

    const char sign = last_sign(stumble.before);
    const bool begins_value =
        match(rest, {"\"", "{", "["}) > 0 ||
        ((is_digit(rest.front()) || rest.front() == '-') && stumble.before.ends_with(' '));
    if (follows_decimal_comma(stumble)) return "this looks like a decimal comma. Write 1.5, not 1,5.";
    if (stumble.after == After::key && sign != ':') return "a colon is missing after the key.";
    if (stumble.after == After::value && sign != ',' && begins_value)
        return "a comma is missing before this.";
    if (rest.front() == '"') return explain_string(rest);
    if (match(rest, {"{", "["}) > 0) return "a key in double quotes is missing before this, or a closing }.";
    if (match(rest, {"}", "]", ",", ":"}) > 0) return explain_punctuation(stumble);
    return explain_bare_word(stumble);
}

}  // namespace tarry::reading
