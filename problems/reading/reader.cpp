#include <tarry/problems/reading/reader.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace tarry::reading {
namespace {

using Type = Node::Type;

constexpr std::size_t max_name_length = 64;

std::string described(const Node& node) {
    switch (node.type) {
        case Type::object: return "an object";
        case Type::list: return fmt::format("a list of {}", node.children.size());
        case Type::string: return fmt::format("\"{}\"", node.text);
        default: return node.text;
    }
}

bool has_decimal_comma(std::string_view text) {
    return text.find(',') != std::string_view::npos &&
           text.find_first_not_of("0123456789,.+-eE ") == std::string_view::npos;
}

bool is_safe_name(std::string_view name) {
    const auto is_allowed = [](char byte) {
        constexpr std::string_view signs = "0123456789_- ";
        return static_cast<unsigned char>(byte) >= 0x80 || (byte >= 'a' && byte <= 'z') ||
               signs.find(byte) != std::string_view::npos;
    };
    return !name.empty() && name.size() <= max_name_length && name.front() != '-' &&
           printable(name) == name && std::ranges::all_of(keyword_of(name), is_allowed);
}

std::string example_for(const Words& names, std::string_view value) {
    return fmt::format("{{\"{}\": {}}}", names.empty() ? "name" : names.front(), value);
}

}  // namespace

const Node* member(const Node& object, std::string_view key) {
    if (object.type != Type::object) return nullptr;
    const auto found =
        std::ranges::find(object.children, key, [](const Node& node) { return keyword_of(node.key); });
    return found == object.children.end() ? nullptr : &*found;
}

std::span<const Node> one_or_more(const Node& node) {
    if (node.type == Type::list) return node.children;
    return {&node, 1};
}

Words Scope::listed() const {
    Words names = variables;
    if (model) names.insert(names.end(), model->outputs().begin(), model->outputs().end());
    return names;
}

Reader Reader::with(const std::vector<NamedValue>& changes) const {
    Reader changed = *this;
    if (scope_.model) changed.scope_.model = scope_.model->with(changes);
    return changed;
}

void Reader::refuse(const Node& node, std::string message) const {
    mistakes_->add(node.place, std::move(message));
}

void Reader::refuse_key(const Node& node, std::string message) const {
    mistakes_->add(node.key_place, std::move(message));
}

void Reader::refuse_value(const Node& node, std::string_view wanted) const {
    refuse(node, fmt::format("\"{}\" must be {}, not {}.", node.key, wanted, described(node)));
}

void Reader::refuse_expression(const Node& node, const ModelError& error) const {
    // Only the parameters are read before there is a model.
    const auto* advice =
        scope_.model ? "" : R"( A parameter is a constant; a formula belongs under "define".)";
    for (Mistake mistake : error.mistakes()) {
        mistake.message = fmt::format("\"{}\": {}{}", node.key, mistake.message, advice);
        mistakes_->add(node, mistake);
    }
}

std::span<const Node> Reader::members(const Node* node, std::string_view example) const {
    if (node == nullptr || !is_object(*node, fmt::format("\"{}\"", node->key), example)) return {};
    return node->children;
}

std::span<const Node> Reader::items(const Node* node, std::string_view example) const {
    if (node == nullptr) return {};
    if (node->type == Type::list) return node->children;
    refuse_value(*node, fmt::format("a list such as [{}]", example));
    return {};
}

bool Reader::is_object(const Node& node, std::string_view owner, std::string_view example) const {
    if (node.type == Type::object) return true;
    refuse(node, fmt::format("{} must be an object such as {}, not {}.", owner, example, described(node)));
    return false;
}

void Reader::allow_keys(const Node& object, std::string_view owner, const Words& keys) const {
    std::map<std::string, std::string> first_spelling;
    for (const Node& node : object.children) {
        const std::string key = keyword_of(node.key);
        if (std::ranges::count(keys, key) == 0) {
            refuse_key(node,
                       fmt::format("unknown key \"{}\" in {}.{}", node.key, owner, suggestion(key, keys)));
        } else if (const auto& first = first_spelling.try_emplace(key, node.key).first->second;
                   first != node.key) {
            refuse_key(node, fmt::format(R"("{}" is given twice, first as "{}". Remove one of them.)",
                                         node.key, first));
        }
    }
}

const Node* Reader::require(const Node& object, std::string_view owner, std::string_view key,
                            std::string_view example) const {
    const Node* node = member(object, key);
    if (node == nullptr)
        refuse(object, fmt::format(R"({0} lacks "{1}". Add it, as in "{1}": {2}.)", owner, key, example));
    return node;
}

bool Reader::has_key_among(const Node& node, const Words& names, std::string_view noun) const {
    if (std::ranges::count(names, node.key) > 0) return true;
    if (!names.empty() || !scope_.faulty) {
        refuse_key(node, fmt::format("\"{}\" is not a {}.{}", node.key, noun, suggestion(node.key, names)));
    }
    return false;
}

std::optional<std::string> Reader::text(const Node* node) const {
    if (node == nullptr) return std::nullopt;
    if (node->type == Type::string) return node->text;
    refuse_value(*node, "text in double quotes");
    return std::nullopt;
}

std::optional<std::string> Reader::expression(const Node* node) const {
    if (node == nullptr) return std::nullopt;
    if (node->type != Type::string && node->type != Type::number) {
        refuse_value(*node, "a number, or an expression in double quotes");
    } else if (has_decimal_comma(node->text)) {
        refuse(*node,
               fmt::format("\"{}\" has a decimal comma or a separator of thousands. Write 1.5 or 1500.",
                           node->text));
    } else {
        return node->text;
    }
    return std::nullopt;
}

std::optional<std::string> Reader::name(const Node* node) const {
    const auto written = text(node);
    if (!written) return std::nullopt;
    std::string result(trimmed(*written));
    if (!is_safe_name(result)) {
        refuse(*node,
               fmt::format(
                   "the name \"{}\" cannot be part of labels and file names. Use 1 to {} letters, digits, "
                   "spaces, _ and -, with no dot and no - in front.",
                   result, max_name_length));
    }
    return result;
}

std::optional<std::size_t> Reader::choice(const Node* node, const Words& choices) const {
    const auto written = text(node);
    if (!written) return std::nullopt;
    const std::string word = keyword_of(*written);
    const auto found = std::ranges::find(choices, word);
    if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
    refuse(*node, fmt::format(R"("{}" cannot be "{}".{})", node->key, *written, suggestion(word, choices)));
    return std::nullopt;
}

std::optional<bool> Reader::truth(const Node* node) const {
    if (node == nullptr) return std::nullopt;
    const std::string word = keyword_of(node->text);
    if (word == "true" || word == "false") return word == "true";
    refuse_value(*node, "true or false");
    return std::nullopt;
}

std::optional<double> Reader::evaluate(const Node& node) const {
    try {
        return scope_.model ? scope_.model->constant(node.text) : evaluate_constant(node.text);
    } catch (const ModelError& error) {
        if (!scope_.faulty) refuse_expression(node, error);
        return std::nullopt;
    }
}

std::optional<double> Reader::number(const Node* node) const {
    if (!expression(node)) return std::nullopt;
    const auto value = node->type == Type::number ? node->number : evaluate(*node);
    if (!value || std::isfinite(*value)) return value;
    refuse_value(*node, "a finite number");
    return std::nullopt;
}

std::optional<double> Reader::positive(const Node* node) const {
    const auto value = number(node);
    if (!value || *value > 0) return value;
    refuse_value(*node, "greater than zero");
    return std::nullopt;
}

std::optional<int> Reader::whole(const Node* node, int least, int most) const {
    const auto value = number(node);
    if (!value) return std::nullopt;
    if (*value >= least && *value <= most && *value == std::floor(*value)) return static_cast<int>(*value);
    refuse_value(*node, fmt::format("a whole number from {} to {}", least, most));
    return std::nullopt;
}

std::optional<Range> Reader::range(const Node* node, Bounds bounds) const {
    if (node == nullptr) return std::nullopt;
    if (node->type != Type::list || node->children.size() != 2) {
        refuse_value(*node, node->children.size() > 2 ? "two bounds with no decimal comma, such as [0.5, 2]"
                                                      : "two bounds, such as [0.5, 2]");
        return std::nullopt;
    }
    const auto bound = [&](const Node& item) {
        const bool is_infinite = bounds == Bounds::may_be_infinite && item.type == Type::string &&
                                 (item.text == "inf" || item.text == "-inf");
        return is_infinite ? std::optional(item.text == "inf" ? HUGE_VAL : -HUGE_VAL) : number(&item);
    };
    const auto first = bound(node->children.front());
    const auto second = bound(node->children.back());
    if (!first || !second) return std::nullopt;
    if (*first != *second) return Range{node->key, std::min(*first, *second), std::max(*first, *second)};
    refuse(*node, fmt::format("both bounds of \"{}\" are {}. Give two different ones.", node->key, *first));
    return std::nullopt;
}

std::vector<NamedValue> Reader::values(const Node* node, const Words& names, std::string_view noun) const {
    std::vector<NamedValue> result;
    for (const Node& entry : members(node, example_for(names, "1"))) {
        const auto value = number(&entry);
        if (has_key_among(entry, names, noun) && value) result.push_back({entry.key, *value});
    }
    return result;
}

std::vector<Range> Reader::ranges(const Node* node, const Words& names, std::string_view noun) const {
    std::vector<Range> result;
    for (const Node& entry : members(node, example_for(names, "[0.5, 2]"))) {
        const auto found = range(&entry);
        if (has_key_among(entry, names, noun) && found) result.push_back(*found);
    }
    return result;
}

}  // namespace tarry::reading
