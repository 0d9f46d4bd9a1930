#include <tarry/problems/reading/references.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace tarry::reading {
namespace {

Words split_at_dots(std::string_view text) {
    Words parts(1);
    for (const char byte : text) {
        if (byte == '.') {
            parts.emplace_back();
        } else {
            parts.back() += byte;
        }
    }
    for (std::string& part : parts) part = std::string(trimmed(part));
    return parts;
}

Words point_types_of(const Draft& source) {
    std::vector<PointType> types;
    for (const BranchKind kind : source.kinds) {
        for (const PointType type : point_types_on(kind)) types.push_back(type);
    }
    return keywords_for(types);
}

/// Such as "a steady step", or "a hopf curve".
std::string called(const Draft& source) {
    if (std::holds_alternative<CurveTask>(source.step.task))
        return fmt::format("a {} curve", listed(keywords_for(source.kinds), "or"));
    if (std::holds_alternative<ExploreTask>(source.step.task)) return "this exploration";
    return simulation_of(source.step) != nullptr ? "a simulation"
                                                 : fmt::format("a {} step", action_of(source.step));
}

const Draft* read_source(const Reader& reader, const Node& node, const std::string& name,
                         const Drafts& drafts) {
    if (const Draft* source = find_draft(drafts, name)) return source;
    Words names;
    for (const Draft& draft : drafts) names.push_back(draft.step.name);
    reader.refuse(node, fmt::format("there is no step named \"{}\".{}", name, suggestion(name, names)));
    return nullptr;
}

std::optional<PointType> read_type(const Reader& reader, const Node& node, const std::string& word,
                                   const Draft& source) {
    const std::string& name = source.step.name;
    if (!gives_branches(source.step)) {
        reader.refuse(node,
                      fmt::format(R"({} has no special points. Write "{}" alone.)", called(source), name));
        return std::nullopt;
    }
    const Words types = point_types_of(source);
    if (std::ranges::count(types, word) == 0) {
        reader.refuse(node, fmt::format("{} has no points of type \"{}\".{}", called(source), word,
                                        suggestion(word, types)));
    } else if (member(*source.node, "vary") == nullptr) {
        reader.refuse(
            node,
            fmt::format(
                R"(step "{0}" follows no branch, so it has no special points. Give it "vary", or write "{0}" alone.)",
                name));
    } else if (word == name_of(PointType::mark) && member(*source.node, "mark") == nullptr) {
        reader.refuse(node, fmt::format(R"(step "{}" marks no points. Give it "mark".)", name));
    } else {
        return point_type_named(word);
    }
    return std::nullopt;
}

std::optional<int> read_number(const Reader& reader, const Node& node, const Words& parts) {
    const std::string& digits = parts.back();
    const char* last = digits.data() + digits.size();
    int number = 0;
    if (parts.size() == 3 && std::from_chars(digits.data(), last, number).ptr == last && number > 0)
        return number;
    reader.refuse(node, fmt::format(R"("{}" is not a label. Points are counted from 1, as in "{}.{}.1".)",
                                    node.text, parts[0], parts[1]));
    return std::nullopt;
}

}  // namespace

const Draft* find_draft(const Drafts& drafts, std::string_view name) {
    const auto found =
        std::ranges::find_if(drafts, [&](const Draft& draft) { return draft.step.name == name; });
    return found == drafts.end() ? nullptr : &*found;
}

const Draft* draft_named_by(const Node* reference, const Drafts& drafts) {
    if (reference == nullptr || reference->type != Node::Type::string) return nullptr;
    return find_draft(drafts, split_at_dots(reference->text).front());
}

std::optional<Reference> read_reference(const Reader& reader, const Node* node, const Drafts& drafts) {
    const auto text = reader.text(node);
    if (!text) return std::nullopt;
    const Words parts = split_at_dots(*text);
    const Draft* source = read_source(reader, *node, parts.front(), drafts);
    if (source == nullptr || !source->understood) return std::nullopt;

    Reference reference{.step = parts.front()};
    if (parts.size() > 1) {
        reference.type = read_type(reader, *node, keyword_of(parts[1]), *source);
        if (!reference.type) return std::nullopt;
    }
    if (parts.size() > 2) {
        reference.number = read_number(reader, *node, parts);
        if (!reference.number) return std::nullopt;
    }
    return reference;
}

}  // namespace tarry::reading
