#include <tarry/core/expression/tokens.hpp>

#include <array>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <new>
#include <span>
#if __has_include(<xlocale.h>)
#include <xlocale.h>
#endif

namespace tarry {
namespace {

constexpr std::size_t max_expression_length = 200'000;

struct Spelling {
    std::string_view typeset;
    std::string_view plain;
};

// clang-format off
constexpr std::array<Spelling, 36> spellings{{
    {"**", "^"}, {"\u2212", "-"}, {"\u2010", "-"}, {"\u2011", "-"}, {"\u2012", "-"}, {"\u2013", "-"},
    {"\u2014", "-"}, {"\u00B7", "*"}, {"\u22C5", "*"}, {"\u2219", "*"}, {"\u2022", "*"}, {"\u00D7", "*"},
    {"\u2217", "*"}, {"\u00F7", "/"}, {"\u2215", "/"}, {"\u2264", "<="}, {"\u2265", ">="}, {"\u2260", "!="},
    {"\u2032", "'"}, {"\u2019", "'"}, {"\u00A0", " "}, {"\u2002", " "}, {"\u2003", " "}, {"\u2005", " "},
    {"\u2009", " "}, {"\u200A", " "}, {"\u200B", " "}, {"\u202F", " "}, {"\u205F", " "}, {"\uFEFF", " "},
    {"\u2061", " "}, {"\t", " "}, {"\n", " "}, {"\r", " "}, {"\u2033", "''"}, {"\u2034", "'''"}}};
constexpr std::array<Spelling, 11> superscripts{{
    {"⁰", "0"}, {"¹", "1"}, {"²", "2"}, {"³", "3"}, {"⁴", "4"}, {"⁵", "5"}, {"⁶", "6"}, {"⁷", "7"}, {"⁸", "8"},
    {"⁹", "9"}, {"⁻", "-"}}};
// clang-format on

/// Text in plain spelling, with the place in the original of each byte and of the end.
struct PlainText {
    std::string text;
    std::vector<std::size_t> offsets;
};

const Spelling* spelling_at(std::string_view rest, std::span<const Spelling> among) {
    for (const Spelling& spelling : among) {
        if (rest[0] == spelling.typeset[0] && rest.starts_with(spelling.typeset)) return &spelling;
    }
    return nullptr;
}

PlainText plainly(std::string_view text) {
    PlainText plain;
    bool raised = false;
    for (std::size_t at = 0; at < text.size();) {
        const Spelling* special = spelling_at(text.substr(at), superscripts);
        if (raised != (special != nullptr)) plain.text += raised ? ' ' : '^';
        raised = special != nullptr;
        if (!raised) special = spelling_at(text.substr(at), spellings);
        const Spelling found =
            special != nullptr ? *special : Spelling{text.substr(at, 1), text.substr(at, 1)};
        plain.text += found.plain;
        plain.offsets.resize(plain.text.size(), at);
        at += found.typeset.size();
    }
    plain.offsets.push_back(text.size());
    return plain;
}

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool is_letter(char c) {
    const bool beyond_ascii = static_cast<unsigned char>(c) > 127;
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || beyond_ascii;
}

/// Of the decimal number that begins `text`. An "e" belongs to it only if digits follow.
std::size_t number_length(std::string_view text) {
    const auto at = [&](std::size_t i) { return i < text.size() ? text[i] : '\0'; };
    const auto after_digits = [&](std::size_t i) {
        while (is_digit(at(i))) ++i;
        return i;
    };
    std::size_t end = after_digits(0);
    if (at(end) == '.') end = after_digits(end + 1);
    if (at(end) != 'e' && at(end) != 'E') return end;
    const std::size_t exponent = end + (at(end + 1) == '+' || at(end + 1) == '-' ? 2 : 1);
    return is_digit(at(exponent)) ? after_digits(exponent) : end;
}

/// macOS before 26 has no std::from_chars for doubles, and plain strtod obeys the locale's decimal mark.
double number_value(const std::string& number, std::size_t offset) {
    static const auto c_locale = newlocale(LC_ALL_MASK, "C", nullptr);
    if (c_locale == nullptr) throw std::bad_alloc();
    errno = 0;
    const double value = strtod_l(number.c_str(), nullptr, c_locale);
    // A subnormal number sets ERANGE too.
    if (errno == ERANGE && (value == 0 || std::isinf(value)))
        throw SyntaxError(offset, "this number is too large or too small to hold.");
    return value;
}

Token first_token(std::string_view rest, std::size_t offset) {
    const auto token = [&](Token::Kind kind, std::size_t length, double value = 0) {
        return Token{kind, std::string(rest.substr(0, length)), offset, value};
    };
    if (is_digit(rest[0]) || (rest.size() > 1 && rest[0] == '.' && is_digit(rest[1]))) {
        const std::size_t length = number_length(rest);
        return token(Token::Kind::number, length, number_value(std::string(rest.substr(0, length)), offset));
    }
    if (is_letter(rest[0])) {
        std::size_t length = 1;
        while (length < rest.size() && (is_letter(rest[length]) || is_digit(rest[length]))) ++length;
        return token(Token::Kind::name, length);
    }
    const bool pair = rest.size() > 1 && rest[1] == '=' && std::string_view("<>=!").find(rest[0]) < 4;
    return token(Token::Kind::symbol, pair ? 2 : 1);
}

}  // namespace

std::vector<Token> tokenise(std::string_view text) {
    if (text.size() > max_expression_length) {
        throw SyntaxError(0, "an expression may have " + std::to_string(max_expression_length) +
                                 " bytes at most. Move parts of it into definitions.");
    }
    const auto plain = plainly(text);
    std::vector<Token> tokens;
    for (auto at = plain.text.find_first_not_of(' '); at != std::string::npos;) {
        tokens.push_back(first_token(std::string_view(plain.text).substr(at), plain.offsets[at]));
        at = plain.text.find_first_not_of(' ', at + tokens.back().text.size());
    }
    tokens.push_back({.offset = text.size()});
    return tokens;
}

}  // namespace tarry
