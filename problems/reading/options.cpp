#include <tarry/core/model/frames/declared.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/reading/options.hpp>
#include <tarry/problems/reading/variables.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace tarry::reading {
namespace {

constexpr int most_points = 1'000'000;
constexpr std::size_t most_marks = 10'000;
constexpr int most_roots = 1000;

void check_vary_count(const Reader& reader, const Node& vary, const Task& task) {
    const std::size_t count = vary.children.size();
    const bool curve = std::holds_alternative<CurveTask>(task);
    const bool explore =
        std::holds_alternative<ExploreTask>(task) || std::holds_alternative<QuasiperiodicTask>(task);
    if ((count == 1 && !curve) || (count == 2 && (curve || explore))) return;
    std::string_view wanted = explore ? "one or two parameters" : "one parameter";
    if (curve) wanted = "two parameters for a curve";
    const auto* advice = curve && count < 2
                             ? "A bifurcation persists only while a second parameter moves too."
                             : "Fix any other with \"set\".";
    reader.refuse(vary, fmt::format("\"vary\" must name {}, not {}. {}", wanted, count, advice));
}

std::vector<NamedValue> read_marks(const Reader& reader, const Node* mark, const std::vector<Range>& vary,
                                   const Task& task) {
    if (mark == nullptr) return {};
    const Words& parameters = reader.scope().parameters;
    Words names = parameters;
    Words nouns{"parameter"};
    const bool of_tori = std::holds_alternative<QuasiperiodicTask>(task);
    if (!std::holds_alternative<PeriodicTask>(task) && !of_tori) {
        std::ranges::copy(observables_of(reader.scope(), false), std::back_inserter(names));
        nouns.emplace_back("variable");
    }
    if (!std::holds_alternative<SteadyTask>(task)) {
        std::ranges::copy(observables_of(reader.scope(), true), std::back_inserter(names));
        nouns.insert(nouns.end(), {"the period", "an extreme"});
    }
    if (of_tori) {
        *std::find(names.begin() + std::ssize(parameters), names.end(), "period") = "rotation_number";
        nouns[1] = "the rotation_number";
    }
    std::vector<NamedValue> marks;
    for (const Node& entry : reader.members(mark, R"({"tau": [1, 1.5]})")) {
        const bool is_parameter = std::ranges::count(parameters, entry.key) > 0;
        if ((is_parameter || !reader.scope().faulty) &&
            reader.has_key_among(entry, names, listed(nouns, "or")) && is_parameter && !vary.empty() &&
            find_named(vary, entry.key) == nullptr) {
            reader.refuse_key(
                entry, fmt::format(R"(cannot mark "{}", which this step does not vary. Mark values of "{}".)",
                                   entry.key, fmt::join(names_of(vary), R"(" or ")")));
        }
        if (entry.children.size() > most_marks) {
            reader.refuse_value(entry, fmt::format("{} marks at most", most_marks));
            continue;
        }
        for (const Node& item : one_or_more(entry)) {
            if (const auto value = reader.number(&item)) marks.push_back({entry.key, *value});
        }
    }
    return marks;
}

void read_branch_options(const Reader& reader, const Node& step, const Task& task, Options& options) {
    const Node* vary = member(step, "vary");
    for (const auto* key : {"mark", "max_points", "max_step", "max_period"}) {
        if (const Node* node = member(step, key); node != nullptr && vary == nullptr) {
            reader.refuse_key(*node,
                              fmt::format(R"("{}" applies to a branch. Add "vary", or remove it.)", key));
        }
    }
    options.vary = reader.ranges(vary, reader.scope().parameters, "parameter");
    options.mark = read_marks(reader, member(step, "mark"), options.vary, task);
    options.max_points =
        reader.whole(member(step, "max_points"), 1, most_points).value_or(options.max_points);
    options.max_step = reader.positive(member(step, "max_step"));
    options.max_period = reader.positive(member(step, "max_period"));
}

void read_tolerance(const Reader& reader, const Node* node, Options& options) {
    options.tolerance = reader.number(node).value_or(options.tolerance);
    if (node != nullptr &&
        (options.tolerance < Options::least_tolerance || options.tolerance > Options::greatest_tolerance)) {
        reader.refuse_value(
            *node, fmt::format("from {} to {}", Options::least_tolerance, Options::greatest_tolerance));
    }
}

std::optional<MeshSize> read_mesh(const Reader& reader, const Node* node) {
    if (node == nullptr || !reader.is_object(*node, "\"mesh\"", R"({"intervals": 40, "degree": 4})"))
        return std::nullopt;
    reader.allow_keys(*node, "\"mesh\"", {"intervals", "degree"});
    const MeshSize usual;
    return MeshSize{
        reader.whole(member(*node, "intervals"), 2, MeshSize::max_intervals).value_or(usual.intervals),
        reader.whole(member(*node, "degree"), 2, PiecewisePolynomial::max_degree).value_or(usual.degree)};
}

void read_dummy_delays(const Reader& reader, const Node& step, Options& options) {
    const Node* count = member(step, "dummy_delays");
    const Node* longest = member(step, "max_delay");
    if (count != nullptr && keyword_of(count->text) != "mesh") {
        options.dummy_delays = reader.whole(count, 2, Options::most_dummy_delays);
        options.max_delay = reader.positive(longest);
    } else if (longest != nullptr) {
        reader.refuse_key(
            *longest,
            R"("max_delay" applies to evenly spaced dummy delays. Give their number in "dummy_delays", or remove it.)");
    }
}

void read_frame_options(const Reader& reader, const Node& step, Options& options) {
    const Node* frequency = member(step, "frequency");
    if (frequency != nullptr && frequency->type == Node::Type::list && member(step, "search") != nullptr) {
        if (const auto range = reader.range(frequency)) options.frequencies = {range->low, range->high};
    }
    const Node* hold = member(step, "hold");
    if (hold == nullptr || !has_symmetry(reader, *hold) ||
        !reader.is_object(*hold, "\"hold\"", R"({"frequency": "w"})"))
        return;
    reader.allow_keys(*hold, "\"hold\"", {"frequency"});
    const Node* node = reader.require(*hold, "\"hold\"", "frequency", "\"w\"");
    const Words& parameters = reader.scope().parameters;
    const auto name = reader.text(node);
    if (name && std::ranges::count(parameters, *name) == 0)
        reader.refuse(*node,
                      fmt::format("\"{}\" is not a parameter.{}", *name, suggestion(*name, parameters)));
    options.held_frequency = name.value_or("");
}

}  // namespace

bool has_symmetry(const Reader& reader, const Node& key) {
    const auto& model = reader.scope().model;
    if (!model || model->frequency()) return true;
    const std::string advice = advice_on_symmetry(*model);
    reader.refuse_key(key, fmt::format(R"("{}" applies to solutions that rotate or drift.{}.)", key.key,
                                       advice.empty() ? R"( Declare a "symmetry", or remove it)" : advice));
    return false;
}

Options read_options(const Reader& reader, const Node& step, const Task& task) {
    Options options;
    if (const Node* vary = member(step, "vary"); vary != nullptr && vary->type == Node::Type::object)
        check_vary_count(reader, *vary, task);
    read_branch_options(reader, step, task, options);
    if (std::holds_alternative<QuasiperiodicTask>(task)) options.tolerance = Options::usual_torus_tolerance;
    read_tolerance(reader, member(step, "tolerance"), options);
    options.roots = reader.whole(member(step, "roots"), 1, most_roots);
    if (const auto chosen = reader.choice(member(step, "linearisation"), {"exact", "frozen"})) {
        options.linearisation = *chosen == 0 ? Linearisation::exact : Linearisation::frozen;
    }
    options.mesh = read_mesh(reader, member(step, "mesh"));
    read_dummy_delays(reader, step, options);
    read_frame_options(reader, step, options);
    return options;
}

}  // namespace tarry::reading
