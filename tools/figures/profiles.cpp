#include <tarry/tools/figures/profiles.hpp>
#include <tarry/tools/figures/selection.hpp>

#include <algorithm>

namespace tarry::drawing {
namespace {

/// Beyond this ratio of periods the short orbits would be squeezed, so each fills the axis instead.
constexpr double max_period_ratio = 4;
/// About one for each pixel.
constexpr int least_samples = 500;

/// One period. The mesh is fine where the orbit is steep, so sampling each interval alike keeps its shape.
Polyline sampled(const PiecewisePolynomial& profile, int variable, double duration) {
    const std::vector<double>& mesh = profile.mesh();
    Polyline line;
    for (int interval = 0; interval < profile.intervals(); ++interval) {
        const double width = mesh[interval + 1] - mesh[interval];
        const int samples = std::max(2 * profile.degree(), static_cast<int>(least_samples * width));
        for (int i = 0; i < samples; ++i) {
            const double phase = mesh[interval] + width * i / samples;
            line.push_back({phase * duration, profile(variable, phase)});
        }
    }
    line.push_back({duration, profile(variable, mesh.back())});
    return line;
}

}  // namespace

std::optional<Chart> profiles_chart(const Results& results, const PlotRequest& request) {
    const auto [points, description] = select_points(results, request, BranchKind::periodic);
    const auto variable = variable_of(request, results.spec.model);
    if (points.empty() || !variable) return std::nullopt;

    Extent periods;
    for (const ShownPoint& shown : points) periods.include(shown.point->orbit()->period);
    const bool in_time = periods.high <= max_period_ratio * periods.low || !request.x_range.empty();

    Chart chart{.subtitle = joined(
                    {words(points.size() == 1 ? "Periodic orbit" : "Periodic orbits"), description}, ": ")};
    Extent values;
    for (const auto& [point, name] : points) {
        const Orbit& orbit = *point->orbit();
        const Pen pen{.colour = colour_number(chart.curves.size()), .dashed = point->unstable > 0};
        chart.curves.push_back({sampled(orbit.profile, *variable, in_time ? orbit.period : 1), pen});
        for (const Xy sample : chart.curves.back().points) values.include(sample.y);
        const Text caption = joined({name, words(pen.dashed ? "unstable" : "")});
        if (points.size() > 1) chart.legend.push_back({pen, caption});
    }
    if (points.size() == 1 && points.front().point->unstable > 0) chart.subtitle += words(", unstable");

    chart.x = {in_time ? symbol("t") : symbol("t") + words(" / period"),
               requested_or(request.x_range, padded({0, in_time ? periods.high : 1}, 0))};
    chart.y = {symbol(results.spec.model.variables()[*variable]),
               requested_or(request.y_range, padded(values, usual_margin))};
    return chart;
}

}  // namespace tarry::drawing
