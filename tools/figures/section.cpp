#include <tarry/problems/text.hpp>
#include <tarry/tools/figures/runs.hpp>
#include <tarry/tools/figures/section.hpp>

#include <algorithm>

namespace tarry::drawing {
namespace {

/// The values of a recorded expression, or the times. Null if there are none.
const std::vector<double>* column_of(const ShownRun& shown, std::string_view name) {
    const auto& record = shown.options->section->record;
    const SectionPoints& points = shown.run().section;
    const auto found = std::ranges::find(record, trimmed(name), trimmed);
    if (found != record.end()) return &points.values[found - record.begin()];
    return name == "t" ? &points.times : nullptr;
}

/// The first recorded expression that the other axis does not show, if there is one.
std::string other_than(std::string_view taken, const Section& section) {
    const auto other = std::ranges::find_if(
        section.record, [&](const std::string& text) { return trimmed(text) != trimmed(taken); });
    return other == section.record.end() ? section.record.front() : *other;
}

Text condition_of(const Section& section) {
    const auto* way = section.direction > 0 ? ", rising" : ", falling";
    return words("where ") + formula(section.when) + words(" = 0") + words(section.direction == 0 ? "" : way);
}

}  // namespace

std::optional<Chart> section_chart(const Results& results, const PlotRequest& request) {
    std::vector<ShownRun> runs = select_runs(results, request.of);
    std::erase_if(runs,
                  [&](const ShownRun& shown) { return section_of(*shown.step, results.spec) == nullptr; });
    if (runs.empty()) return std::nullopt;
    const Section& first = *runs.front().options->section;
    const std::string x = request.x.empty() ? other_than(request.y, first) : request.x;
    const std::string y = request.y.empty() ? other_than(x, first) : request.y;
    std::erase_if(runs, [&](const ShownRun& shown) {
        return column_of(shown, x) == nullptr || column_of(shown, y) == nullptr;
    });

    // One quantity against itself is shown as a return map.
    const std::size_t ahead = trimmed(x) == trimmed(y) ? 1 : 0;
    Chart chart;
    Extent across;
    Extent heights;
    for (const ShownRun& shown : runs) {
        const std::vector<double>& xs = *column_of(shown, x);
        const std::vector<double>& ys = *column_of(shown, y);
        Cloud cloud{.colour = colour_number(chart.clouds.size())};
        for (std::size_t i = 0; i + ahead < xs.size(); ++i) {
            cloud.points.push_back({xs[i], ys[i + ahead]});
            across.include(xs[i]);
            heights.include(ys[i + ahead]);
        }
        chart.clouds.push_back(std::move(cloud));
    }
    if (across.empty()) return std::nullopt;
    chart.x = {formula(x), requested_or(request.x_range, fitted_to_run(across))};
    chart.y = {formula(y) + words(ahead > 0 ? " at the next crossing" : ""),
               requested_or(request.y_range, fitted_to_run(heights))};
    const Section& drawn = *runs.front().options->section;
    const bool alike = std::ranges::all_of(runs, [&](const ShownRun& shown) {
        return shown.options->section->when == drawn.when &&
               shown.options->section->direction == drawn.direction;
    });
    describe_runs(chart, runs, results, alike ? condition_of(drawn) : Text{});
    return chart;
}

}  // namespace tarry::drawing
