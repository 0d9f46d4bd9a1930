#include <tarry/tools/figures/drawing/text.hpp>
#include <tarry/tools/figures/drawing/unicode.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

namespace tarry::drawing {
namespace {

/// A serif face looks smaller than a sans-serif one of the same size.
constexpr double mathematics_scale = 1.2;
constexpr double script_scale = 0.72;

/// In the order of Unicode, which has the final sigma before sigma.
constexpr std::array<std::string_view, 25> greek_names{
    "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
    "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "varsigma",
    "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};

std::optional<char32_t> greek_letter(std::string name) {
    const bool capital = !name.empty() && 'A' <= name.front() && name.front() <= 'Z';
    if (capital) name.front() += 'a' - 'A';
    const auto* const found = std::ranges::find(greek_names, name);
    if (found == greek_names.end() || (capital && name == "varsigma")) return std::nullopt;
    return (capital ? U'Α' : U'α') + static_cast<char32_t>(found - greek_names.begin());
}

/// A single letter is slanted, and a word or a number is not.
Run mathematics(std::string_view name, Run::Level level) {
    const auto letter = greek_letter(std::string(name));
    const std::u32string characters = letter ? std::u32string{*letter} : printable_characters(name);
    const bool slanted = characters.size() == 1 && characters.front() > U'9';
    return {characters, slanted ? Run::Face::italic : Run::Face::roman, level};
}

/// The stem and the subscript, which follows the only underscore or else is the trailing digits.
std::pair<std::string_view, std::string_view> split_subscript(std::string_view name) {
    const std::size_t underscore = name.find('_');
    if (underscore == std::string_view::npos) {
        const std::size_t digits = name.find_last_not_of("0123456789") + 1;
        return {name.substr(0, digits), name.substr(digits)};
    }
    if (underscore == 0 || underscore + 1 == name.size() || underscore != name.rfind('_')) return {name, ""};
    return {name.substr(0, underscore), name.substr(underscore + 1)};
}

/// A sign, or all up to the next.
std::string_view take_token(std::string_view& expression) {
    const std::size_t length =
        expression.starts_with("**") ? 2 : expression.find_first_of(" +-*/^(),<>=![]'");
    const std::string_view token = expression.substr(0, std::max<std::size_t>(length, 1));
    expression.remove_prefix(token.size());
    return token;
}

bool is_power(std::string_view token) {
    return token == "^" || token == "**";
}

bool is_name(std::string_view token) {
    // The digits and the signs of ASCII come before its letters, but for the power and the square brackets.
    return static_cast<unsigned char>(token.front()) >= 'A' && !is_power(token) && token != "[" &&
           token != "]";
}

/// Takes what follows a power and raises it, if that is a lone number or a name without a subscript.
Text take_exponent(std::string_view& expression) {
    std::string_view rest = expression;
    const std::string_view token = take_token(rest);
    std::string_view after = rest.substr(std::min(rest.find_first_not_of(' '), rest.size()));
    const std::string_view next = take_token(after);
    const bool is_plain = token.find_first_not_of("0123456789.") == std::string_view::npos ||
                          (is_name(token) && split_subscript(token).second.empty());
    if (token.empty() || !is_plain || next == "(" || next == "[" || next == "'" || is_power(next)) return {};
    expression = rest;
    return {{mathematics(token, Run::Level::superscript)}};
}

std::string with_minus_sign(const std::string& digits) {
    return digits.starts_with('-') ? "−" + digits.substr(1) : digits;
}

/// As a multiple of the font size, for Helvetica and its kin.
double advance(char32_t character) {
    constexpr char32_t first_ideograph = 0x2E80;
    const auto among = [&](std::u32string_view set) {
        return set.find(character) != std::u32string_view::npos;
    };
    if (among(U" .,:;'!|/()[]fijlrtI")) return 0.32;
    if (among(U"mwMW%@…") || character >= first_ideograph) return 1;
    if (U'A' <= character && character <= U'Z') return 0.72;
    return 0.58;
}

}  // namespace

double Run::scale() const {
    return (face == Face::words ? 1 : mathematics_scale) * (level == Level::base ? 1 : script_scale);
}

Text& Text::operator+=(const Text& more) {
    for (const Run& run : more.runs) {
        if (!empty() && runs.back().face == run.face && runs.back().level == run.level) {
            runs.back().characters += run.characters;
        } else {
            runs.push_back(run);
        }
    }
    return *this;
}

Text words(std::string_view bytes, Run::Level level) {
    if (bytes.empty()) return {};
    return {{{printable_characters(bytes), Run::Face::words, level}}};
}

Text symbol(std::string_view name) {
    if (name.find_first_of("(['") != std::string_view::npos) return formula(name);
    const auto [stem, subscript] = split_subscript(name);
    Text text{{mathematics(stem, Run::Level::base)}};
    if (!subscript.empty()) text.runs.push_back(mathematics(subscript, Run::Level::subscript));
    return text;
}

Text formula(std::string_view expression) {
    Text text;
    while (!expression.empty()) {
        const std::string_view token = take_token(expression);
        if (is_power(token)) {
            const Text exponent = take_exponent(expression);
            text += exponent.empty() ? words("^") : exponent;
        } else if (token == "-" || token == "*") {
            text += words(token == "-" ? "−" : "·");
        } else {
            text += is_name(token) ? symbol(token) : words(token == "'" ? "′" : token);
        }
    }
    return text;
}

Text number(double value, int significant_digits) {
    if (std::isinf(value)) return words(value > 0 ? "∞" : "−∞");
    const std::string digits = fmt::format("{:.{}g}", value == 0 ? 0 : value, significant_digits);
    const std::size_t letter = digits.find('e');
    Text mantissa = words(with_minus_sign(digits.substr(0, letter)));
    if (letter == std::string::npos) return mantissa;
    const Text power = power_of_ten(std::stoi(digits.substr(letter + 1)));
    return digits.starts_with("1e") ? power : mantissa + words("×") + power;
}

Text fixed_number(double value, int decimals) {
    return words(with_minus_sign(fmt::format("{:.{}f}", value, decimals)));
}

Text power_of_ten(int exponent) {
    return words("10") + words(with_minus_sign(std::to_string(exponent)), Run::Level::superscript);
}

Text equation(std::string_view name, double value) {
    constexpr int digits = 5;
    return symbol(name) + words(" = ") + number(value, digits);
}

Text joined(const std::vector<Text>& parts, std::string_view separator) {
    Text whole;
    for (const Text& part : parts) {
        if (!whole.empty() && !part.empty()) whole += words(separator);
        whole += part;
    }
    return whole;
}

double width_of(const Text& text, double font_size) {
    double width = 0;
    for (const Run& run : text.runs) {
        for (const char32_t character : run.characters) width += advance(character) * run.scale();
    }
    return width * font_size;
}

Text shortened(Text text, double font_size, double width) {
    double excess = width_of(text, font_size) - width;
    if (excess <= 0) return text;
    const Text ellipsis = words("…");
    excess += width_of(ellipsis, font_size);
    while (excess > 0 && !text.empty()) {
        Run& last = text.runs.back();
        if (last.characters.empty()) {
            text.runs.pop_back();
        } else {
            excess -= advance(last.characters.back()) * last.scale() * font_size;
            last.characters.pop_back();
        }
    }
    return text + ellipsis;
}

std::vector<Text> wrapped(std::string_view bytes, double font_size, double width, int max_lines) {
    std::vector<Text> lines;
    while (!bytes.empty()) {
        const std::size_t end = std::min(bytes.find_first_of(" \t\r\n"), bytes.size());
        const Text word = words(bytes.substr(0, end));
        bytes.remove_prefix(std::min(end + 1, bytes.size()));
        if (word.empty()) continue;
        if (std::ssize(lines) == max_lines ||
            (!lines.empty() && width_of(lines.back() + words(" ") + word, font_size) <= width)) {
            lines.back() += words(" ") + word;
        } else {
            lines.push_back(word);
        }
    }
    for (Text& line : lines) line = shortened(line, font_size, width);
    return lines;
}

std::string utf8(const Text& text) {
    std::string bytes;
    for (const Run& run : text.runs) bytes += utf8(run.characters);
    return bytes;
}

}  // namespace tarry::drawing
