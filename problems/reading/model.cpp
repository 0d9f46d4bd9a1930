#include <tarry/core/model/keys.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/reading/constants.hpp>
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

std::vector<NamedValue> read_parameters(const Reader& reader, const Node* section, Definitions& definitions) {
    std::vector<NamedValue> parameters;
    for (const Node* node : entries(reader, section, R"({"tau": 1})")) {
        if (node->type == Node::Type::list) {
            definitions.arrays.push_back(read_array(reader, *node));
        } else {
            parameters.push_back({node->key, reader.number(node).value_or(1)});
        }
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

IndexRange read_index(const Reader& reader, const Node& node) {
    const auto owner = fmt::format("the index \"{}\"", node.key);
    if (!reader.is_object(node, owner, R"({"from": 0, "to": 9})"))
        return {node.key, placeholder, placeholder};
    reader.allow_keys(node, owner, {"from", "to", "wrap"});
    const auto end = [&](std::string_view key, std::string_view example) {
        return reader.expression(reader.require(node, owner, key, example));
    };
    const auto from = end("from", "0");
    const auto to = end("to", "9");
    return {node.key, from.value_or(to.value_or(placeholder)), to.value_or(from.value_or(placeholder)),
            reader.truth(member(node, "wrap")).value_or(false)};
}

/// A name, or a list of them.
Words read_names(const Reader& reader, const Node* node) {
    Words names;
    for (const Node& item : node == nullptr ? std::span<const Node>() : one_or_more(*node)) {
        if (const auto name = reader.text(&item)) names.push_back(*name);
    }
    return names;
}

void read_symmetry(const Reader& reader, const Node* node, Definitions& definitions) {
    constexpr std::string_view example = R"({"rotate": ["E"]})";
    if (node == nullptr || !reader.is_object(*node, "\"symmetry\"", example)) return;
    reader.allow_keys(*node, "\"symmetry\"", {"rotate", "shift"});
    const std::size_t earlier = reader.mistakes().count();
    definitions.shift = read_names(reader, member(*node, "shift"));
    if (const Node* rotate = member(*node, "rotate")) {
        for (const Node& item : one_or_more(*rotate)) definitions.rotate.push_back(read_names(reader, &item));
    }
    if (definitions.shift.empty() && definitions.rotate.empty() && reader.mistakes().count() == earlier)
        reader.refuse(*node,
                      fmt::format(R"("symmetry" names no variable. Say what moves, as in {}.)", example));
}

Definitions read_definitions(const Reader& reader, const Node& root) {
    Definitions definitions{.define =
                                read_formulas(reader, member(root, "define"), R"j({"V(x)": "1 + x^2"})j")};
    for (const Node* node :
         entries(reader, member(root, "delays"), R"({"tau": {"speed": "u", "distance": 1}})")) {
        read_delay(reader, *node, definitions);
    }
    definitions.outputs = read_formulas(reader, member(root, "outputs"), R"({"power": "x^2 + y^2"})");
    for (const Node* node : entries(reader, member(root, "indices"), R"({"k": {"from": 0, "to": 9}})"))
        definitions.indices.push_back(read_index(reader, *node));
    for (const Node* node :
         entries(reader, member(root, "tables"), R"({"gain": {"x": [0, 1], "y": [2, 3]}})"))
        definitions.tables.push_back(read_table(reader, *node));
    definitions.conserve = read_formulas(reader, member(root, "conserve"), R"({"S + I + R": "N"})");
    definitions.algebraic = read_formulas(reader, member(root, "algebraic"), R"j({"b": "u + b(t - 1)/2"})j");
    definitions.advances = reader.truth(member(root, "advances")).value_or(false);
    definitions.forcing_period = reader.expression(member(root, "forcing_period")).value_or("");
    definitions.complex = read_names(reader, member(root, "complex"));
    definitions.angles = read_names(reader, member(root, "angles"));
    read_symmetry(reader, member(root, "symmetry"), definitions);
    return definitions;
}

std::vector<Formula> read_equations(const Reader& reader, const Node& root, const Definitions& definitions) {
    constexpr std::string_view example = R"j({"u": "-u(t - 1)"})j";
    if (!definitions.algebraic.empty()) return read_formulas(reader, member(root, "equations"), example);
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
    return member(node, key);
}

/// The entries by which any step changes a parameter.
std::vector<const Node*> changes_in(const Node& root) {
    std::vector<const Node*> changes;
    const Node* steps = member(root, "steps");
    for (const Node& step : steps == nullptr ? std::span<const Node>() : steps->children) {
        for (const Node* owner : {&step, member(step, "each")}) {
            for (const auto* key : {"set", "vary", "over"}) {
                const Node* object = owner == nullptr ? nullptr : member(*owner, key);
                if (object == nullptr) continue;
                for (const Node& entry : object->children) changes.push_back(&entry);
            }
        }
    }
    return changes;
}

/// The steps could not even be read with such a change, so it ends the reading.
void check_changes(const Reader& reader, const Model& model, const Definitions& definitions,
                   const std::vector<const Node*>& changes) {
    const std::size_t earlier = reader.mistakes().count();
    for (const Node* entry : changes) {
        if (find_named(definitions.arrays, entry->key.substr(0, entry->key.find('['))) != nullptr) {
            reader.refuse_key(*entry,
                              "a list of constants cannot change. Multiply it by a parameter that can.");
        } else if (std::ranges::count(model.parameters(), entry->key) > 0 && model.is_fixed(entry->key)) {
            reader.refuse_key(
                *entry,
                fmt::format(
                    R"(an index depends on {}, so no step can change it. Give it its value under "parameters".)",
                    entry->key));
        }
    }
    if (reader.mistakes().count() > earlier) reader.mistakes().raise();
}

}  // namespace

Words model_keys() {
    return {"parameters", "define",         "delays",   "equations", "outputs",  "indices",  "tables",
            "complex",    "forcing_period", "conserve", "algebraic", "advances", "symmetry", "angles"};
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
    auto definitions = read_definitions(reader, root);
    const auto parameters = read_parameters(reader, member(root, "parameters"), definitions);
    const auto equations = read_equations(reader, root, definitions);
    const auto changes = changes_in(root);
    std::set<std::string> changed;
    for (const Node* entry : changes) changed.insert(entry->key);
    for (const auto& [name, value] : parameters) {
        if (!changed.contains(name)) definitions.constants.push_back(name);
    }
    try {
        if (!equations.empty() || !definitions.algebraic.empty()) {
            const Model model = Model::parse(equations, parameters, definitions);
            check_changes(reader, model, definitions, changes);
            if (mistakes.count() == earlier) return {model.variables(), model.parameters(), model};
        }
    } catch (const ModelError& error) {
        for (const Mistake& mistake : error.mistakes()) add_model_mistake(root, mistake, mistakes);
    }
    auto variables = names_of(equations);
    for (const Formula& formula : definitions.algebraic) variables.push_back(formula.name);
    for (std::string& name : variables) name = parse_key(name).value_or(Key{name}).name;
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
