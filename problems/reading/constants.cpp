#include <tarry/problems/reading/constants.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry::reading {
namespace {

/// False if the node, which lies `depth` lists deep, does not have the array's shape.
bool add_values(const Reader& reader, const Node& node, std::size_t depth, ConstantArray& array) {
    if (depth == array.shape.size()) {
        array.values.push_back(reader.number(&node).value_or(1));
        return true;
    }
    if (node.type != Node::Type::list || std::ssize(node.children) != array.shape[depth] ||
        node.children.empty()) {
        reader.refuse_value(
            node, array.shape[depth] == 0
                      ? "a list of one or more"
                      : fmt::format("a list of {} in each row, as in its first", array.shape[depth]));
        return false;
    }
    return std::ranges::all_of(node.children,
                               [&](const Node& item) { return add_values(reader, item, depth + 1, array); });
}

}  // namespace

ConstantArray read_array(const Reader& reader, const Node& list) {
    ConstantArray array{list.key};
    for (const Node* row = &list; row != nullptr && row->type == Node::Type::list;
         row = row->children.empty() ? nullptr : row->children.data())
        array.shape.push_back(static_cast<int>(row->children.size()));
    if (!add_values(reader, list, 0, array)) reader.mistakes().raise();
    return array;
}

FunctionTable read_table(const Reader& reader, const Node& node) {
    const auto owner = fmt::format("the table \"{}\"", node.key);
    const std::size_t earlier_mistakes = reader.mistakes().count();
    FunctionTable table{node.key};
    if (reader.is_object(node, owner, R"({"x": [0, 1], "y": [2, 3]})")) {
        reader.allow_keys(node, owner, {"x", "y", "between"});
        for (const auto& [key, values] : {std::pair("x", &table.x), {"y", &table.y}}) {
            for (const Node& item : reader.items(reader.require(node, owner, key, "[0, 1]"), "0, 1"))
                values->push_back(reader.number(&item).value_or(0));
        }
        table.cubic = reader.choice(member(node, "between"), {"linear", "cubic"}) == 1U;
    }
    return reader.mistakes().count() == earlier_mistakes ? table : FunctionTable{node.key, {0, 1}, {1, 1}};
}

}  // namespace tarry::reading
