#include <tarry/problems/coordinate.hpp>
#include <tarry/problems/reading/plots.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace tarry::reading {
namespace {

using Kind = PlotRequest::Kind;

constexpr std::size_t max_plots = 1000;
constexpr std::string_view example_plot = R"({"plot": "diagram", "y": "u"})";

struct PlotKind {
    Kind kind;
    std::string name;
    Words own_keys;
    std::string_view shows;  ///< the kind of step; empty for any that gives branches
};

PlotKind read_kind(const Reader& reader, const Node& node) {
    const std::vector<PlotKind> kinds{
        {Kind::diagram, "diagram", {"x", "y", "orbits"}},
        {Kind::profiles, "profiles", {"y"}, PeriodicTask::name},
        {Kind::roots, "roots", {}, SteadyTask::name},
        {Kind::multipliers, "multipliers", {}, PeriodicTask::name},
        {Kind::series, "series", {"y"}, SimulateTask::name},
        {Kind::embedding, "embedding", {"x", "y", "z", "z_range", "dimensions", "time"}, SimulateTask::name},
        {Kind::section, "section", {"x", "y"}, SimulateTask::name}};
    Words names;
    for (const PlotKind& kind : kinds) names.push_back(kind.name);
    return kinds[reader.choice(member(node, "plot"), names).value_or(0)];
}

/// Why such a plot cannot show these points of `source`, if it cannot.
std::optional<std::string> objection(const PlotKind& plot, const Reference& reference, const Draft& source) {
    if (plot.kind == Kind::diagram) {
        if (!kind_of(source.step)) return R"(a simulation has no diagram. Add "plot": "series".)";
        if (!reference.type) return std::nullopt;
        return fmt::format("a diagram shows whole steps. Write \"{}\".", reference.step);
    }
    if (action_of(source.step) != plot.shows)
        return fmt::format("\"{}\" has no {}. Name a {} step.", reference.step, plot.name, plot.shows);
    if (plot.kind == Kind::section && !simulation_of(source.step)->section)
        return fmt::format(R"(step "{}" records no crossings. Give it "section".)", reference.step);
    return std::nullopt;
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

/// The time, and what the sections of the `subjects` record, or of all steps if there are none.
Words section_axes(const Drafts& drafts, const Words& subjects) {
    std::set<std::string> names{"t"};
    for (const Draft& draft : drafts) {
        const SimulationOptions* options = simulation_of(draft.step);
        if (options == nullptr || !options->section) continue;
        if (!subjects.empty() && std::ranges::count(subjects, draft.step.name) == 0) continue;
        for (const std::string& text : options->section->record) names.emplace(trimmed(text));
    }
    return {names.begin(), names.end()};
}

std::string read_coordinate(const Reader& reader, const Node* node) {
    const auto text = reader.text(node);
    const auto& model = reader.scope().model;
    try {
        if (text && model) coordinate_of(*text, *model);
    } catch (const std::invalid_argument& error) {
        reader.refuse(*node, error.what());
    }
    return text.value_or("");
}

void read_embedding(const Reader& reader, const Node& node, PlotRequest& request) {
    request.x = read_coordinate(reader, member(node, "x"));
    request.y = read_coordinate(reader, member(node, "y"));
    request.z = read_coordinate(reader, member(node, "z"));
    request.z_range = read_limits(reader, member(node, "z_range"));
    request.time = read_limits(reader, member(node, "time"));
    const int least = request.z.empty() && request.z_range.empty() ? 2 : 3;
    request.dimensions = reader.whole(member(node, "dimensions"), 2, 3).value_or(least);
    if (request.dimensions < least)
        reader.refuse_value(*member(node, "dimensions"), "3 in an embedding with a third axis");
}

void read_axes(const Reader& reader, const Node& node, const Drafts& drafts, PlotRequest& request) {
    const Node* x = member(node, "x");
    const Node* y = member(node, "y");
    const auto& model = reader.scope().model;
    if (request.kind == Kind::embedding) {
        read_embedding(reader, node, request);
    } else if (request.kind == Kind::section) {
        const Words names = section_axes(drafts, request.of);
        request.x = read_axis(reader, x, names, "recorded expression");
        request.y = read_axis(reader, y, names, "recorded expression");
    } else {
        Words heights =
            request.kind == Kind::series && model ? simulated_names(*model) : reader.scope().variables;
        if (request.kind == Kind::diagram) heights.emplace_back("period");
        request.x = read_axis(reader, x, varied_parameters(drafts), "varied parameter");
        request.y = read_axis(reader, y, heights, "variable");
    }
}

PlotRequest read_plot(const Reader& reader, const Node& node, std::size_t number, const Drafts& drafts) {
    const PlotKind plot = read_kind(reader, node);
    Words keys{"plot", "name", "title", "of", "x_range", "y_range"};
    keys.insert(keys.end(), plot.own_keys.begin(), plot.own_keys.end());
    reader.allow_keys(node, fmt::format("a \"{}\" plot", plot.name), keys);

    const bool by_norm = reader.choice(member(node, "orbits"), {"extrema", "l2"}) == 1U;
    PlotRequest request{
        .kind = plot.kind,
        .name = reader.name(member(node, "name")).value_or(fmt::format("{}-{}", plot.name, number)),
        .title = reader.text(member(node, "title")).value_or(""),
        .of = read_subjects(reader, member(node, "of"), plot, drafts),
        .orbits = by_norm ? PlotRequest::Measure::l2 : PlotRequest::Measure::extrema,
        .x_range = read_limits(reader, member(node, "x_range")),
        .y_range = read_limits(reader, member(node, "y_range"))};
    read_axes(reader, node, drafts, request);
    return request;
}

}  // namespace

std::optional<std::vector<PlotRequest>> read_plots(const Reader& reader, const Node& root,
                                                   const Drafts& drafts) {
    const Node* list = member(root, "plots");
    if (list == nullptr) return std::nullopt;
    const auto items = reader.items(list, example_plot);
    if (items.size() > max_plots) {
        reader.refuse_value(*list, fmt::format("a list of {} at most", max_plots));
        return std::nullopt;
    }
    std::vector<PlotRequest> plots;
    std::set<std::string> names;
    for (const Node& node : items) {
        if (!reader.is_object(node, "a plot", example_plot)) continue;
        plots.push_back(read_plot(reader, node, plots.size() + 1, drafts));
        if (!names.insert(keyword_of(plots.back().name)).second) {
            reader.refuse(node, fmt::format("the name \"{}\" is given twice. Rename one of the plots.",
                                            plots.back().name));
        }
    }
    return plots;
}

}  // namespace tarry::reading
