#include <tarry/problems/reading/model.hpp>
#include <tarry/problems/reading/simulation.hpp>
#include <tarry/problems/reading/variables.hpp>

#include <fmt/format.h>

namespace tarry::reading {
namespace {

constexpr int most_exponents = 200;
constexpr int most_runs = 1000;

History read_history(const Reader& reader, const Node& step, const std::string& owner) {
    // The other step's solution takes its place when this one runs.
    if (member(step, "from") != nullptr) return [](int /*variable*/, double /*time*/) { return 0.0; };
    const Node* history = member(step, "history");
    if (history == nullptr)
        reader.refuse(step, fmt::format(R"({} has no start. Give it "history" or "from".)", owner));
    return read_assignments(reader, history, R"j({"u": "1 + 0.1*sin(t)"})j");
}

void read_time(const Reader& reader, const Node* time, SimulationOptions& options) {
    if (!reader.range(time)) return;
    // Unlike other bounds these keep their order, so that a wish to go back in time is refused.
    options.start = reader.number(&time->children.front()).value_or(0);
    options.end = reader.number(&time->children.back()).value_or(0);
}

/// One item or a list of them. An empty list would pass for a key that was left out.
std::span<const Node> at_least_one(const Reader& reader, const Node* node) {
    if (node == nullptr) return {};
    const auto items = one_or_more(*node);
    if (items.empty())
        reader.refuse(*node, fmt::format("\"{}\" is empty. Fill it, or remove it.", node->key));
    return items;
}

std::vector<Jump> read_jumps(const Reader& reader, const Node* list) {
    constexpr std::string_view example = R"({"at": 10, "set": {"u": "u + 1"}})";
    constexpr std::string_view changes = R"({"u": "u + 1"})";
    constexpr std::string_view owner = "a jump";
    std::vector<Jump> jumps;
    for (const Node& node : reader.items(list, example)) {
        if (!reader.is_object(node, owner, example)) continue;
        reader.allow_keys(node, owner, {"at", "when", "direction", "set"});
        const Node* when = member(node, "when");
        if (const Node* misfit = member(node, when != nullptr ? "at" : "direction")) {
            reader.refuse_key(
                *misfit,
                R"(a jump comes "at" a time, or "when" an expression passes through zero in a "direction". Keep one of them.)");
        }
        Jump& jump = jumps.emplace_back();
        if (when == nullptr) jump.at = reader.number(reader.require(node, owner, "at", "10")).value_or(0);
        jump.set = read_assignments(reader, reader.require(node, owner, "set", changes), changes);
        jump.when = reader.expression(when).value_or("");
        jump.direction = reader.whole(member(node, "direction"), -1, 1).value_or(0);
        if (when != nullptr && when->type == Node::Type::string && jump.when.empty())
            reader.refuse(*when, R"("when" is empty.)");
    }
    return jumps;
}

std::optional<Section> read_section(const Reader& reader, const Node* node) {
    constexpr std::string_view owner = "\"section\"";
    if (node == nullptr || !reader.is_object(*node, owner, R"j({"when": "u", "record": ["u(t - 1)"]})j"))
        return std::nullopt;
    reader.allow_keys(*node, owner, {"when", "direction", "record", "after"});
    const auto& model = reader.scope().model;
    const bool is_stroboscopic = model && model->forcing_period() && member(*node, "when") == nullptr;
    Section section{
        .when = is_stroboscopic
                    ? std::string(Section::stroboscopic)
                    : reader.expression(reader.require(*node, owner, "when", "\"u - 1\"")).value_or(""),
        .direction = reader.whole(member(*node, "direction"), -1, 1).value_or(is_stroboscopic ? 1 : 0),
        .after = reader.number(member(*node, "after"))};
    for (const Node& item : at_least_one(reader, member(*node, "record")))
        section.record.push_back(reader.expression(&item).value_or(""));
    if (section.record.empty() && model)
        section.record.assign(model->variables().begin(),
                              model->variables().begin() + model->written_variables());
    return section;
}

void read_outputs(const Reader& reader, const Node& step, SimulationOptions& options) {
    for (const Node& item : at_least_one(reader, member(step, "at")))
        options.at.push_back(reader.number(&item).value_or(0));
    options.every = reader.positive(member(step, "every"));
    options.section = read_section(reader, member(step, "section"));
    options.lyapunov = reader.whole(member(step, "lyapunov"), 0, most_exponents).value_or(0);
}

void read_method(const Reader& reader, const Node& step, SimulationOptions& options) {
    const Words methods = simulation_methods();
    if (const auto chosen = reader.choice(member(step, "method"), methods)) options.method = methods[*chosen];
    options.step = reader.positive(member(step, "step"));
    options.tolerance = reader.number(member(step, "tolerance")).value_or(options.tolerance);
    const Node* tracking = member(step, "breaking_points");
    if (tracking == nullptr || tracking->type != Node::Type::string) {
        options.breaking_points = reader.truth(tracking).value_or(options.breaking_points);
    } else if (const auto chosen = reader.choice(tracking, {"line", "parabola", "secant"})) {
        options.locating = std::array{Locating::line, Locating::parabola, Locating::secant}[*chosen];
    }
}

void check_against_model(const Reader& reader, const Node& step, const SimulationOptions& options) {
    try {
        if (const auto& model = reader.scope().model) check_simulation(*model, options);
    } catch (const ModelError& error) {
        for (const Mistake& mistake : error.mistakes()) add_model_mistake(step, mistake, reader.mistakes());
    }
}

}  // namespace

Task read_simulation(const Reader& reader, const Node& step, const std::string& owner) {
    const std::size_t earlier_mistakes = reader.mistakes().count();
    SimulationOptions options{.history = read_history(reader, step, owner),
                              .initial = read_state(reader, member(step, "initial")),
                              .jumps = read_jumps(reader, member(step, "jumps"))};
    read_time(reader, reader.require(step, owner, "time", "[0, 100]"), options);
    read_outputs(reader, step, options);
    read_method(reader, step, options);
    // What stands in for a refused value would be refused again.
    if (reader.mistakes().count() == earlier_mistakes) check_against_model(reader, step, options);
    return SimulateTask{std::move(options)};
}

Task read_manifold(const Reader& reader, const Node& step, const std::string& owner) {
    const std::size_t earlier_mistakes = reader.mistakes().count();
    const Node* runs = member(step, "runs");
    ManifoldOptions options;
    options.section = read_section(reader, member(step, "section"));
    options.duration = reader.positive(member(step, "duration"));
    options.runs = reader.whole(runs, 1, most_runs).value_or(options.runs);
    options.tolerance = reader.number(member(step, "tolerance")).value_or(options.tolerance);
    if (runs != nullptr && member(step, "section") == nullptr)
        reader.refuse_key(*runs, R"("runs" fill in the trace in a section. Add "section", or remove it.)");
    const bool has_start = reader.require(step, owner, "from", "\"rest\"") != nullptr;
    if (has_start && reader.mistakes().count() == earlier_mistakes) {
        SimulationOptions each{
            .history = read_history(reader, step, owner), .end = 1, .tolerance = options.tolerance};
        each.section = options.section;
        check_against_model(reader, step, each);
    }
    return ManifoldTask{std::move(options)};
}

}  // namespace tarry::reading
