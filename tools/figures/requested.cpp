#include <tarry/tools/figures/curves.hpp>
#include <tarry/tools/figures/defaults.hpp>
#include <tarry/tools/figures/diagram.hpp>
#include <tarry/tools/figures/embedding.hpp>
#include <tarry/tools/figures/lattices.hpp>
#include <tarry/tools/figures/lyapunov.hpp>
#include <tarry/tools/figures/orbit_diagram.hpp>
#include <tarry/tools/figures/profiles.hpp>
#include <tarry/tools/figures/requested.hpp>
#include <tarry/tools/figures/section.hpp>
#include <tarry/tools/figures/series.hpp>
#include <tarry/tools/figures/spectrum.hpp>
#include <tarry/tools/figures/stability.hpp>
#include <tarry/tools/figures/unfolding.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace tarry::drawing {
namespace {

using Kind = PlotRequest::Kind;

std::string what_is_needed(const PlotRequest& request) {
    const std::string varying = request.x.empty() ? "" : " that varies " + request.x;
    switch (request.kind) {
        case Kind::diagram: return (request.y == "period" ? "branch of orbits" : "branch") + varying;
        case Kind::profiles:
        case Kind::multipliers: return "periodic orbit";
        case Kind::roots: return "steady state with roots";
        case Kind::series: return "simulation with values at those times";
        case Kind::embedding: return "simulation that is known throughout those times and their lags";
        case Kind::section: return "section with such crossings";
        case Kind::curves:
            return request.x.empty() && request.y.empty() ? "curve" : "curve in those parameters";
        case Kind::unfolding: return "Hopf-Hopf point with a regular normal form";
        case Kind::crossings: return "branch of orbits with such crossings" + varying;
        case Kind::stability: return "sweep of single steady states or orbits";
        case Kind::orbit_diagram: return "sweep in one parameter with such values";
        case Kind::pattern: return "steady state or simulation of indexed variables";
        case Kind::space_time: return "periodic orbit or simulation of indexed variables";
        case Kind::lyapunov: return "sweep with Lyapunov exponents";
        case Kind::rotation_number: return "branch of tori" + varying;
    }
    return {};
}

}  // namespace

std::vector<PlotRequest> requests_for(const Results& results) {
    return results.spec.plots ? *results.spec.plots : default_requests(results);
}

std::optional<Drawing> drawing_for(const Results& results, const PlotRequest& request) {
    const auto titled = [&](auto make) -> std::optional<Drawing> {
        auto figure = make(results, request);
        if (!figure) return std::nullopt;
        figure->title = request.title.empty() ? results.spec.title : request.title;
        return std::move(*figure);
    };
    switch (request.kind) {
        case Kind::diagram: return titled(diagram_chart);
        case Kind::profiles: return titled(profiles_chart);
        case Kind::roots: return titled(roots_chart);
        case Kind::multipliers: return titled(multipliers_chart);
        case Kind::series: return titled(series_chart);
        case Kind::embedding: return titled(embedding_chart);
        case Kind::section: return titled(section_chart);
        case Kind::curves: return titled(curves_chart);
        case Kind::unfolding: return titled(unfolding_sheet);
        case Kind::crossings: return titled(crossings_chart);
        case Kind::stability: return titled(stability_chart);
        case Kind::orbit_diagram: return titled(orbit_diagram_chart);
        case Kind::lyapunov: return titled(lyapunov_chart);
        case Kind::pattern: return titled(pattern_chart);
        case Kind::space_time: return titled(space_time_chart);
        case Kind::rotation_number: return titled(rotation_number_chart);
    }
    return std::nullopt;
}

std::string lack_of(const PlotRequest& request) {
    const std::string searched =
        request.of.empty() ? "the results" : fmt::format(R"("{}")", fmt::join(request.of, R"(" or ")"));
    return fmt::format("there is no {} in {}.", what_is_needed(request), searched);
}

std::string render(const Drawing& drawing) {
    return std::visit([](const auto& content) { return render(content); }, drawing);
}

}  // namespace tarry::drawing
