// A line of type: words, mathematical symbols and numbers.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tarry::drawing {

/// Characters in one style. They are all legal in XML.
struct Run {
    enum class Face { words, italic, roman };  ///< the last two are for mathematics
    enum class Level { base, subscript, superscript };

    std::u32string characters;
    Face face = Face::words;
    Level level = Level::base;

    /// Its font size, as a multiple of the line's.
    [[nodiscard]] double scale() const;
};

struct Text {
    std::vector<Run> runs;

    [[nodiscard]] bool empty() const { return runs.empty(); }
    Text& operator+=(const Text& more);
    friend Text operator+(Text a, const Text& b) { return a += b; }
};

/// Any bytes will do.
Text words(std::string_view bytes, Run::Level level = Run::Level::base);
/// A name from a model as mathematics: "gamma" is a Greek letter, and "k1" and "tau_max" have subscripts.
Text symbol(std::string_view name);
/// An expression from a model, with each name as a symbol.
Text formula(std::string_view expression);
/// With a true minus sign, and a power of ten if it is very large or small.
Text number(double value, int significant_digits = 4);
Text fixed_number(double value, int decimals);
Text power_of_ten(int exponent);
/// "name = value"
Text equation(std::string_view name, double value);
Text joined(const std::vector<Text>& parts, std::string_view separator = ", ");

/// An estimate on the generous side, since the reader's fonts are unknown.
double width_of(const Text& text, double font_size);
/// The text, cut short with an ellipsis if it is wider than `width`.
Text shortened(Text text, double font_size, double width);
/// Broken at spaces into at most `max_lines` lines, the last of which may be cut short.
std::vector<Text> wrapped(std::string_view bytes, double font_size, double width, int max_lines);

/// The characters alone, without their styles.
std::string utf8(const Text& text);

}  // namespace tarry::drawing
