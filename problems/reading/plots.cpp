#include <tarry/problems/coordinate.hpp>
#include <tarry/problems/listing.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/reading/plots.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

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
    Words shows;  ///< the "do" of the steps that it can show, the most usual first
    bool takes_labels = false;
};

std::vector<PlotKind> plot_kinds() {
    const Words runs{"simulate", "manifold"};
    const Words runs_and_tori{"simulate", "manifold", "quasiperiodic", "explore"};
    const Words orbits{"periodic", "curve", "explore"};
    return {
        {Kind::diagram, "diagram", {"x", "y", "orbits"}, {"steady", "periodic", "quasiperiodic", "explore"}},
        {Kind::curves, "curves", {"x", "y"}, {"curve", "quasiperiodic", "explore"}},
        {Kind::unfolding, "unfolding", {}, {"curve", "explore"}, true},
        {Kind::crossings, "crossings", {"x", "y", "when", "level", "direction"}, {"periodic", "explore"}},
        {Kind::profiles, "profiles", {"y"}, orbits, true},
        {Kind::roots, "roots", {}, {"steady", "curve", "explore"}, true},
        {Kind::multipliers, "multipliers", {}, orbits, true},
        {Kind::series, "series", {"y"}, runs},
        {Kind::embedding,
         "embedding",
         {"x", "y", "z", "z_range", "dimensions", "time", "with"},
         runs_and_tori,
         true},
        {Kind::section, "section", {"x", "y", "with", "when", "level", "direction"}, runs_and_tori, true},
        {Kind::pattern, "pattern", {"y"}, {"steady", "explore", "curve", "simulate"}, true},
        {Kind::space_time,
         "space_time",
         {"y"},
         {"periodic", "explore", "curve", "simulate", "manifold"},
         true},
        {Kind::stability, "stability", {}, {"sweep"}},
        {Kind::orbit_diagram, "orbit_diagram", {"y"}, {"sweep"}},
        {Kind::lyapunov, "lyapunov", {}, {"sweep"}},
        {Kind::rotation_number, "rotation_number", {"x"}, {"quasiperiodic", "explore"}}};
}

PlotKind read_kind(const Reader& reader, const Node& node) {
    const std::vector<PlotKind> kinds = plot_kinds();
    return kinds[reader.choice(member(node, "plot"), names_of(kinds)).value_or(0)];
}

bool has_tori(const Step& step) {
    const auto* explore = std::get_if<ExploreTask>(&step.task);
    return explore != nullptr ? explore->limits.tori : kind_of(step) == BranchKind::quasiperiodic;
}

bool can_show(const PlotKind& plot, const Step& step) {
    const bool shows_tori =
        plot.kind == Kind::embedding || plot.kind == Kind::section || plot.kind == Kind::rotation_number;
    if (shows_tori && gives_branches(step)) return has_tori(step);
    return std::ranges::count(plot.shows, action_of(step)) > 0;
}

/// The "section" of the step, or of the one that it repeats. Null if it has none.
const Node* section_node(const Draft& draft) {
    const Node* repeated = member(*draft.node, "each");
    return member(repeated == nullptr ? *draft.node : *repeated, "section");
}

/// Why such a plot cannot show these points of `source`, if it cannot.
std::optional<std::string> objection(const PlotKind& plot, const Reference& reference, const Draft& source) {
    if (!can_show(plot, source.step)) {
        const std::vector<PlotKind> kinds = plot_kinds();
        const auto fitting =
            std::ranges::find_if(kinds, [&](const PlotKind& kind) { return can_show(kind, source.step); });
        return fmt::format(
            R"("{}" has no {} plot. Name a {} step{}.)", reference.step, plot.name, plot.shows.front(),
            fitting == kinds.end() ? "" : fmt::format(R"(, or write "plot": "{}")", fitting->name));
    }
    if (reference.type && !plot.takes_labels)
        return fmt::format(R"(a "{}" plot shows whole steps. Write "{}".)", plot.name, reference.step);
    if (plot.kind == Kind::unfolding && reference.type && reference.type != PointType::hopf_hopf)
        return fmt::format(R"(only a Hopf-Hopf point has an unfolding. Write "{}.hopf_hopf.1".)",
                           reference.step);
    if (plot.kind == Kind::section && section_node(source) == nullptr && !has_tori(source.step))
        return fmt::format(R"(step "{}" records no crossings. Give it "section".)", reference.step);
    return std::nullopt;
}

/// Why the points of `source` cannot be laid over a plot, if they cannot.
std::optional<std::string> objection_to_overlay(const Reference& reference, const Draft& source) {
    if (std::ranges::count(Words{"steady", "periodic", "quasiperiodic", "curve", "explore"},
                           action_of(source.step)) > 0)
        return std::nullopt;
    return fmt::format(R"("{}" has no steady states or orbits. Give a label, such as "cycles.mark.1".)",
                       reference.step);
}

template <class Objection>
Words read_subjects(const Reader& reader, const Node* list, const Drafts& drafts, Objection objection_to) {
    if (list == nullptr) return {};
    Words subjects;
    for (const Node& item : one_or_more(*list)) {
        const auto reference = read_reference(reader, &item, drafts);
        if (!reference) continue;
        if (const auto reason = objection_to(*reference, *find_draft(drafts, reference->step)))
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

/// The `others`, and what the sections of the `subjects` record, or of all steps if there are none.
Words section_axes(const Reader& reader, const Drafts& drafts, const Words& subjects, const Words& others) {
    std::set<std::string> names(others.begin(), others.end());
    for (const Draft& draft : drafts) {
        const Node* section = section_node(draft);
        if (section == nullptr) continue;
        if (!subjects.empty() && std::ranges::count(subjects, draft.step.name) == 0) continue;
        if (const Node* record = member(*section, "record")) {
            for (const Node& item : one_or_more(*record)) names.emplace(trimmed(item.text));
        } else {
            names.insert(reader.scope().variables.begin(), reader.scope().variables.end());
        }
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

/// A coordinate of a `solution`, such as "an orbit".
std::string read_kept_coordinate(const Reader& reader, const Node* node, std::string_view solution) {
    std::string text = read_coordinate(reader, node);
    const auto& model = reader.scope().model;
    const std::string name(trimmed(std::string_view(text).substr(0, text.find('('))));
    if (model && std::ranges::count(model->named_delays(), name) > 0)
        reader.refuse(*node,
                      fmt::format("{} does not keep the delay \"{}\". Name a variable.", solution, name));
    return text;
}

void read_cut(const Reader& reader, const Node& node, PlotRequest& request) {
    request.when = read_axis(reader, member(node, "when"), reader.scope().listed(), "variable");
    request.level = reader.number(member(node, "level"));
    request.direction = reader.whole(member(node, "direction"), -1, 1).value_or(request.direction);
}

/// A section is of runs if it names any that records one, and otherwise of tori.
void read_section(const Reader& reader, const Node& node, const Drafts& drafts, PlotRequest& request) {
    const Words names = section_axes(reader, drafts, request.of, {"t"});
    if (names.size() == 1 && std::ranges::any_of(drafts, has_tori, &Draft::step)) {
        request.x = read_kept_coordinate(reader, member(node, "x"), "a torus");
        request.y = read_kept_coordinate(reader, member(node, "y"), "a torus");
        return read_cut(reader, node, request);
    }
    for (const auto* key : {"when", "level", "direction"}) {
        if (const Node* entry = member(node, key))
            reader.refuse_key(
                *entry,
                fmt::format(R"("{}" is for the section of a torus. A run has its own "section".)", key));
    }
    request.x = read_axis(reader, member(node, "x"), names, "recorded expression");
    request.y = read_axis(reader, member(node, "y"), names, "recorded expression");
}

void read_axes(const Reader& reader, const Node& node, const Drafts& drafts, PlotRequest& request) {
    const Node* x = member(node, "x");
    const Node* y = member(node, "y");
    const auto& model = reader.scope().model;
    const Words variables = reader.scope().listed();
    if (request.kind == Kind::embedding) return read_embedding(reader, node, request);
    if (request.kind == Kind::pattern || request.kind == Kind::space_time) {
        std::vector<Family> families = families_among(variables);
        std::erase_if(families, [](const Family& family) { return family.subscripts.front().empty(); });
        if (families.empty() && model)
            return reader.refuse(node, "this plot shows indexed variables, and the model has none.");
        request.y = read_axis(reader, y, names_of(families), "name of indexed variables");
        return;
    }
    if (request.kind == Kind::section) return read_section(reader, node, drafts, request);
    request.x = read_axis(reader, x, varied_parameters(drafts), "varied parameter");
    if (request.kind == Kind::crossings) {
        request.y = read_kept_coordinate(reader, y, "an orbit");
        read_cut(reader, node, request);
    } else if (request.kind == Kind::curves) {
        request.y = read_axis(reader, y, varied_parameters(drafts), "varied parameter");
        if (!request.y.empty() && request.y == request.x)
            reader.refuse_value(*y, R"(another parameter than "x")");
    } else if (request.kind == Kind::orbit_diagram) {
        request.y = read_axis(reader, y, section_axes(reader, drafts, request.of, variables),
                              "recorded expression or a variable");
    } else {
        Words heights = request.kind == Kind::series && model ? simulated_names(*model) : variables;
        if (request.kind == Kind::diagram) heights.emplace_back("period");
        if (request.kind == Kind::diagram && model && model->frequency()) heights.emplace_back("frequency");
        request.y = read_axis(reader, y, heights, "variable");
    }
}

PlotRequest read_plot(const Reader& reader, const Node& node, std::size_t number, const Drafts& drafts) {
    const PlotKind plot = read_kind(reader, node);
    Words keys{"plot", "name", "title", "of", "x_range", "y_range"};
    keys.insert(keys.end(), plot.own_keys.begin(), plot.own_keys.end());
    reader.allow_keys(node, fmt::format("a \"{}\" plot", plot.name), keys);

    const bool by_norm = reader.choice(member(node, "orbits"), {"extrema", "l2"}) == 1U;
    const auto objection_to_subject = [&](const Reference& reference, const Draft& source) {
        return objection(plot, reference, source);
    };
    PlotRequest request{
        .kind = plot.kind,
        .name = reader.name(member(node, "name")).value_or(fmt::format("{}-{}", plot.name, number)),
        .title = reader.text(member(node, "title")).value_or(""),
        .of = read_subjects(reader, member(node, "of"), drafts, objection_to_subject),
        .orbits = by_norm ? PlotRequest::Measure::l2 : PlotRequest::Measure::extrema,
        .x_range = read_limits(reader, member(node, "x_range")),
        .y_range = read_limits(reader, member(node, "y_range")),
        .with = read_subjects(reader, member(node, "with"), drafts, objection_to_overlay)};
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
