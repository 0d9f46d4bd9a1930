#include <tarry/problems/reading/options.hpp>
#include <tarry/problems/reading/steps.hpp>
#include <tarry/problems/reading/tasks.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace tarry::reading {
namespace {

constexpr std::size_t max_steps = 1000;
constexpr std::string_view example = R"({"name": "rest", "do": "steady", "guess": {"u": 1}})";

Draft read_step(const Reader& reader, const Node& node) {
    Draft draft{.node = &node};
    Step& step = draft.step;
    step.name = reader.name(reader.require(node, "a step", "name", "\"rest\"")).value_or("");
    step.set = reader.values(member(node, "set"), reader.scope().parameters, "parameter");
    const Reader within = reader.with(step.set);
    const auto owner = step.name.empty() ? "this step" : fmt::format("step \"{}\"", step.name);
    if (auto task = read_task(within, node, owner)) {
        step.task = std::move(*task);
        if (kind_of(step)) step.options = read_options(within, node);
        draft.understood = true;
    }
    return draft;
}

void check_names_differ(const Reader& reader, const Drafts& drafts) {
    // Some file systems ignore letter case.
    std::set<std::string> names;
    for (const Draft& draft : drafts) {
        const std::string& name = draft.step.name;
        if (name.empty() || names.insert(keyword_of(name)).second) continue;
        reader.refuse(
            *member(*draft.node, "name"),
            fmt::format("the name \"{}\" is given twice, letter case aside. Rename one of the steps.", name));
    }
}

/// Why `draft` cannot start from these points of `source`, if it cannot.
std::optional<std::string> objection(const Draft& draft, const Reference& from, const Draft& source) {
    const bool from_steady = kind_of(source.step) == BranchKind::steady;
    const bool to_steady = kind_of(draft.step) == BranchKind::steady;
    if (to_steady && kind_of(source.step) == BranchKind::periodic) {
        return fmt::format(
            R"(a steady step cannot start from the orbits of "{}". Start from a steady step, or give "guess".)",
            from.step);
    }
    if (kind_of(draft.step) == BranchKind::periodic && from_steady && from.type != PointType::hopf) {
        return fmt::format(
            R"(of the steady states in "{0}", only Hopf points give orbits. Write "{0}.hopf".)", from.step);
    }
    const auto& old_vary = source.step.options.vary;
    const auto& new_vary = draft.step.options.vary;
    if (to_steady && from.type == PointType::branch_point && !old_vary.empty() && !new_vary.empty() &&
        old_vary.front().name != new_vary.front().name) {
        return fmt::format("the branches at this point cross as {} varies. Vary that parameter here too.",
                           old_vary.front().name);
    }
    if (!from.type && member(*source.node, "vary") != nullptr && member(*draft.node, "near") == nullptr) {
        return fmt::format(R"("{0}" is a whole branch, so the start is ambiguous. )"
                           R"(Add "near", or name special points, as in "{0}.mark.1".)",
                           from.step);
    }
    return std::nullopt;
}

std::vector<NamedValue> read_near(const Reader& reader, const Node* near, const Step& source) {
    if (near != nullptr && !kind_of(source)) {
        reader.refuse_key(*near,
                          R"(a simulation has one end, so "near" has nothing to choose from. Remove it.)");
        return {};
    }
    if (near != nullptr && near->type == Node::Type::object && near->children.empty()) {
        reader.refuse(*near, R"("near" is empty. Give a value to be near, or remove it.)");
    }
    Words names = reader.scope().parameters;
    if (kind_of(source) == BranchKind::periodic) {
        names.emplace_back("period");
        return reader.values(near, names, "parameter or the period");
    }
    names.insert(names.end(), reader.scope().variables.begin(), reader.scope().variables.end());
    return reader.values(near, names, "parameter or variable");
}

void read_start(const Reader& reader, Draft& draft, const Drafts& drafts) {
    const Node* from = member(*draft.node, "from");
    const Node* near = member(*draft.node, "near");
    if (from == nullptr && near != nullptr) {
        reader.refuse_key(*near,
                          R"("near" chooses among the starts that "from" names. Add "from", or remove it.)");
    }
    const auto reference = read_reference(reader, from, drafts);
    if (!reference) return;
    const Draft& source = *find_draft(drafts, reference->step);
    if (const auto reason = objection(draft, *reference, source)) reader.refuse(*from, *reason);
    draft.step.from = reference;
    draft.step.near = read_near(reader.with(draft.step.set), near, source.step);
}

const Draft* source_of(const Draft& draft, const Drafts& drafts) {
    return draft.step.from ? find_draft(drafts, draft.step.from->step) : nullptr;
}

void refuse_circle(const Reader& reader, std::span<const Draft* const> circle) {
    Words names;
    for (const Draft* draft : circle) names.push_back(draft->step.name);
    names.push_back(names.front());
    reader.refuse(
        *member(*circle.front()->node, "from"),
        fmt::format(R"("from" goes round in a circle: {}. One of these steps needs a start of its own.)",
                    fmt::join(names, " from ")));
}

Drafts in_running_order(const Reader& reader, const Drafts& drafts) {
    Drafts ordered;
    std::set<const Draft*> seen;
    for (const Draft& draft : drafts) {
        std::vector<const Draft*> chain;
        const Draft* link = &draft;
        for (; link != nullptr && seen.insert(link).second; link = source_of(*link, drafts))
            chain.push_back(link);
        if (const auto again = std::ranges::find(chain, link); again != chain.end())
            refuse_circle(reader, {again, chain.end()});
        for (; !chain.empty(); chain.pop_back()) ordered.push_back(*chain.back());
    }
    return ordered;
}

}  // namespace

Drafts read_steps(const Reader& reader, const Node& root) {
    const Node* list = reader.require(root, "the spec", "steps", fmt::format("[{}]", example));
    const auto items = reader.items(list, example);
    if (list != nullptr && list->type == Node::Type::list && (items.empty() || items.size() > max_steps)) {
        reader.refuse_value(*list, fmt::format("a list of 1 to {} steps, such as [{}]", max_steps, example));
        return {};
    }
    Drafts drafts;
    for (const Node& node : items) {
        if (reader.is_object(node, "a step", example)) drafts.push_back(read_step(reader, node));
    }
    check_names_differ(reader, drafts);
    for (Draft& draft : drafts) {
        if (draft.understood) read_start(reader, draft, drafts);
    }
    return in_running_order(reader, drafts);
}

}  // namespace tarry::reading
