#include <tarry/problems/listing.hpp>
#include <tarry/tools/report/equations.hpp>
#include <tarry/tools/report/records.hpp>
#include <tarry/tools/report/report.hpp>
#include <tarry/tools/report/special_points.hpp>
#include <tarry/tools/report/steps.hpp>
#include <tarry/tools/report/views.hpp>

namespace tarry {
namespace {

using namespace report;

/// page/page.html with its style and its scripts.
constexpr std::string_view page =
#include "page.inc"
    ;

/// Figures beyond so many bytes are only linked.
constexpr std::size_t most_bytes_of_figures = 5'000'000;

Json views_of(const Results& results, Store& store) {
    Json views = Json::list();
    add_views_of_branches(views, results, store);
    for (const StepResult& step : results.steps) {
        add_views_of_runs(views, step, results, store);
        add_views_of_sweep(views, step, results, store);
    }
    return views;
}

Json figures_of(const std::vector<Figure>& figures) {
    Json list = Json::list();
    std::size_t bytes = 0;
    for (const auto& [name, svg] : figures) {
        Json figure = Json::object().add("name", name);
        bytes += svg.size();
        if (bytes <= most_bytes_of_figures) figure.add("svg", svg);
        list.add(figure);
    }
    return list;
}

}  // namespace

std::string report_html(const Results& results, const Figures& figures) {
    const Spec& spec = results.spec;
    if (!spec.model.outputs().empty())
        return report_html(with_outputs_listed(results, Listing::curves), figures);
    Store store;
    store.most_nodes = share_of_nodes(results);
    // Orbits have no column for a variable itself, and yet an axis can show it by its extremes.
    for (const std::string& variable : spec.model.variables()) store.declare(Quantity::value(variable));
    Json contents = Json::object();
    contents.add("version", TARRY_VERSION)
        .add("title", spec.title)
        .add("description", spec.description)
        .add("source", spec.source)
        .add("spec", spec.json)
        .add("variables", Json::list_of(spec.model.variables()))
        .add("equations", equations_of(spec))
        .add("parameters", parameters_of(spec.model))
        .add("warnings", Json::list_of(figures.warnings))
        .add("figures", figures_of(figures.figures))
        .add("notations", notation_by_type())
        .add("palette", Json::list_of(drawing::palette))
        .add("nodes", nodes_by_degree());
    contents.add("views", views_of(results, store));
    contents.add("steps", steps_of(results, store));
    contents.add("quantities", store.quantities);
    contents.add("numbers", store.numbers.in_base64());

    constexpr std::string_view gap = "\"the contents\"";
    const std::size_t place = page.find(gap);
    return std::string(page.substr(0, place)).append(contents.text()).append(page.substr(place + gap.size()));
}

}  // namespace tarry
