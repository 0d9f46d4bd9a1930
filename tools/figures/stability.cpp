#include <tarry/tools/figures/stability.hpp>
#include <tarry/tools/figures/sweep_grid.hpp>

#include <algorithm>
#include <array>
#include <limits>
#include <set>

namespace tarry::drawing {
namespace {

// A cell's grade is the unstable count of its least unstable solution, or this.
constexpr int several_stable = -1;

constexpr Colour stable_colour = "#56a5d8";
constexpr Colour several_stable_colour = "#0b5c99";
/// They darken evenly, so that they keep their order in grey.
constexpr std::array<Colour, 7> unstable_colours{"#fdeecb", "#fcd08d", "#f8a95c", "#ea7c3a",
                                                 "#c95427", "#98351c", "#5f2013"};
/// Of a bar in one parameter, as a part of the axis.
constexpr double bar_thickness = 0.045;

std::vector<const Point*> solutions_in(const StepResult& cell) {
    std::vector<const Point*> points;
    if (!cell.varied.empty()) return points;
    for (const Branch& branch : cell.branches) {
        for (const Point& point : branch.points) points.push_back(&point);
    }
    return points;
}

std::optional<int> stability_grade(const StepResult& cell) {
    const std::vector<const Point*> points = solutions_in(cell);
    if (points.empty()) return std::nullopt;
    if (std::ranges::count(points, 0, &Point::unstable) > 1) return several_stable;
    return std::ranges::min(points, {}, &Point::unstable)->unstable;
}

struct Survey {
    std::set<int> grades;
    bool has_several = false;
    bool of_orbits = false;
};

Survey survey_of(const StepResult& sweep) {
    Survey survey;
    for (const StepResult& cell : sweep.runs) {
        const std::vector<const Point*> points = solutions_in(cell);
        if (cell.status != Status::ok || points.empty()) continue;
        survey.grades.insert(*stability_grade(cell));
        survey.has_several = survey.has_several || points.size() > 1;
        survey.of_orbits = points.front()->orbit() != nullptr;
    }
    return survey;
}

void add_region(Chart& chart, std::vector<Polyline> cells, Colour colour, const std::string& name) {
    chart.regions.push_back({std::move(cells), {colour}});
    chart.legend.push_back({Fill{colour}, words(name)});
}

void add_stable_region(Chart& chart, std::vector<Polyline> cells, int grade) {
    add_region(chart, std::move(cells), grade == 0 ? stable_colour : several_stable_colour,
               grade == 0 ? "stable" : "several stable");
}

/// The lowest counts get a colour each, and the last colour stands for all higher ones too.
void add_map(Chart& chart, const StepResult& sweep, const std::set<int>& grades) {
    const std::vector<int> counts(grades.upper_bound(0), grades.end());
    const bool too_many = counts.size() > unstable_colours.size();
    const int last = too_many ? counts[unstable_colours.size() - 1] : std::numeric_limits<int>::max();
    const auto capped_grade = [&](const StepResult& cell) {
        const std::optional<int> grade = stability_grade(cell);
        return grade > last ? last : grade;
    };
    const std::size_t stride = 2 * counts.size() <= unstable_colours.size() + 1 ? 2 : 1;
    std::size_t rank = 0;
    for (auto& [grade, cells] : cells_by_grade(sweep, capped_grade)) {
        if (grade <= 0) {
            add_stable_region(chart, std::move(cells), grade);
        } else {
            add_region(chart, std::move(cells), unstable_colours[stride * rank++],
                       std::to_string(grade) + (grade == last ? " or more unstable" : " unstable"));
        }
    }
}

/// Each at the height of its count.
void add_bars(Chart& chart, const StepResult& sweep) {
    const double half = bar_thickness * chart.y.extent.span() / 2;
    std::vector<Polyline> unstable;
    for (auto& [grade, bars] : cells_by_grade(sweep, stability_grade, {-half, half})) {
        if (grade <= 0) {
            add_stable_region(chart, std::move(bars), grade);
            continue;
        }
        for (const Polyline& bar : bars) {
            for (Xy& corner : unstable.emplace_back(bar)) corner.y += grade;
        }
    }
    if (!unstable.empty()) add_region(chart, std::move(unstable), unstable_colours[3], "unstable");
}

}  // namespace

std::optional<Chart> stability_chart(const Results& results, const PlotRequest& request) {
    const StepResult* sweep = select_sweep(
        results, request, [](const StepResult& step) { return !survey_of(step).grades.empty(); });
    if (sweep == nullptr || results.spec.model.has_advances()) return std::nullopt;
    const auto [grades, has_several, of_orbits] = survey_of(*sweep);
    const std::string subject = of_orbits ? "orbit" : "steady state";
    Chart chart = grid_chart(*sweep, results, request,
                             words(has_several ? "the least unstable " + subject + " of each cell"
                                               : "stability of the " + subject));
    if (chart.is_map) {
        add_map(chart, *sweep, grades);
    } else {
        const Extent counts{0, std::max<double>(1, *grades.rbegin())};
        chart.y = {words(of_orbits ? "unstable multipliers" : "unstable roots"),
                   requested_or(request.y_range, padded(counts, 2 * usual_margin)),
                   Axis::Marks::whole_numbers};
        add_bars(chart, *sweep);
    }
    mark_failed_cells(chart, *sweep);
    return chart;
}

}  // namespace tarry::drawing
