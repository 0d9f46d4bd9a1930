#include <tarry/core/model/equations.hpp>
#include <tarry/core/model/names/names.hpp>
#include <tarry/problems/reading/variables.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry::reading {
namespace {

/// Null if the key names no variable. Whether its subscripts and primes do is left to the model.
const Symbol* variable_under(const Reader& reader, const Node& entry) {
    const auto key = parse_variable_key(entry.key);
    const auto& model = reader.scope().model;
    const Symbol* symbol = key && model ? model->equations().names->find(key->name) : nullptr;
    if (symbol != nullptr && symbol->kind == Symbol::Kind::variable) return symbol;
    if (model || !key || key->name == entry.key)
        static_cast<void>(reader.has_key_among(entry, reader.scope().variables, "variable"));
    return nullptr;
}

std::vector<NamedValue> values_under(const Reader& reader, const Node& object,
                                     const std::vector<Formula>& constants) try {
    return constants.empty() ? std::vector<NamedValue>() : reader.scope().model->values_of(constants);
} catch (const ModelError& error) {
    refuse_entries(reader, object, error);
    return {};
}

std::string example_of(const Reader& reader, std::string_view value) {
    const Words& names = reader.scope().variables;
    return fmt::format(R"({{"{}": {}}})", names.empty() ? "name" : names.front(), value);
}

}  // namespace

void refuse_entries(const Reader& reader, const Node& object, const ModelError& error) {
    for (Mistake mistake : error.mistakes()) {
        const auto entry = std::ranges::find(
            object.children, mistake.path.size() == 1 ? mistake.path.front() : "", &Node::key);
        const Node& node = entry == object.children.end() ? object : *entry;
        mistake.message = fmt::format("\"{}\": {}", node.key, mistake.message);
        reader.mistakes().add(node, mistake);
    }
}

std::vector<Formula> read_assignments(const Reader& reader, const Node* object, std::string_view example) {
    std::vector<Formula> formulas;
    for (const Node& entry : reader.members(object, example)) {
        const auto text = reader.expression(&entry);
        if (variable_under(reader, entry) != nullptr && text) formulas.push_back({entry.key, *text});
    }
    return formulas;
}

std::vector<NamedValue> read_state(const Reader& reader, const Node* object) {
    if (object == nullptr) return {};
    return values_under(reader, *object, read_assignments(reader, object, example_of(reader, "1")));
}

std::vector<Range> read_box(const Reader& reader, const Node* object, Reader::Bounds bounds) {
    // Bounds that are numbers go through the model as their entry's place in this list.
    std::vector<std::optional<Range>> numbers;
    std::vector<Formula> places;
    std::array<std::vector<Formula>, 2> ends;
    for (const Node& entry : reader.members(object, example_of(reader, "[0.5, 2]"))) {
        const Symbol* variable = variable_under(reader, entry);
        const bool may_use_index = bounds == Reader::Bounds::finite &&
                                   entry.key.find('[') != std::string::npos &&
                                   entry.type == Node::Type::list && entry.children.size() == 2;
        const auto range = may_use_index ? std::nullopt : reader.range(&entry, bounds);
        if (variable == nullptr || (!range && !may_use_index)) continue;
        const bool is_whole = variable->is_complex && parse_variable_key(entry.key)->part == Key::Part::whole;
        for (const std::string& key :
             is_whole ? Words{"real(" + entry.key + ")", "imag(" + entry.key + ")"} : Words{entry.key}) {
            places.push_back({key, std::to_string(numbers.size())});
            for (const int end : {0, 1})
                ends[end].push_back(
                    {key, range ? "0" : reader.expression(&entry.children[end]).value_or("0")});
        }
        numbers.push_back(range);
    }
    if (object == nullptr) return {};
    const auto entries = values_under(reader, *object, places);
    const auto first = values_under(reader, *object, ends[0]);
    const auto second = values_under(reader, *object, ends[1]);
    std::vector<Range> box;
    for (std::size_t i = 0; i < std::min({entries.size(), first.size(), second.size()}); ++i) {
        const auto [low, high] = std::minmax(first[i].value, second[i].value);
        box.push_back(numbers[static_cast<std::size_t>(entries[i].value)].value_or(Range{"", low, high}));
        box.back().name = entries[i].name;
    }
    return box;
}

Words observables_of(const Scope& scope, bool of_orbits) {
    Words names = of_orbits ? Words{"period"} : scope.listed();
    if (scope.model && scope.model->frequency()) names.emplace_back("frequency");
    if (!of_orbits) return names;
    for (const std::string& name : scope.listed())
        names.insert(names.end(), {"min(" + name + ")", "max(" + name + ")"});
    return names;
}

}  // namespace tarry::reading
