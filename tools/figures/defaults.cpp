#include <tarry/tools/figures/defaults.hpp>
#include <tarry/tools/figures/notation.hpp>
#include <tarry/tools/figures/parameters.hpp>
#include <tarry/tools/figures/selection.hpp>

#include <algorithm>
#include <set>
#include <span>
#include <string>

namespace tarry::drawing {
namespace {

using Kind = PlotRequest::Kind;
using Requests = std::vector<PlotRequest>;

constexpr std::size_t max_variables = 3;
constexpr std::size_t max_special_points_per_step = 2;

/// Steps that vary one parameter at the same values of the others.
using Family = std::vector<const StepResult*>;

bool belong_together(const StepResult& a, const StepResult& b, const Model& model) {
    return a.varied == b.varied && shared(fixed_in(a), fixed_in(b)).size() + 1 == model.parameters().size();
}

std::vector<Family> families_of(const Results& results) {
    std::vector<Family> families;
    for (const StepResult& step : results.steps) {
        if (!has_curve(step)) continue;
        auto family = std::ranges::find_if(families, [&](const Family& known) {
            return belong_together(*known.front(), step, results.spec.model);
        });
        if (family == families.end()) family = families.emplace(family);
        family->push_back(&step);
    }
    return families;
}

/// The figure for the first variable has the request's name, and the others add their variable's.
void add_for_each_variable(Requests& requests, const PlotRequest& request, const Model& model) {
    const std::span variables(model.variables());
    for (const std::string& variable : variables.first(std::min(variables.size(), max_variables))) {
        requests.push_back(request);
        requests.back().y = variable;
        if (variable != variables.front()) requests.back().name += "-" + variable;
    }
}

void add_diagrams(Requests& requests, const Family& family, const std::string& name, const Model& model) {
    std::vector<std::string> steps;
    for (const StepResult* step : family) steps.push_back(step->name);
    add_for_each_variable(requests, {.name = name, .of = steps}, model);
    if (std::ranges::any_of(family,
                            [](const StepResult* step) { return has_points(*step, BranchKind::periodic); })) {
        requests.push_back({.name = name + "-l2", .of = steps, .orbits = PlotRequest::Measure::l2});
        requests.push_back({.name = name + "-period", .of = steps, .y = "period"});
    }
}

/// The step itself if it has single solutions, or else its first special points, bifurcations before marks.
std::vector<std::string> sources_of_spectra(const StepResult& step) {
    if (step.varied.empty()) return {step.name};
    std::vector<std::string> labels;
    for (const bool marks : {false, true}) {
        for (const auto& [label, point] : step.special) {
            if (has_type(point, PointType::mark) == marks) labels.push_back(label);
        }
    }
    labels.resize(std::min(labels.size(), max_special_points_per_step));
    return labels;
}

void add_figures_of_run(Requests& requests, const std::string& step, const Model& model) {
    add_for_each_variable(requests, {.kind = Kind::series, .name = "series-" + step, .of = {step}}, model);
    requests.push_back({.kind = Kind::embedding, .name = "embedding-" + step, .of = {step}});
    requests.push_back(
        {.kind = Kind::embedding, .name = "embedding-3d-" + step, .of = {step}, .dimensions = 3});
    requests.push_back({.kind = Kind::section, .name = "section-" + step, .of = {step}});
}

void add_figures_of_step(Requests& requests, const StepResult& step, const Model& model) {
    if (step.simulation) add_figures_of_run(requests, step.name, model);
    const bool orbits = has_points(step, BranchKind::periodic);
    if (!orbits && !has_points(step, BranchKind::steady)) return;
    if (orbits) {
        add_for_each_variable(
            requests, {.kind = Kind::profiles, .name = "profiles-" + step.name, .of = {step.name}}, model);
    }
    for (const std::string& source : sources_of_spectra(step)) {
        requests.push_back({.kind = orbits ? Kind::multipliers : Kind::roots,
                            .name = (orbits ? "multipliers-" : "roots-") + source,
                            .of = {source}});
    }
}

bool is_unsafe_in_file_name(char byte) {
    return static_cast<unsigned char>(byte) <= ' ' ||
           std::string_view(R"(./\:*?"<>|)").find(byte) != std::string_view::npos;
}

std::string in_lower_case(std::string name) {
    for (char& byte : name) {
        if ('A' <= byte && byte <= 'Z') byte += 'a' - 'A';
    }
    return name;
}

/// Unique even on a file system that ignores case, where the variables "m" and "M" would clash.
void make_names_safe(Requests& requests) {
    std::set<std::string> taken;
    for (PlotRequest& request : requests) {
        std::ranges::replace_if(request.name, is_unsafe_in_file_name, '-');
        const std::string stem = request.name;
        for (int copy = 2; !taken.insert(in_lower_case(request.name)).second; ++copy) {
            request.name = stem + "-" + std::to_string(copy);
        }
    }
}

}  // namespace

std::vector<PlotRequest> default_requests(const Results& results) {
    const Model& model = results.spec.model;
    Requests requests;
    for (const Family& family : families_of(results)) {
        add_diagrams(requests, family, requests.empty() ? "diagram" : "diagram-" + family.front()->name,
                     model);
    }
    for (const StepResult& step : results.steps) add_figures_of_step(requests, step, model);
    make_names_safe(requests);
    return requests;
}

}  // namespace tarry::drawing
