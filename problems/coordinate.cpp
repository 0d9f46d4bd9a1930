#include <tarry/core/expression/spelling.hpp>
#include <tarry/core/expression/tokens.hpp>
#include <tarry/problems/coordinate.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

/// Gives nothing unless the text in the brackets is the time t minus a constant.
std::optional<double> lag_in(std::string_view brackets, const Model& model) {
    if (!brackets.ends_with(')')) return std::nullopt;
    const std::string_view time = trimmed(brackets.substr(1, brackets.size() - 2));
    if (time == "t") return 0;
    if (!time.starts_with('t')) return std::nullopt;
    const std::string_view shift = trimmed(time.substr(1));
    if (!shift.starts_with('-')) return std::nullopt;
    try {
        return -model.constant(std::string(shift));
    } catch (const ModelError&) {
        return std::nullopt;
    }
}

/// Without the minus signs, spaces and italics of typeset text.
std::string plainly(std::string_view text, const std::vector<std::string>& names) try {
    std::string plain;
    for (const Token& token : tokenise(text)) {
        const bool is_known = std::ranges::count(names, token.text) > 0;
        plain += (is_known ? token.text : in_plain_letters(token.text)) + ' ';
    }
    return plain;
} catch (const SyntaxError&) {
    return std::string(text);
}

}  // namespace

std::vector<std::string> simulated_names(const Model& model) {
    std::vector<std::string> names = model.variables();
    names.insert(names.end(), model.named_delays().begin(), model.named_delays().end());
    names.insert(names.end(), model.outputs().begin(), model.outputs().end());
    return names;
}

Coordinate coordinate_of(std::string_view text, const Model& model) {
    auto known = model.parameters();
    const auto names = simulated_names(model);
    known.insert(known.end(), names.begin(), names.end());
    const std::string whole = plainly(text, known);
    const std::string_view plain = whole;
    // The brackets of real(E) belong to the name.
    const auto name_before = [&](std::size_t end) {
        std::string name(plain.substr(0, end));
        std::erase(name, ' ');
        return name;
    };
    std::size_t bracket = plain.find('(');
    if (const std::size_t next = plain.find('(', bracket + 1);
        std::ranges::count(names, name_before(next)) > 0)
        bracket = next;
    const std::string name = name_before(bracket);
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) {
        throw std::invalid_argument(
            fmt::format("\"{}\" is not a variable or a named delay.{}", name, suggestion(name, names)));
    }
    const auto lag = bracket == std::string_view::npos ? 0.0 : lag_in(trimmed(plain.substr(bracket)), model);
    if (!lag || *lag < 0) {
        throw std::invalid_argument(fmt::format(
            R"j(an embedding cannot show "{}". Give a constant lag of zero or more, as in "{}(t - 1)".)j",
            text, name));
    }
    return {static_cast<int>(found - names.begin()), *lag};
}

}  // namespace tarry
