#include <tarry/continuation/kinds.hpp>
#include <tarry/problems/coordinate.hpp>
#include <tarry/problems/grid.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/storage/files.hpp>
#include <tarry/problems/storage/format.hpp>
#include <tarry/problems/storage/parsing.hpp>
#include <tarry/problems/storage/saved_points.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

namespace fs = std::filesystem;
using namespace storage;
using namespace storage::loading;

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
