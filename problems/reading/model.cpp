#include <tarry/core/model/keys.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/reading/model.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace tarry::reading {
namespace {

// Stands in for a text that was refused, so that the rest of the model can still be checked.
constexpr const char* placeholder = "1";
constexpr std::size_t most_entries = 10'000;

/// The members of a section without repeated keys, which have been refused already.
std::vector<const Node*> entries(const Reader& reader, const Node* section, std::string_view example) {
    if (section != nullptr && section->children.size() > most_entries) {
        reader.refuse_key(*section, fmt::format("\"{}\" has {} entries, and may have {} at most.",
                                                section->key, section->children.size(), most_entries));
        reader.mistakes().raise();
    }
    std::vector<const Node*> result;
    std::set<std::string_view> keys;
    for (const Node& node : reader.members(section, example)) {
        if (keys.insert(node.key).second) result.push_back(&node);
    }
    return result;
}

std::vector<NamedValue> read_parameters(const Reader& reader, const Node* section) {
    std::vector<NamedValue> parameters;
    for (const Node* node : entries(reader, section, R"({"tau": 1})")) {
        parameters.push_back({node->key, reader.number(node).value_or(1)});
    }
    return parameters;
}

std::vector<Formula> read_formulas(const Reader& reader, const Node* section, std::string_view example) {
    std::vector<Formula> formulas;
    for (const Node* node : entries(reader, section, example)) {
        formulas.push_back({node->key, reader.expression(node).value_or(placeholder)});
    }
    return formulas;
}

void read_delay(const Reader& reader, const Node& node, Definitions& definitions) {
    const auto owner = fmt::format("the delay \"{}\"", node.key);
    if (!reader.is_object(node, owner, R"({"speed": "1 + u^2", "distance": 1})")) {
        definitions.define.push_back({node.key, placeholder});
        return;
    }
    const auto required = [&](std::string_view key, std::string_view example) {
        return reader.expression(reader.require(node, owner, key, example)).value_or(placeholder);
    };
    if (member(node, "solves") != nullptr || member(node, "guess") != nullptr) {
        reader.allow_keys(node, owner, {"solves", "guess"});
        ImplicitDelay delay{node.key, required("solves", R"("1 + u(t - tau) - tau")")};
        delay.guess = reader.expression(member(node, "guess")).value_or(delay.guess);
        definitions.implicit.push_back(std::move(delay));
    } else {
        reader.allow_keys(node, owner, {"speed", "distance", "solves"});
        definitions.thresholds.push_back(
            {node.key, required("speed", R"("1 + u^2")"), required("distance", "1")});
    }
}

Definitions read_definitions(const Reader& reader, const Node& root) {
    Definitions definitions{.define =
                                read_formulas(reader, member(root, "define"), R"j({"V(x)": "1 + x^2"})j")};
    for (const Node* node :
         entries(reader, member(root, "delays"), R"({"tau": {"speed": "u", "distance": 1}})")) {
        read_delay(reader, *node, definitions);
    }
    return definitions;
}

std::vector<Formula> read_equations(const Reader& reader, const Node& root) {
    constexpr std::string_view example = R"j({"u": "-u(t - 1)"})j";
    const Node* section = reader.require(root, "the spec", "equations", example);
    if (section != nullptr && section->type == Node::Type::object && section->children.empty()) {
        reader.refuse(*section, fmt::format("there are no equations. Give at least one, as in {}.", example));
    }
    return read_formulas(reader, section, example);
}

/// An object's member, or the item of a list whose index is written in `key`.
const Node* child(const Node& node, const std::string& key) {
    for (std::size_t i = 0; i < node.children.size(); ++i) {
        if (key == (node.type == Node::Type::list ? std::to_string(i) : node.children[i].key))
            return &node.children[i];
    }
    for (const Node& each : node.children) {
        if (node.key == "equations" && key == variable_of(each.key)) return &each;
    }
    return member(node, key);
}

}  // namespace

Words model_keys() {
    return {"parameters", "define", "delays", "equations"};
}

void change_parameters(Node& root, const std::vector<NamedValue>& changes, Mistakes& mistakes) {
    const auto section =
        std::ranges::find(root.children, member(root, "parameters"), [](const Node& node) { return &node; });
    Node none;
    Node& parameters = section == root.children.end() ? none : *section;
    for (const auto& [name, value] : changes) {
        const auto node = std::ranges::find(parameters.children, name, &Node::key);
        if (node == parameters.children.end()) {
            mistakes.add(parameters.key_place,
                         fmt::format("cannot set \"{}\", which is not a parameter.{}", name,
                                     suggestion(name, names_of(parameters.children, &Node::key))));
            continue;
        }
        node->type = Node::Type::number;
        node->number = value;
        node->text = fmt::to_string(value);
    }
}

Scope read_model(const Node& root, Mistakes& mistakes) {
    const Reader reader(mistakes);
    const std::size_t earlier = mistakes.count();
    const auto parameters = read_parameters(reader, member(root, "parameters"));
    const auto definitions = read_definitions(reader, root);
    const auto equations = read_equations(reader, root);
    try {
        if (!equations.empty()) {
            const Model model = Model::parse(equations, parameters, definitions);
            if (mistakes.count() == earlier) return {model.variables(), model.parameters(), model};
        }
    } catch (const ModelError& error) {
        for (const Mistake& mistake : error.mistakes()) add_model_mistake(root, mistake, mistakes);
    }
    auto variables = names_of(equations);
    std::ranges::transform(variables, variables.begin(), variable_of);
    return {.variables = variables, .parameters = names_of(parameters), .faulty = true};
}

void add_model_mistake(const Node& root, const Mistake& mistake, Mistakes& mistakes) {
    const Node* node = &root;
    for (const std::string& key : mistake.path) {
        const Node* next = child(*node, key);
        if (next == nullptr) break;
        node = next;
    }
    mistakes.add(*node, mistake);
}

}  // namespace tarry::reading
