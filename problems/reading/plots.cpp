#include <tarry/problems/reading/plots.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace tarry::reading {
namespace {

using Kind = PlotRequest::Kind;

constexpr std::size_t max_plots = 1000;
constexpr std::string_view example = R"({"plot": "diagram", "y": "u"})";

struct PlotKind {
    Kind kind;
    std::string name;
    Words own_keys;
};

PlotKind read_kind(const Reader& reader, const Node& node) {
    const std::vector<PlotKind> kinds{{Kind::diagram, "diagram", {"x", "y", "orbits"}},
                                      {Kind::profiles, "profiles", {"y"}},
                                      {Kind::roots, "roots", {}},
                                      {Kind::multipliers, "multipliers", {}}};
    Words names;
    for (const PlotKind& kind : kinds) names.push_back(kind.name);
    return kinds[reader.choice(member(node, "plot"), names).value_or(0)];
}

/// Why such a plot cannot show these points of `source`, if it cannot.
std::optional<std::string> objection(const PlotKind& plot, const Reference& reference, const Draft& source) {
    if (plot.kind == Kind::diagram) {
        if (!reference.type) return std::nullopt;
        return fmt::format("a diagram shows whole steps. Write \"{}\".", reference.step);
    }
    const BranchKind needed = plot.kind == Kind::roots ? BranchKind::steady : BranchKind::periodic;
    if (kind_of(source.step) == needed) return std::nullopt;
    return fmt::format("\"{}\" has no {}. Name a {} step.", reference.step, plot.name, name_of(needed));
}

Words read_subjects(const Reader& reader, const Node* of, const PlotKind& plot, const Drafts& drafts) {
    if (of == nullptr) return {};
    Words subjects;
    for (const Node& item : one_or_more(*of)) {
        const auto reference = read_reference(reader, &item, drafts);
        if (!reference) continue;
        if (const auto reason = objection(plot, *reference, *find_draft(drafts, reference->step)))
            reader.refuse(item, *reason);
        subjects.push_back(text_of(*reference));
    }
    return subjects;
}

std::string read_axis(const Reader& reader, const Node* node, const Words& names, std::string_view noun) {
    const auto text = reader.text(node);
    if (!text) return {};
    std::string name(trimmed(*text));
    if (std::ranges::count(names, name) == 0 && !reader.scope().faulty) {
        reader.refuse(*node, fmt::format("\"{}\" is not a {}.{}", name, noun, suggestion(name, names)));
    }
    return name;
}

std::vector<double> read_limits(const Reader& reader, const Node* node) {
    const auto range = reader.range(node);
    return range ? std::vector{range->low, range->high} : std::vector<double>{};
}

Words varied_parameters(const Drafts& drafts) {
    std::set<std::string> names;
    for (const Draft& draft : drafts) {
        for (const Range& range : draft.step.options.vary) names.insert(range.name);
    }
    return {names.begin(), names.end()};
}

PlotRequest read_plot(const Reader& reader, const Node& node, std::size_t number, const Drafts& drafts) {
    const PlotKind plot = read_kind(reader, node);
    Words keys{"plot", "name", "title", "of", "x_range", "y_range"};
    keys.insert(keys.end(), plot.own_keys.begin(), plot.own_keys.end());
    reader.allow_keys(node, fmt::format("a \"{}\" plot", plot.name), keys);

    Words heights = reader.scope().variables;
    if (plot.kind == Kind::diagram) heights.emplace_back("period");
    const bool by_norm = reader.choice(member(node, "orbits"), {"extrema", "l2"}) == 1U;
    return {.kind = plot.kind,
            .name = reader.name(member(node, "name")).value_or(fmt::format("{}-{}", plot.name, number)),
            .title = reader.text(member(node, "title")).value_or(""),
            .of = read_subjects(reader, member(node, "of"), plot, drafts),
            .x = read_axis(reader, member(node, "x"), varied_parameters(drafts), "varied parameter"),
            .y = read_axis(reader, member(node, "y"), heights, "variable"),
            .orbits = by_norm ? PlotRequest::Measure::l2 : PlotRequest::Measure::extrema,
            .x_range = read_limits(reader, member(node, "x_range")),
            .y_range = read_limits(reader, member(node, "y_range"))};
}

}  // namespace

std::optional<std::vector<PlotRequest>> read_plots(const Reader& reader, const Node& root,
                                                   const Drafts& drafts) {
    const Node* list = member(root, "plots");
    if (list == nullptr) return std::nullopt;
    const auto items = reader.items(list, example);
    if (items.size() > max_plots) {
        reader.refuse_value(*list, fmt::format("a list of {} at most", max_plots));
        return std::nullopt;
    }
    std::vector<PlotRequest> plots;
    std::set<std::string> names;
    for (const Node& node : items) {
        if (!reader.is_object(node, "a plot", example)) continue;
        plots.push_back(read_plot(reader, node, plots.size() + 1, drafts));
        if (!names.insert(keyword_of(plots.back().name)).second) {
            reader.refuse(node, fmt::format("the name \"{}\" is given twice. Rename one of the plots.",
                                            plots.back().name));
        }
    }
    return plots;
}

}  // namespace tarry::reading
