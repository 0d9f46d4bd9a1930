#include <tarry/continuation/kinds.hpp>
#include <tarry/problems/coordinate.hpp>
#include <tarry/problems/grid.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/storage/files.hpp>
#include <tarry/problems/storage/format.hpp>
#include <tarry/problems/storage/parsing.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <bit>
#include <limits>
#include <span>

namespace tarry {
namespace {

namespace fs = std::filesystem;
using namespace storage;
using Json = nlohmann::ordered_json;
using Complex = std::complex<double>;
using Words = std::vector<std::string>;
/// Gives the contents of the file of that name, from a folder or from memory.
using Shelf = std::function<std::string(const std::string&)>;

template <class Value>
Value known(const std::optional<Value>& value, const Json& name) {
    if (!value) throw std::invalid_argument(fmt::format("{} has no meaning in this version", name.dump()));
    return *value;
}

double number_of(const Json& json) {
    return json.is_null() ? std::numeric_limits<double>::quiet_NaN() : json.get<double>();
}

Complex complex_of(const Json& json) {
    return {number_of(json.at(0)), number_of(json.at(1))};
}

template <class Read>
auto list_of(const Json& json, Read read) {
    std::vector<decltype(read(json))> list;
    list.reserve(json.size());
    for (const Json& item : json.get_ref<const Json::array_t&>()) list.push_back(read(item));
    return list;
}

/// Tarry writes members in the model's order, so that place is tried before a linear search. `before` other
/// members precede the names.
const Json& member_at(const Json& json, const Words& names, std::size_t index, std::size_t before = 0) {
    const auto& members = json.get_ref<const Json::object_t&>();
    if (before + index < members.size()) {
        const auto& [key, value] = *std::next(members.begin(), static_cast<std::ptrdiff_t>(before + index));
        if (key == names[index]) return value;
    }
    return json.at(names[index]);
}

std::vector<double> by_name(const Json& json, const Words& names, std::size_t before = 0) {
    std::vector<double> values;
    values.reserve(names.size());
    for (std::size_t i = 0; i < names.size(); ++i)
        values.push_back(number_of(member_at(json, names, i, before)));
    return values;
}

std::vector<double> outputs_in(const Json& json, const Model& model) {
    return by_name(json, model.outputs(), model.variables().size());
}

PiecewisePolynomial profile_of(const Json& json) {
    std::vector<double> values;
    for (const Json& component : json.at("values")) {
        for (const Json& value : component) values.push_back(number_of(value));
    }
    return {list_of(json.at("mesh"), number_of), json.at("degree").get<int>(), std::move(values)};
}

/// Its modes and coefficients alone.
Torus series_in(const Json& json) {
    constexpr int highest_mode = 2000;
    Torus torus{.modes = json.at("modes").get<std::vector<std::array<int, 2>>>()};
    const auto is_proper = [](std::array<int, 2> k) {
        return k[1] >= 0 && k[1] <= highest_mode && k[0] >= (k[1] == 0 ? 0 : -highest_mode) &&
               k[0] <= highest_mode;
    };
    if (torus.modes.empty() || torus.modes.front() != std::array{0, 0} ||
        !std::ranges::all_of(torus.modes, is_proper))
        throw std::invalid_argument("a torus has modes that Tarry does not write");
    for (const Json& parts : json.at("coefficients")) {
        auto& own = torus.coefficients.emplace_back();
        for (std::size_t k = 0; k < torus.modes.size(); ++k)
            own.emplace_back(number_of(parts.at(2 * k)), number_of(parts.at(2 * k + 1)));
    }
    return torus;
}

using Profile = std::variant<PiecewisePolynomial, Torus>;

Profile any_profile_of(const Json& json) {
    return json.contains("modes") ? Profile(series_in(json)) : Profile(profile_of(json));
}

BranchKind branch_kind_of(const Json& json) {
    return known(branch_kind_named(json.get<std::string>()), json);
}

PlaneVector plane_vector_of(const Json& json) {
    return {number_of(json.at(0)), number_of(json.at(1))};
}

void read_normal_form(const Json& json, Special& special) {
    for (const auto& [name, value] : json.get_ref<const Json::object_t&>()) {
        if (name == "case") {
            special.meaning = value.get<std::string>();
        } else if (name == "unfolding" || name == "torus_rays") {
            (name == "unfolding" ? special.unfolding : special.torus_rays) = list_of(value, plane_vector_of);
        } else if (value.is_array()) {
            special.normal_form[name] = complex_of(value);
        } else {
            special.normal_form[name] = number_of(value);
        }
    }
}

template <class Enumeration>
Enumeration enumerator_of(const Json& json, std::span<const std::string_view> names) {
    const auto found = std::ranges::find(names, json.get<std::string>());
    const auto enumerator = static_cast<Enumeration>(found - names.begin());
    return known(found == names.end() ? std::nullopt : std::optional(enumerator), json);
}

Special special_of(const Json& json, const Model& model) {
    const auto optional_number = [&](const char* key) {
        return json.contains(key) ? std::optional(number_of(json[key])) : std::nullopt;
    };
    Special special{.type = known(point_type_named(json.at("type").get<std::string>()), json.at("type"))};
    special.omega = optional_number(json.contains("omega1") ? "omega1" : "omega");
    special.omega2 = optional_number("omega2");
    special.angle = optional_number("angle");
    special.parameter_error = optional_number("parameter_error");
    if (json.contains("curve")) special.curve = branch_kind_of(json["curve"]);
    if (json.contains("q")) special.resonance = {json.at("p").get<int>(), json["q"].get<int>()};
    if (json.contains("saddle")) special.saddle = by_name(json["saddle"], model.variables());
    if (json.contains("saddles")) {
        for (const auto& saddle : json["saddles"])
            special.saddles.push_back(by_name(saddle, model.variables()));
    }
    if (json.contains("saddle_quantity")) special.saddle_quantity = json["saddle_quantity"].get<double>();
    if (json.contains("saddle_index")) special.saddle_index = json["saddle_index"].get<double>();
    if (json.contains("tangent")) special.tangent = list_of(json["tangent"], number_of);
    if (json.contains("normal_form")) read_normal_form(json["normal_form"], special);
    if (json.contains("normal_form_errors")) {
        for (const auto& [name, error] : json["normal_form_errors"].get_ref<const Json::object_t&>())
            special.normal_form_errors[name] = number_of(error);
    }
    if (json.contains("criticality"))
        special.criticality = enumerator_of<Criticality>(json["criticality"], criticality_names);
    special.multiplicity = json.value("multiplicity", 1);
    return special;
}

Model with_parameters_of(const Json& json, const Model& model) {
    if (model.parameters().empty()) return model;
    const std::vector<double> values = by_name(json.at("parameters"), model.parameters());
    // Model::with searches for each name, so it gets only the few that differ. Bits tell 0 from -0.
    std::vector<NamedValue> changes;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (std::bit_cast<std::uint64_t>(values[i]) !=
            std::bit_cast<std::uint64_t>(model.parameter_values()[i]))
            changes.push_back({model.parameters()[i], values[i]});
    }
    return model.with(changes);
}

/// What the points of one step share.
struct Setting {
    const Model& model;
    const Shelf& shelf;
    std::vector<Profile> profiles;
    bool in_cell = false;  ///< the cells of a sweep have no profiles and no dense solutions
};

SteadyState steady_state_of(const Json& json, const Model& model) {
    return {.state = by_name(json.at("state"), model.variables()),
            .delays = by_name(json.at("delays"), model.named_delays()),
            .roots = list_of(json.at("roots"), complex_of),
            .outputs = outputs_in(json.at("state"), model)};
}

std::size_t variables_in(const PiecewisePolynomial& profile) {
    return profile.components();
}

std::size_t variables_in(const Torus& torus) {
    return torus.coefficients.size();
}

template <class Kind>
Kind profile_named_by(const Json& json, const Setting& setting) {
    if (setting.in_cell) return {};
    const auto index = json.at("profile").get<std::size_t>();
    const Kind* profile =
        index < setting.profiles.size() ? std::get_if<Kind>(&setting.profiles[index]) : nullptr;
    if (profile == nullptr || variables_in(*profile) != setting.model.variables().size())
        throw std::invalid_argument(fmt::format("profile {} is missing or belongs to another model", index));
    return *profile;
}

/// Of an orbit or a torus.
template <class Motion>
Motion with_measures(Motion motion, const Json& json, const Model& model) {
    motion.min = by_name(json.at("min"), model.variables());
    motion.max = by_name(json.at("max"), model.variables());
    motion.l2 = by_name(json.at("l2"), model.variables());
    motion.output_min = outputs_in(json.at("min"), model);
    motion.output_max = outputs_in(json.at("max"), model);
    motion.output_l2 = outputs_in(json.at("l2"), model);
    motion.error = number_of(json.at("error"));
    return motion;
}

Torus torus_in(const Json& json, const Setting& setting) {
    auto torus = profile_named_by<Torus>(json, setting);
    torus.frequencies = json.at("frequencies").get<std::array<double, 2>>();
    if (!(torus.frequencies[0] > 0) || setting.in_cell)
        throw std::invalid_argument("a torus lacks its series or its first frequency");
    torus.exponents = list_of(json.at("exponents"), number_of);
    return torus;
}

std::vector<int> turns_of(const Json& json, const Model& model) {
    std::vector<int> turns;
    if (!json.contains("turns")) return turns;
    for (const auto& [name, number] : json["turns"].get_ref<const Json::object_t&>()) {
        if (number == 0) continue;
        turns.resize(model.variables().size());
        turns[model.variable_index(name)] = number.get<int>();
    }
    return turns;
}

Orbit orbit_of(const Json& json, const Setting& setting) {
    return {.period = number_of(json.at("period")),
            .profile = profile_named_by<PiecewisePolynomial>(json, setting),
            .multipliers = list_of(json.at("multipliers"), complex_of),
            .trivial_multiplier = json.contains("trivial_multiplier")
                                      ? number_of(json.at("trivial_multiplier"))
                                      : std::numeric_limits<double>::quiet_NaN(),
            .turns = turns_of(json, setting.model)};
}

Point point_of(const Json& json, const Setting& setting) {
    Point point{.model = with_parameters_of(json, setting.model)};
    if (!point.model.has_advances()) point.unstable = json.at("unstable").get<int>();
    if (json.contains("essential")) point.essential = number_of(json["essential"]);
    if (json.contains("counted_up_to")) point.counted_up_to = number_of(json["counted_up_to"]);
    if (point.model.frequency()) point.model = point.model.moving_at(number_of(json.at("frequency")));
    if (json.contains("period")) {
        point.solution = with_measures(orbit_of(json, setting), json, setting.model);
    } else if (json.contains("frequencies")) {
        point.solution = with_measures(torus_in(json, setting), json, setting.model);
    } else {
        point.solution = steady_state_of(json, setting.model);
    }
    point.uncertain = json.value("uncertain", 0);
    if (const char* key = spectrum_errors_key(point); json.contains(key))
        point.spectrum_errors = list_of(json[key], number_of);
    if (json.contains("type")) point.special = special_of(json, setting.model);
    if (point.special && point.special->curve)
        point.special->curve = namesake_for(point, *point.special->curve);
    if (json.contains("scales")) point.scales = by_name(json["scales"], setting.model.variables());
    return point;
}

Point special_point_of(const Json& json, const Setting& setting) {
    Point point = point_of(json, setting);
    if (!point.special) throw std::invalid_argument("a special point has no type");
    return point;
}

Branch branch_of(const Json& json, const Json& step, const Setting& setting) {
    Branch branch{
        .kind = branch_kind_of(json.at("kind")),
        .points = list_of(json.at("points"), [&](const Json& item) { return point_of(item, setting); }),
        .special =
            list_of(json.at("special"), [&](const Json& item) { return special_point_of(item, setting); }),
        .ends = list_of(json.at("ends"),
                        [](const Json& end) { return known(end_named(end.get<std::string>()), end); }),
        .warnings = json.at("warnings").get<Words>(),
        .varied = (json.contains("varied") ? json : step).at("varied").get<Words>()};
    if (const auto counts = json.find("statistics"); counts != json.end()) {
        branch.statistics = {counts->at("steps").get<int>(), counts->at("rejected").get<int>(),
                             counts->at("newton_iterations").get<int>()};
    }
    if (!branch.points.empty()) branch.kind = namesake_for(branch.points.front(), branch.kind);
    const auto is_stranger = [&](const Point& point) {
        return row_of(kind_of(point)).solution != row_of(branch.kind).solution;
    };
    if (std::ranges::any_of(branch.points, is_stranger))
        throw std::invalid_argument("a branch has points of another kind");
    return branch;
}

/// What `read` makes of the file that `file_name` names.
template <class Read>
auto read_beside(const Json& file_name, const Shelf& shelf, Read read) {
    const auto name = file_name.get<std::string>();
    if (!is_plain_name(name))
        throw std::invalid_argument(fmt::format("\"{}\" is not a file of this folder", name));
    try {
        return read(parse_json(shelf(name)));
    } catch (const Json::exception& error) {
        throw std::invalid_argument(fmt::format("in {}, {}", name, error.what()));
    }
}

std::vector<Profile> profiles_of(const Json& step, const Shelf& shelf) {
    if (!step.contains("profiles")) return {};
    return read_beside(step["profiles"], shelf,
                       [](const Json& file) { return list_of(file.at("profiles"), any_profile_of); });
}

BreakingPoint breaking_point_of(const Json& json) {
    return {json.at("t").get<double>(), json.at("order").get<int>()};
}

DenseSolution dense_solution_of(const Json& json, const Model& model) {
    DenseSolution solution{json.at("variables").get<int>(), json.at("degree").get<int>(),
                           json.at("mesh").get<std::vector<double>>(),
                           list_of(json.at("coefficients"), number_of),
                           list_of(json.at("breaking_points"), breaking_point_of)};
    const auto intervals = std::ssize(solution.mesh) - 1;
    const bool fits =
        intervals > 0 && solution.variables == std::ssize(model.variables()) && solution.degree >= 0 &&
        std::ssize(solution.coefficients) == intervals * solution.variables * (solution.degree + 1L) &&
        std::ranges::is_sorted(solution.mesh);
    if (!solution.mesh.empty() && !fits)
        throw std::invalid_argument("a dense solution does not fit its mesh or the model");
    return solution;
}

std::vector<double> column_of(const Json& json, const std::vector<double>& times) {
    if (json.size() != times.size())
        throw std::invalid_argument("a simulation has not one value for each time");
    return list_of(json, number_of);
}

SectionPoints section_points_of(const Json& json) {
    SectionPoints section{.times = json.at("t").get<std::vector<double>>()};
    for (const Json& column : json.at("values")) section.values.push_back(column_of(column, section.times));
    return section;
}

Simulation run_of(const Json& json, const Setting& setting) {
    const Model& model = setting.model;
    const Json& statistics = json.at("statistics");
    // Not one initialiser: under GCC 12 that frees a nested aggregate twice if a later member throws.
    Simulation run;
    run.end = enumerator_of<SimulationEnd>(json.at("stop"), stop_names);
    run.reached = json.at("reached").get<double>();
    run.times = json.at("t").get<std::vector<double>>();
    run.breaking_points = list_of(json.at("breaking_points"), breaking_point_of);
    run.section = section_points_of(json.at("section"));
    run.lyapunov = list_of(json.at("lyapunov"), number_of);
    run.statistics = {
        statistics.at("steps").get<std::int64_t>(), statistics.at("rejected").get<std::int64_t>(),
        statistics.at("evaluations").get<std::int64_t>(), statistics.value<std::int64_t>("implicit_steps", 0),
        statistics.value<std::int64_t>("switches", 0)};
    if (!setting.in_cell) {
        run.last_stretch = read_beside(json.at("dense"), setting.shelf,
                                       [&](const Json& file) { return dense_solution_of(file, model); });
    }
    run.longest_delay = number_of(json.at("longest_delay"));
    const Words names = simulated_names(model);
    for (std::size_t i = 0; i < names.size(); ++i)
        run.values.push_back(column_of(member_at(json.at("values"), names, i), run.times));
    if (json.contains("threshold_residual")) run.threshold_residual = number_of(json["threshold_residual"]);
    return run;
}

Manifold manifold_of(const Json& json, const Setting& setting) {
    Manifold manifold{.saddle = point_of(json.at("saddle"), setting)};
    manifold.trajectories =
        list_of(json.at("trajectories"), [&](const Json& side) { return run_of(side, setting); });
    manifold.section = section_points_of(json.at("section"));
    return manifold;
}

LeftOver left_over_of(const Json& json) {
    return {json.at("label").get<std::string>(), branch_kind_of(json.at("kind")),
            json.at("reason").get<std::string>()};
}

Attractor attractor_of(const Json& json, const Model& model) {
    Attractor attractor{enumerator_of<Attractor::Kind>(json.at("kind"), attractor_names),
                        with_parameters_of(json, model)};
    if (!json.contains("min")) return attractor;
    attractor.min = by_name(json["min"], model.variables());
    attractor.max = by_name(json.at("max"), model.variables());
    return attractor;
}

StableRegion region_of(const Json& json) {
    return {json.at("stable").get<Words>(), json.at("boxes").get<std::vector<std::array<double, 4>>>()};
}

std::vector<GridAxis> grid_of(const Json& json, const Model& model) {
    std::vector<GridAxis> grid;
    for (const auto& [name, values] : json.at("grid").get_ref<const Json::object_t&>()) {
        static_cast<void>(model.parameter_index(name));
        grid.push_back({name, values.get<std::vector<double>>()});
    }
    if (grid.empty() || grid.size() > 2 || json.at("runs").empty() || cell_count(grid) != json["runs"].size())
        throw std::invalid_argument("a sweep has not one run for each cell of its grid");
    return grid;
}

StepResult step_of(const std::string& name, const Json& json, const Setting& setting) {
    const auto labelled = [&](const Json& item) {
        return LabelledPoint{item.at("label").get<std::string>(), special_point_of(item, setting)};
    };
    StepResult step{.name = name};
    step.status = enumerator_of<Status>(json.at("status"), status_names);
    step.message = json.at("message").get<std::string>();
    step.warnings = json.at("warnings").get<Words>();
    step.varied = json.at("varied").get<Words>();
    step.inputs = json.value("inputs", "");
    step.branches =
        list_of(json.at("branches"), [&](const Json& item) { return branch_of(item, json, setting); });
    step.special = list_of(json.at("special"), labelled);
    step.seconds = number_of(json.at("statistics").at("seconds"));
    if (json.contains("stop")) {
        const Model model = with_parameters_of(json, setting.model);
        step.simulation = Simulated{model, run_of(json, setting)};
    }
    if (json.contains("trajectories")) step.manifold = manifold_of(json, setting);
    if (json.contains("unexplored")) step.unexplored = list_of(json["unexplored"], left_over_of);
    step.searched = json.value("searched", "");
    if (json.contains("attractors"))
        step.attractors =
            list_of(json["attractors"], [&](const Json& item) { return attractor_of(item, setting.model); });
    if (json.contains("regions")) step.regions = list_of(json["regions"], region_of);
    if (json.contains("runs") && !setting.in_cell) {
        step.grid = grid_of(json, setting.model);
        const Setting within{.model = setting.model, .shelf = setting.shelf, .in_cell = true};
        for (const Json& cell : json["runs"]) step.runs.push_back(step_of(name, cell, within));
    }
    return step;
}

/// Messages call the shelf `place`.
Results results_on(const Shelf& shelf, const std::string& place) {
    const Json json = parse_json(shelf(results_name));
    if (const auto format = json.at("format").get<double>(); format != format_number) {
        throw FormatError(
            fmt::format("the results in {} are in format {}, and Tarry {} reads format {}. Open them with a "
                        "newer release.",
                        place, format, TARRY_VERSION, format_number));
    }
    Results results{.spec = parse_spec(json.at("spec").dump(), "its spec")};
    for (const auto& [name, step] : json.at("steps").get_ref<const Json::object_t&>()) {
        results.steps.push_back(step_of(name, step, {results.spec.model, shelf, profiles_of(step, shelf)}));
    }
    return results;
}

}  // namespace

Results storage::results_in(const std::vector<File>& record) {
    const auto shelf = [&](const std::string& name) {
        const File* file = find_named(record, name);
        if (file == nullptr) throw std::invalid_argument(fmt::format("the results lack {}", name));
        return file->contents;
    };
    return results_on(shelf, "memory");
}

StepResult storage::cell_in(const std::string& text, const std::string& sweep_name, const Model& model) {
    return step_of(sweep_name, parse_json(text), {.model = model, .shelf = {}, .in_cell = true});
}

Results load_results(const fs::path& folder) {
    const fs::path file = folder / results_name;
    const auto damaged = [&](const std::exception& error) {
        return FolderError(fmt::format("{} is damaged, or is not Tarry's: {}", file.string(), error.what()));
    };
    try {
        return results_on([&](const std::string& name) { return read_file(folder / name); }, folder.string());
    } catch (const Json::exception& error) {
        throw damaged(error);
    } catch (const std::invalid_argument& error) {
        throw damaged(error);
    }
}

}  // namespace tarry
