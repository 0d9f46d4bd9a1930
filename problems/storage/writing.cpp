#include <tarry/core/model/equations.hpp>
#include <tarry/problems/coordinate.hpp>
#include <tarry/problems/grid.hpp>
#include <tarry/problems/labels.hpp>
#include <tarry/problems/storage/format.hpp>
#include <tarry/problems/storage/tables.hpp>

#include <nlohmann/json.hpp>

#include <algorithm>

namespace tarry::storage {
namespace {

using Json = nlohmann::ordered_json;
using Complex = std::complex<double>;

template <class Value>
Json by_name(const std::vector<std::string>& names, const std::vector<Value>& values) {
    // The names differ, so the search that inserting by key makes can be spared.
    Json::object_t object;
    object.reserve(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) object.emplace_back(names.at(i), values[i]);
    return object;
}

/// The variables, and then the outputs.
Json by_name(const Model& model, const std::vector<double>& of_variables,
             const std::vector<double>& of_outputs) {
    Json json = by_name(model.variables(), of_variables);
    for (std::size_t i = 0; i < of_outputs.size(); ++i)
        json.get_ref<Json::object_t&>().emplace_back(model.outputs().at(i), of_outputs[i]);
    return json;
}

Json json_of(double number) {
    return number;
}

Json json_of(Complex number) {
    return Json::array({number.real(), number.imag()});
}

Json json_of(const std::vector<Complex>& numbers) {
    Json list = Json::array();
    for (const Complex number : numbers) list.push_back(json_of(number));
    return list;
}

void add_special(Json& json, const Special& special, const Model& model) {
    if (special.curve) json["curve"] = name_of(*special.curve);
    if (special.omega) json[special.omega2 ? "omega1" : "omega"] = *special.omega;
    if (special.omega2) json["omega2"] = *special.omega2;
    if (special.angle) json["angle"] = *special.angle;
    if (special.resonance) json.update({{"p", special.resonance->front()}, {"q", special.resonance->back()}});
    if (!special.saddle.empty()) json["saddle"] = by_name(model.variables(), special.saddle);
    for (const auto& saddle : special.saddles) json["saddles"].push_back(by_name(model.variables(), saddle));
    if (special.saddle_quantity) json["saddle_quantity"] = *special.saddle_quantity;
    if (special.saddle_index) json["saddle_index"] = *special.saddle_index;
    if (special.parameter_error) json["parameter_error"] = *special.parameter_error;
    if (special.criticality) json["criticality"] = name_of(*special.criticality);
    if (special.multiplicity > 1) json["multiplicity"] = special.multiplicity;
    if (!special.normal_form_errors.empty()) json["normal_form_errors"] = special.normal_form_errors;
    if (!special.tangent.empty()) json["tangent"] = special.tangent;
    for (const auto& [name, value] : special.normal_form) {
        json["normal_form"][name] = std::visit([](auto number) { return json_of(number); }, value);
    }
    if (!special.unfolding.empty()) json["normal_form"]["unfolding"] = special.unfolding;
    if (!special.torus_rays.empty()) json["normal_form"]["torus_rays"] = special.torus_rays;
    if (!special.meaning.empty()) json["normal_form"]["case"] = special.meaning;
}

void add_steady_state(Json& json, const SteadyState& steady, const Model& model) {
    json["state"] = by_name(model, steady.state, steady.outputs);
    json["delays"] = by_name(model.named_delays(), steady.delays);
    json["roots"] = json_of(steady.roots);
}

/// Of an orbit or a torus.
template <class Motion>
void add_measures(Json& json, const Motion& motion, const Model& model) {
    json["min"] = by_name(model, motion.min, motion.output_min);
    json["max"] = by_name(model, motion.max, motion.output_max);
    json["l2"] = by_name(model, motion.l2, motion.output_l2);
}

void add_torus(Json& json, const Torus& torus, const Model& model) {
    json["frequencies"] = torus.frequencies;
    json["rotation_number"] = torus.rotation_number();
    add_measures(json, torus, model);
    json["exponents"] = torus.exponents;
    json["error"] = torus.error;
}

void add_orbit(Json& json, const Orbit& orbit, const Model& model) {
    json["period"] = orbit.period;
    for (const int angle : model.equations().angles)
        json["turns"][model.variables()[angle]] = orbit.turns.empty() ? 0 : orbit.turns[angle];
    add_measures(json, orbit, model);
    json["multipliers"] = json_of(orbit.multipliers);
    if (!std::isnan(orbit.trivial_multiplier)) json["trivial_multiplier"] = orbit.trivial_multiplier;
    json["error"] = orbit.error;
}

Json json_of(const SectionPoints& section) {
    return {{"t", section.times}, {"values", section.values}};
}

void add_simulation(Json& json, const Simulation& run, const Model& model) {
    json["statistics"]["steps"] = run.statistics.steps;
    json["statistics"]["rejected"] = run.statistics.rejected;
    json["statistics"]["evaluations"] = run.statistics.evaluations;
    json["statistics"]["implicit_steps"] = run.statistics.implicit_steps;
    json["statistics"]["switches"] = run.statistics.switches;
    json["parameters"] = by_name(model.parameters(), model.parameter_values());
    json["stop"] = stop_names.at(static_cast<std::size_t>(run.end));
    json["reached"] = run.reached;
    json["longest_delay"] = run.longest_delay;
    if (run.threshold_residual) json["threshold_residual"] = *run.threshold_residual;
    json["lyapunov"] = run.lyapunov;
    Json& breaking_points = json["breaking_points"] = Json::array();
    for (const auto& [time, order] : run.breaking_points)
        breaking_points.push_back({{"t", time}, {"order", order}});
    json["section"] = json_of(run.section);
    json["t"] = run.times;
    json["values"] = by_name(simulated_names(model), run.values);
}

std::string on_one_line(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

void add_exploration(Json& json, const StepResult& step) {
    if (step.searched.empty()) return;
    json["searched"] = step.searched;
    json["attractors"] = Json::array();
    for (const auto& [kind, model, min, max] : step.attractors) {
        Json& entry = json["attractors"].emplace_back(Json{
            {"parameters", by_name(model.parameters(), model.parameter_values())}, {"kind", name_of(kind)}});
        if (!min.empty())
            entry.update(
                {{"min", by_name(model.variables(), min)}, {"max", by_name(model.variables(), max)}});
    }
    for (const auto& [stable, boxes] : step.regions)
        json["regions"].push_back({{"stable", stable}, {"boxes", boxes}});
}

/// Meets a step's points in the order of profiled_points(), and so can tell each orbit where its profile is.
class StepWriter {
public:
    /// The cell of a sweep has no `files`, and no tables of its own.
    StepWriter(const StepResult& step, const SolutionFiles* files) : step_(step), files_(files) {}

    Json write(Json json = Json::object()) {
        json["status"] = status_names.at(static_cast<std::size_t>(step_.status));
        json["message"] = step_.message;
        json["warnings"] = step_.warnings;
        json["varied"] = step_.varied;
        if (!step_.inputs.empty()) json["inputs"] = step_.inputs;
        json["statistics"]["seconds"] = step_.seconds;
        if (files_ != nullptr && files_->profiles) json["profiles"] = files_->profiles->name;
        for (const auto& [label, kind, reason] : step_.unexplored)
            json["unexplored"].push_back({{"label", label}, {"kind", name_of(kind)}, {"reason", reason}});
        add_exploration(json, step_);
        Json branches = Json::array();
        for (const Branch& each : step_.branches) branches.push_back(branch(each, branches.size()));
        Json special = Json::array();
        for (const LabelledPoint& labelled : step_.special)
            special.push_back(point(labelled.point, labelled.label));
        json["special"] = std::move(special);
        json["branches"] = std::move(branches);
        if (step_.simulation && files_ != nullptr)
            json.update({{"dense", files_->dense.at(0).name}, {"table", series_name(step_)}});
        if (step_.simulation) add_simulation(json, step_.simulation->run, step_.simulation->model);
        if (step_.manifold && files_ != nullptr) add_manifold(json, *step_.manifold);
        if (!step_.runs.empty()) add_sweep(json);
        return json;
    }

private:
    void add_manifold(Json& json, const Manifold& manifold) {
        const Model& model = manifold.saddle.model;
        json["saddle"] = point(manifold.saddle, "");
        json["section"] = json_of(manifold.section);
        Json& sides = json["trajectories"] = Json::array();
        for (const Simulation& run : manifold.trajectories) {
            Json side{{"dense", files_->dense.at(sides.size()).name},
                      {"table", trajectory_name(step_, sides.size())},
                      {"end", Json::object()}};
            for (std::size_t i = 0; i < model.variables().size() && !run.times.empty(); ++i)
                side["end"][model.variables()[i]] = run.values.at(i).back();
            add_simulation(side, run, model);
            sides.push_back(std::move(side));
        }
    }

    void add_sweep(Json& json) {
        json["table"] = sweep_name(step_);
        for (const auto& [name, values] : step_.grid) json["grid"][name] = values;
        Json& runs = json["runs"] = Json::array();
        for (const StepResult& cell : step_.runs) {
            Json place;
            for (const auto& [name, value] : cell_parameters(step_.grid, runs.size()))
                place["parameters"][name] = value;
            // As a tree a cell would take several times the memory of its text.
            const std::string text = on_one_line(StepWriter(cell, nullptr).write(std::move(place)));
            runs.push_back(Json::binary({text.begin(), text.end()}));
        }
    }

    Json branch(const Branch& branch, std::size_t index) {
        Json json{{"kind", name_of(branch.kind)},
                  {"varied", branch.varied},
                  {"ends", Json::array()},
                  {"warnings", branch.warnings}};
        if (files_ != nullptr) json["table"] = table_name(step_, index);
        for (const End end : branch.ends) json["ends"].push_back(name_of(end));
        json["statistics"] = {{"steps", branch.statistics.steps},
                              {"rejected", branch.statistics.rejected},
                              {"newton_iterations", branch.statistics.newton_iterations}};
        Json all = points(branch.points, branch.kind);
        json["special"] = points(branch.special, branch.kind);
        json["points"] = std::move(all);
        return json;
    }

    Json points(const std::vector<Point>& points, BranchKind kind) {
        Json list = Json::array();
        for (const Point& each : points) list.push_back(point(each, label_of(each, kind, step_)));
        return list;
    }

    Json point(const Point& point, const std::string& label) {
        const Model& model = point.model;
        Json json = Json::object();
        if (point.special) json["type"] = name_of(point.special->type);
        if (!label.empty()) json["label"] = label;
        json["parameters"] = by_name(model.parameters(), model.parameter_values());
        if (const auto frequency = model.frequency()) json["frequency"] = *frequency;
        if (!model.has_advances()) json["unstable"] = point.unstable;
        if (point.essential) json["essential"] = *point.essential;
        if (point.counted_up_to) json["counted_up_to"] = *point.counted_up_to;
        if (point.uncertain > 0) json["uncertain"] = point.uncertain;
        if (point.special) add_special(json, *point.special, model);
        if (const SteadyState* steady = point.steady()) add_steady_state(json, *steady, model);
        if (const Orbit* orbit = point.orbit()) add_orbit(json, *orbit, model);
        if (const Torus* torus = point.torus()) add_torus(json, *torus, model);
        if (point.steady() == nullptr && files_ != nullptr) json["profile"] = profiles_++;
        if (!point.spectrum_errors.empty()) json[spectrum_errors_key(point)] = point.spectrum_errors;
        if (!point.scales.empty()) json["scales"] = by_name(model.variables(), point.scales);
        return json;
    }

    const StepResult& step_;
    const SolutionFiles* files_;
    int profiles_ = 0;
};

/// Lists of objects, and whatever holds one, are spread over lines. So each point has a line to itself.
bool is_spread(const Json& json) {
    if (!json.is_structured()) return false;
    return std::any_of(json.begin(), json.end(), [&](const Json& part) {
        return (json.is_array() && (part.is_object() || part.is_binary())) || is_spread(part);
    });
}

void lay_out(std::string& text, const Json& json, const std::string& line_start) {
    // Binary values stand for text that is already written.
    if (json.is_binary()) {
        text.append(json.get_binary().begin(), json.get_binary().end());
        return;
    }
    if (!is_spread(json)) {
        text += on_one_line(json);
        return;
    }
    const std::string indented = line_start + ' ';
    text += json.is_object() ? '{' : '[';
    for (auto part = json.begin(); part != json.end(); ++part) {
        if (part != json.begin()) text += ',';
        text += indented;
        if (json.is_object()) text += on_one_line(part.key()) + ": ";
        lay_out(text, *part, indented);
    }
    text += line_start + (json.is_object() ? '}' : ']');
}

std::string laid_out(const Json& json) {
    std::string text;
    lay_out(text, json, "\n");
    text += '\n';
    return text;
}

}  // namespace

std::vector<File> record_of(const Results& results) {
    Json json{{"format", format_number},
              {"version", TARRY_VERSION},
              {"spec", Json::parse(results.spec.json)},
              {"steps", Json::object()}};
    std::vector<File> files;
    for (const StepResult& step : results.steps) {
        SolutionFiles solutions = solution_files(step);
        json["steps"][step.name] = StepWriter(step, &solutions).write();
        if (solutions.profiles) files.push_back(std::move(*solutions.profiles));
        std::ranges::move(solutions.dense, std::back_inserter(files));
    }
    files.push_back({results_name, laid_out(json)});
    return files;
}

std::string step_text(const StepResult& step) {
    const SolutionFiles solutions = solution_files(step);
    return laid_out(StepWriter(step, &solutions).write());
}

std::string cell_text(const StepResult& cell) {
    return on_one_line(StepWriter(cell, nullptr).write());
}

}  // namespace tarry::storage
