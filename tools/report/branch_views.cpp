#include <tarry/problems/kinds.hpp>
#include <tarry/problems/labels.hpp>
#include <tarry/problems/text.hpp>
#include <tarry/tools/figures/attractors.hpp>
#include <tarry/tools/figures/curves.hpp>
#include <tarry/tools/figures/diagram_view.hpp>
#include <tarry/tools/figures/parameter_axes.hpp>
#include <tarry/tools/report/solutions.hpp>
#include <tarry/tools/report/views.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace tarry::report {
namespace {

using namespace drawing;

/// Each as its row and its label.
Json labelled_rows(const std::vector<Point>& points, BranchKind kind, const StepResult& step) {
    Json rows = Json::list();
    for (std::size_t row = 0; row < points.size(); ++row) {
        if (const auto label = label_of(points[row], kind, step); !label.empty())
            rows.add(Json::list().add(row).add(label));
    }
    return rows;
}

Table table_of_branch(const Branch& branch, const StepResult& step, Store& store) {
    const auto number = &branch - step.branches.data() + 1;
    const auto name = step.varied.empty() ? step.name : fmt::format("{}, branch {}", step.name, number);
    Table table = table_of(solutions_of(branch.points), name, store);
    table.add_detail("labels", labelled_rows(branch.points, branch.kind, step));
    // A point that is special in two ways is a row only once.
    table.add_detail("markers", labelled_rows(branch.special, branch.kind, step));
    return table;
}

Text legend_of(const BranchGroup& group) {
    if (group.lies_in_plane()) return words(name_of_curves(group.kind));
    const auto* orbits = group.doubled ? "doubled orbits" : "orbits";
    return words(fmt::format("{}: {}", group.step->name,
                             has_orbits(group.kind) ? orbits : solutions_named(group.kind, true)));
}

Json json_of(Extent extent) {
    return Json::list().add(extent.low).add(extent.high);
}

Json regions_of(const StepResult& step) {
    Json regions = Json::list();
    for (const auto& [region, colour, name] : shades_of(step)) {
        Json boxes = Json::list();
        for (const auto& box : region->boxes) boxes.add(Json::list_of(box));
        regions.add(Json::object().add("name", name).add("colour", colour).add("boxes", boxes));
    }
    return Json::object()
        .add("keys", Json::list().add("parameter:" + step.varied[0]).add("parameter:" + step.varied[1]))
        .add("parts", regions);
}

Json view_of_family(const BranchGroups& family, const Results& results, Store& store) {
    const std::vector<std::string>& varied = family.front().varied;
    const bool of_curves = family.front().lies_in_plane();
    std::vector<std::string> steps;
    Json tables = Json::list();
    for (const BranchGroup& group : family) {
        if (std::ranges::count(steps, group.step->name) == 0) steps.push_back(group.step->name);
        const Colour colour = of_curves ? colour_of_curves(group.kind) : colour_of(group, results);
        for (const Branch* branch : group.branches) {
            Table table = table_of_branch(*branch, *group.step, store);
            table.join(of_curves ? pens_along_curve(*branch) : pens_along_branch(*branch, colour));
            table.set_legend(legend_of(group), colour);
            tables.add(table.json());
        }
    }
    const Model& model = results.spec.model;
    const auto title = fmt::format("{} in {}", listed(steps), listed(varied));
    const auto height =
        of_curves ? Quantity::parameter(varied.back()) : Quantity::value(model.variables()[0]);
    Json view = view_of(title, Quantity::parameter(varied.front()), height, tables);
    view.add("fixed", noteworthy_values(fixed_throughout(family), results));
    view.add("names_steps", steps.size() > 1);
    const auto is_logarithmic = [&](const std::string& name) {
        return logarithmic_extent(family, name, results.spec).has_value();
    };
    view.add(
        "logarithmic",
        Json::list().add(is_logarithmic(varied.front())).add(of_curves && is_logarithmic(varied.back())));
    if (const StepResult* explored = of_curves ? step_with_regions(family) : nullptr) {
        view.add("regions", regions_of(*explored))
            .add("ranges", Json::list()
                               .add(json_of(box_of(*explored, varied.front())))
                               .add(json_of(box_of(*explored, varied.back()))));
    }
    const char* note = of_curves ? "Thick: a stable solution lies on one side. Dashed: subcritical."
                                 : "Solid: stable. Dashed: unstable.";
    view.add("note", model.has_advances() ? "With advances the lines say nothing of stability." : note);
    if (of_curves) return view;

    const Projection projection{.parameter = model.parameter_index(varied.front())};
    const Extent across = fitted_parameters(family, projection);
    return view.add(
        "ranges", Json::list().add(json_of(across)).add(json_of(fitted_heights(family, projection, across))));
}

/// Single solutions, and branches that went nowhere.
void add_view_of_others(Json& views, const StepResult& step, const std::set<const Branch*>& shown,
                        Store& store) {
    Json tables = Json::list();
    const Point* first = nullptr;
    for (const Branch& branch : step.branches) {
        if (branch.points.empty() || shown.contains(&branch)) continue;
        if (first == nullptr) first = &branch.points.front();
        tables.add(table_of_branch(branch, step, store).json());
    }
    if (first == nullptr) return;
    const Quantity variable = Quantity::value(first->model.variables().front());
    if (first->torus() != nullptr) {
        views.add(view_of(step.name + ": tori", Quantity::named("rotation number"), variable, tables));
        return;
    }
    const bool of_orbits = first->orbit() != nullptr;
    const Quantity across = of_orbits ? Quantity::named("period") : variable;
    views.add(view_of(step.name + (of_orbits ? ": orbits" : ": steady states"), across,
                      of_orbits ? variable
                                : Quantity::named(first->model.has_advances() ? "real part nearest 0"
                                                                              : "largest real part"),
                      tables));
}

}  // namespace

void add_views_of_branches(Json& views, const Results& results, Store& store) {
    std::set<const Branch*> shown;
    for (const BranchGroups& family : families_of(results)) {
        views.add(view_of_family(family, results, store));
        for (const BranchGroup& group : family) shown.insert(group.branches.begin(), group.branches.end());
    }
    for (const StepResult& step : results.steps) add_view_of_others(views, step, shown, store);
}

}  // namespace tarry::report
