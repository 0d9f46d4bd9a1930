#include <tarry/problems/coordinate.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/core.h>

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
    if (!shift.starts_with('-') && !shift.starts_with("−")) return std::nullopt;
    try {
        return -model.constant(std::string(shift));
    } catch (const ModelError&) {
        return std::nullopt;
    }
}

}  // namespace

std::vector<std::string> simulated_names(const Model& model) {
    std::vector<std::string> names = model.variables();
    names.insert(names.end(), model.named_delays().begin(), model.named_delays().end());
    return names;
}

Coordinate coordinate_of(std::string_view text, const Model& model) {
    const std::size_t bracket = text.find('(');
    const std::string_view name = trimmed(text.substr(0, bracket));
    const auto names = simulated_names(model);
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) {
        throw std::invalid_argument(
            fmt::format("\"{}\" is not a variable or a named delay.{}", name, suggestion(name, names)));
    }
    const auto lag = bracket == std::string_view::npos ? 0.0 : lag_in(trimmed(text.substr(bracket)), model);
    if (!lag || *lag < 0) {
        throw std::invalid_argument(fmt::format(
            R"j(an embedding cannot show "{}". Give a constant lag of zero or more, as in "{}(t - 1)".)j",
            text, name));
    }
    return {static_cast<int>(found - names.begin()), *lag};
}

}  // namespace tarry
