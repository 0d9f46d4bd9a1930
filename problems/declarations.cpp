#include <tarry/core/expression/text.hpp>
#include <tarry/core/model/equations.hpp>
#include <tarry/core/model/names/names.hpp>
#include <tarry/problems/declarations.hpp>
#include <tarry/problems/listing.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace tarry {

std::vector<Formula> declarations_of(const Model& model) {
    const Equations& equations = model.equations();
    const Definitions& definitions = equations.names->definitions;
    std::vector<Formula> all;
    for (const IndexRange& index : definitions.indices) {
        const auto [from, to] = equations.names->find(index.name)->ends;
        all.push_back({index.name,
                       fmt::format("an index from {} to {}{}", from, to, index.wrap ? ", which wraps" : "")});
    }
    for (const auto& [name, shape, values] : definitions.arrays)
        all.push_back({name, fmt::format("{} constants", fmt::join(shape, " by "))});
    for (const auto& [name, x, y, cubic] : definitions.tables)
        all.push_back({name, fmt::format("a {} table of {} values, from {} to {}", cubic ? "cubic" : "linear",
                                         x.size(), x.front(), x.back())});
    for (const std::string& name : definitions.complex) all.push_back({name, "a complex variable"});
    for (const auto& [quantity, total] : definitions.conserve)
        all.push_back({quantity, total + ", which is conserved"});
    if (equations.forcing_period)
        all.push_back({"t", fmt::format("time, in which the forcing has the period {}",
                                        definitions.forcing_period.empty()
                                            ? fmt::format("{:.8g}", model.forcing_period().value())
                                            : definitions.forcing_period)});
    for (int variable = equations.written; const Memory& memory : equations.memories) {
        all.push_back({model.variables()[variable++],
                       fmt::format("the past of {} under the gamma kernel of order {} and rate {}",
                                   to_text(equations.graph, memory.drive), memory.order,
                                   to_text(equations.graph, memory.rate))});
    }
    return all;
}

std::string names_in_short(const std::vector<std::string>& names) {
    std::vector<std::string> parts;
    for (const Family& family : families_among(names)) {
        parts.push_back(names[family.variables.front()]);
        if (family.variables.size() > 1) parts.back() += " to " + names[family.variables.back()];
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace tarry
