#include <tarry/core/model/frames/frame.hpp>
#include <tarry/problems/listing.hpp>
#include <tarry/problems/text.hpp>
#include <tarry/tools/figures/branch_groups.hpp>
#include <tarry/tools/figures/defaults.hpp>
#include <tarry/tools/figures/notation.hpp>
#include <tarry/tools/figures/selection.hpp>
#include <tarry/tools/figures/unfolding.hpp>

#include <algorithm>
#include <array>
#include <set>
#include <string>

namespace tarry::drawing {
namespace {

using Kind = PlotRequest::Kind;
using Requests = std::vector<PlotRequest>;

constexpr std::size_t max_variables = 3;
constexpr std::size_t max_special_points_per_step = 2;
constexpr std::size_t max_unfoldings = 3;

/// The first few names of variables, and of outputs.
std::vector<Family> main_families(const Model& model) {
    std::vector<Family> families;
    std::array<std::size_t, 2> counts{};
    for (Family& family : families_among(model.variables())) {
        const bool is_output = family.variables.front() >= model.written_variables();
        if (++counts[is_output ? 1 : 0] <= max_variables) families.push_back(std::move(family));
    }
    return families;
}

/// The first figure has the request's name, and the others add that of what they show.
void add_for_each(Requests& requests, const PlotRequest& request, const std::vector<std::string>& names) {
    for (const std::string& name : names) {
        requests.push_back(request);
        requests.back().y = name;
        if (name != names.front()) requests.back().name += "-" + name;
    }
}

/// Of indexed variables the first stands for all.
void add_for_each_variable(Requests& requests, const PlotRequest& request, const Model& model) {
    std::vector<std::string> names;
    for (const Family& family : main_families(model))
        names.push_back(model.variables()[family.variables.front()]);
    add_for_each(requests, request, names);
}

/// The parts of a complex variable that rotates have an arbitrary phase, and its modulus stands for them.
void add_for_each_in_frame(Requests& requests, const PlotRequest& request, const Model& model) {
    std::vector<std::string> names;
    for (const Family& family : main_families(model)) {
        std::string name = model.variables()[family.variables.front()];
        if (frame_of(model)->moves(family.variables.front()) && name.ends_with(')'))
            name = "abs" + name.substr(name.find('('));
        if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
    if (std::ranges::count(names, "frequency") == 0) names.emplace_back("frequency");
    add_for_each(requests, request, names);
}

void add_for_each_lattice(Requests& requests, Kind kind, const std::string& step, const Model& model) {
    std::vector<std::string> names;
    for (const Family& family : main_families(model)) {
        if (family.variables.size() > 1) names.push_back(family.name);
    }
    add_for_each(
        requests,
        {.kind = kind, .name = (kind == Kind::pattern ? "pattern-" : "space-time-") + step, .of = {step}},
        names);
}

void add_diagrams(Requests& requests, const BranchGroups& family, const Model& model) {
    const BranchGroup& first = family.front();
    const bool of_curves = first.lies_in_plane();
    PlotRequest request{.kind = of_curves ? Kind::curves : Kind::diagram,
                        .name = of_curves ? "curves" : "diagram",
                        .x = first.varied.front()};
    if (std::ranges::count(requests, request.kind, &PlotRequest::kind) > 0) {
        request.name += "-" + first.step->name;
        if (first.varied.size() < first.step->varied.size()) request.name += "-" + request.x;
    }
    for (const BranchGroup& group : family) request.of.push_back(group.step->name);
    if (of_curves) {
        request.y = first.varied.back();
        requests.push_back(request);
        return;
    }
    (model.frequency() ? add_for_each_in_frame : add_for_each_variable)(requests, request, model);
    if (std::ranges::count(family, BranchKind::quasiperiodic, &BranchGroup::kind) > 0)
        requests.push_back({.kind = Kind::rotation_number,
                            .name = request.name + "-rotation",
                            .of = request.of,
                            .x = request.x});
    if (std::ranges::count(family, BranchKind::periodic, &BranchGroup::kind) == 0) return;
    requests.push_back(
        {.name = request.name + "-l2", .of = request.of, .x = request.x, .orbits = PlotRequest::Measure::l2});
    requests.push_back({.name = request.name + "-period", .of = request.of, .x = request.x, .y = "period"});
}

/// For the first few Hopf-Hopf points, each once however many steps found it.
void add_unfoldings(Requests& requests, const Results& results) {
    std::vector<const Point*> shown;
    for (const StepResult& step : results.steps) {
        for (const LabelledPoint& special : step.special) {
            const auto is_it = [&](const Point* other) { return same_solution(*other, special.point); };
            if (shown.size() == max_unfoldings || !has_unfolding(special.point) ||
                std::ranges::any_of(shown, is_it))
                continue;
            shown.push_back(&special.point);
            requests.push_back(
                {.kind = Kind::unfolding, .name = "unfolding-" + special.label, .of = {special.label}});
        }
    }
}

/// The step itself if it has single solutions, or else its first special points, bifurcations before marks.
std::vector<std::string> sources_of_spectra(const StepResult& step, BranchKind kind) {
    if (step.varied.empty()) return {step.name};
    std::vector<std::string> labels;
    for (const bool marks : {false, true}) {
        for (const auto& [label, point] : step.special) {
            if (has_type(point, PointType::mark) == marks && kind_of(point) == kind) labels.push_back(label);
        }
    }
    labels.resize(std::min(labels.size(), step.varied.size() == 1 ? max_special_points_per_step : 1));
    return labels;
}

void add_figures_of_run(Requests& requests, const std::string& step, const Model& model) {
    add_for_each_variable(requests, {.kind = Kind::series, .name = "series-" + step, .of = {step}}, model);
    requests.push_back({.kind = Kind::embedding, .name = "embedding-" + step, .of = {step}});
    requests.push_back(
        {.kind = Kind::embedding, .name = "embedding-3d-" + step, .of = {step}, .dimensions = 3});
    requests.push_back({.kind = Kind::section, .name = "section-" + step, .of = {step}});
}

void add_figures_of_sweep(Requests& requests, const std::string& step) {
    requests.push_back({.kind = Kind::stability, .name = "stability-" + step, .of = {step}});
    requests.push_back({.kind = Kind::orbit_diagram, .name = "orbit-diagram-" + step, .of = {step}});
    requests.push_back({.kind = Kind::lyapunov, .name = "lyapunov-" + step, .of = {step}});
}

void add_spectra(Requests& requests, const StepResult& step, BranchKind kind) {
    const bool orbits = kind == BranchKind::periodic;
    for (const std::string& source : sources_of_spectra(step, kind)) {
        requests.push_back({.kind = orbits ? Kind::multipliers : Kind::roots,
                            .name = (orbits ? "multipliers-" : "roots-") + source,
                            .of = {source}});
    }
}

void add_figures_of_step(Requests& requests, const StepResult& step, const Model& model) {
    if (!step.grid.empty()) return add_figures_of_sweep(requests, step.name);
    if (step.simulation || step.manifold || has_points(step, BranchKind::periodic))
        add_for_each_lattice(requests, Kind::space_time, step.name, model);
    if (step.simulation || has_points(step, BranchKind::steady))
        add_for_each_lattice(requests, Kind::pattern, step.name, model);
    if (step.simulation || step.manifold) add_figures_of_run(requests, step.name, model);
    if (has_points(step, BranchKind::quasiperiodic)) {
        requests.push_back(
            {.kind = Kind::embedding, .name = "torus-" + step.name, .of = {step.name}, .dimensions = 3});
        requests.push_back({.kind = Kind::section, .name = "section-" + step.name, .of = {step.name}});
    }
    if (has_points(step, BranchKind::steady)) add_spectra(requests, step, BranchKind::steady);
    if (!has_points(step, BranchKind::periodic)) return;
    const PlotRequest profiles{.kind = Kind::profiles, .name = "profiles-" + step.name, .of = {step.name}};
    if (step.varied.size() > 1) {
        requests.push_back(profiles);
    } else {
        add_for_each_variable(requests, profiles, model);
    }
    add_spectra(requests, step, BranchKind::periodic);
}

bool is_unsafe_in_file_name(char byte) {
    return static_cast<unsigned char>(byte) <= ' ' ||
           std::string_view(R"(./\:*?"<>|([)").find(byte) != std::string_view::npos;
}

/// Unique even on a file system that ignores case, where the variables "m" and "M" would clash.
void make_names_safe(Requests& requests) {
    std::set<std::string> taken;
    for (PlotRequest& request : requests) {
        // As in "diagram-abs-E" and "diagram-x-dot".
        for (auto prime = request.name.find('\''); prime != std::string::npos;
             prime = request.name.find('\''))
            request.name.replace(prime, 1, "-dot");
        std::erase_if(request.name, [](char byte) { return byte == ')' || byte == ']'; });
        std::ranges::replace_if(request.name, is_unsafe_in_file_name, '-');
        const std::string stem = request.name;
        for (int copy = 2; !taken.insert(keyword_of(request.name)).second; ++copy) {
            request.name = stem + "-" + std::to_string(copy);
        }
    }
}

}  // namespace

std::vector<PlotRequest> default_requests(const Results& results) {
    const Model& model = results.spec.model;
    Requests requests;
    for (const BranchGroups& family : families_of(results)) add_diagrams(requests, family, model);
    add_unfoldings(requests, results);
    for (const StepResult& step : results.steps) add_figures_of_step(requests, step, model);
    make_names_safe(requests);
    return requests;
}

}  // namespace tarry::drawing
