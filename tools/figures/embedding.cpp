#include <tarry/problems/coordinate.hpp>
#include <tarry/tools/figures/drawing/cube.hpp>
#include <tarry/tools/figures/embedding.hpp>
#include <tarry/tools/figures/orbit_values.hpp>
#include <tarry/tools/figures/overlays.hpp>
#include <tarry/tools/figures/path.hpp>
#include <tarry/tools/figures/torus_shapes.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tarry::drawing {
namespace {

using Texts = std::vector<std::string>;

/// For all runs together. More loops than these points draw would only blacken the figure.
constexpr std::size_t max_points = 12'000;
/// As a part of the frame: about a tenth of a pixel.
constexpr double line_tolerance = 2.5e-4;
/// Simplifying takes time that grows as the square of the number of loops, so it goes piece by piece.
constexpr std::size_t piece_length = 1000;
/// A line is drawn finer, so that its loops stay apart, if its points lie in more than `crowded` cells of
/// this size. An orbit that retraces itself takes few.
constexpr double cell_size = 0.006;
constexpr std::size_t crowded = 2000;
constexpr double crowded_pen_width = 0.35;

Extent times_asked(const ShownRun& shown, const PlotRequest& request) {
    const double end = shown.run().reached;
    if (!request.time.empty()) return {request.time.front(), request.time.back()};
    return {shown.step->manifold ? shown.start : std::midpoint(shown.start, end), end};
}

/// Half the usual length of a peak or a trough, whichever is shorter. By this lag a sine wave becomes a
/// circle, and a spike still overlaps itself.
double lag_for_shape(const Signal& signal, Extent window) {
    const std::vector<double> times = signal.times_in(window);
    std::vector<double> values(times.size());
    std::ranges::transform(times, values.begin(), signal);
    const auto [low, high] = std::ranges::minmax(values);
    const double middle = std::midpoint(low, high);
    int peaks = 0;
    double time_above = 0;
    for (std::size_t i = 1; i < values.size(); ++i) {
        if (values[i] <= middle) continue;
        time_above += times[i] - times[i - 1];
        if (values[i - 1] <= middle) ++peaks;
    }
    if (peaks == 0) return window.span() / 4;
    return std::min(time_above, window.span() - time_above) / peaks / 2;
}

/// Two lags, as text: the model's own constant delays where they suit the solution.
Texts usual_lags(const ShownRun& shown, Extent asked) {
    const Signal signal(shown, 0);
    const Extent window = overlap(signal.known(), asked);
    double lag = window.empty() ? 0 : lag_for_shape(signal, window);
    // Without an oscillation the length of the run is no guide.
    if (const double longest = shown.run().longest_delay; longest > 0) lag = std::min(lag, longest);
    const double least = lag / 4;
    Texts lags;
    for (const Delay& delay : shown.model().delays()) {
        if (!delay.value || *delay.value < least || *delay.value > window.span()) continue;
        if (lags.empty()) lag = *delay.value;
        lags.push_back(as_lag(delay, shown.model()));
    }
    if (lags.empty()) lags.push_back(fmt::format("{:.2g}", lag));
    lags.push_back(fmt::format("{:.2g}", lag / 2));
    return lags;
}

/// The first variables, and then the first one's past.
Texts usual_coordinates(const ShownRun& shown, const PlotRequest& request) {
    const Model& model = shown.model();
    Texts usual;
    for (const std::string& name : std::span(model.variables()).first(model.written_variables()))
        usual.push_back(name + "(t)");
    for (const std::string& lag : usual_lags(shown, times_asked(shown, request)))
        usual.push_back(fmt::format("{}(t - {})", model.variables().front(), lag));
    return usual;
}

/// Those that the request gives, and for the others the first `usual` ones that are free.
Texts coordinates_for(const Model& model, const Texts& usual, const PlotRequest& request) {
    Texts texts{request.x, request.y, request.z};
    texts.resize(request.dimensions);
    const auto is_free = [&](const std::string& candidate) {
        return std::ranges::none_of(texts, [&](const std::string& text) {
            return !text.empty() && coordinate_of(text, model) == coordinate_of(candidate, model);
        });
    };
    for (std::string& text : texts) {
        if (!text.empty()) continue;
        const auto found = std::ranges::find_if(usual, is_free);
        text = found == usual.end() ? usual.back() : *found;
    }
    return texts;
}

void set_axes(Chart& chart, const std::vector<Path>& paths, const Texts& coordinates,
              const PlotRequest& request) {
    const auto axis = [&](std::size_t index, const std::vector<double>& range) {
        Extent values;
        for (const Path& path : paths) {
            for (const Xyz& point : path.points) values.include(point[index]);
        }
        return Axis{formula(coordinates[index]), requested_or(range, fitted_to_run(values))};
    };
    chart.x = axis(0, request.x_range);
    chart.y = axis(1, request.y_range);
    if (coordinates.size() == 3) chart.z = axis(2, request.z_range);
}

/// The place of a point as parts of the frame's sides.
Xy in_frame(const Chart& chart, const Xyz& point) {
    const Xy plane{chart.x.extent.part_at(point[0]), chart.y.extent.part_at(point[1])};
    return chart.z ? projected({plane.x, plane.y, chart.z->extent.part_at(point[2])}) : plane;
}

/// Cuts the path down to the last part of it that `budget` points can draw, and gives those.
Polyline last_part(Path& path, const Chart& chart, std::size_t budget) {
    Polyline line;
    std::size_t begin = path.points.size() - 1;
    while (begin > 0 && line.size() < budget) {
        Polyline piece{in_frame(chart, path.points[begin])};
        while (begin > 0 && piece.size() < piece_length)
            piece.push_back(in_frame(chart, path.points[--begin]));
        for (const Polyline& part : clipped(piece, {0, 0, 1, 1})) {
            const Polyline fewer = simplified(part, line_tolerance);
            if (!line.empty() && line.back() != fewer.front()) line.push_back(no_point);
            line.insert(line.end(), fewer.begin(), fewer.end());
        }
    }
    const auto dropped = static_cast<std::ptrdiff_t>(begin);
    path.times.erase(path.times.begin(), path.times.begin() + dropped);
    path.points.erase(path.points.begin(), path.points.begin() + dropped);
    return line;
}

/// The manifold of an orbit lingers for hundreds of turns at both its ends, and the few turns between them
/// are what is worth seeing.
Path spread_over_manifold(const Path& path, double period, const Chart& chart, std::size_t budget) {
    constexpr double finest_resolution = 0.009;
    constexpr double coarsening = 1.5;
    for (double resolution = finest_resolution;; resolution *= coarsening) {
        Path turns = without_retraced_turns(path, period, resolution);
        const std::size_t size = turns.points.size();
        last_part(turns, chart, budget);
        if (turns.points.size() == size || resolution > 1) return turns;
    }
}

double pen_width_for(const Polyline& line) {
    return one_in_each_cell(line, cell_size).size() > crowded ? crowded_pen_width : run_pen_width;
}

Curve curve_of(Polyline line, const Chart& chart, bool fills_surface) {
    const double width = fills_surface ? crowded_pen_width : pen_width_for(line);
    if (!chart.z) {
        for (Xy& point : line) point = {chart.x.extent.value_at(point.x), chart.y.extent.value_at(point.y)};
    }
    return {std::move(line), {colour_number(chart.curves.size()), width}};
}

void lay_over(Chart& chart, const Overlay& overlay, const Path& path) {
    Polyline line;
    for (const Xyz& point : path.points)
        line.push_back(chart.z ? in_frame(chart, point) : Xy{point[0], point[1]});
    if (line.empty()) {
        note_missing(chart, overlay);
    } else if (line.size() == 1) {
        chart.markers.push_back({line.front(), overlay.glyph()});
        chart.legend.push_back({overlay.glyph(), overlay.name});
    } else {
        chart.curves.push_back({line, overlay.pen()});
        chart.legend.push_back({overlay.pen(), overlay.name});
    }
}

/// One torus, since several would hide each other.
std::optional<Chart> embedding_of_tori(const Results& results, const PlotRequest& request) {
    Chart chart;
    const std::vector<Overlay> shown = tori_and_overlays(chart, results, request, 1);
    if (shown.empty()) return std::nullopt;
    const Point& torus = *shown.front().point;
    const Texts coordinates = coordinates_for(torus.model, coordinates_of_torus(torus), request);
    std::vector<Path> paths;
    for (const Overlay& each : shown) paths.push_back(path_of(*each.point, coordinates));
    if (paths.front().points.empty()) return std::nullopt;
    set_axes(chart, paths, coordinates, request);
    for (std::size_t i = 0; i < shown.size(); ++i) lay_over(chart, shown[i], paths[i]);
    return chart;
}

}  // namespace

std::optional<Chart> embedding_chart(const Results& results, const PlotRequest& request) {
    const std::vector<ShownRun> named = select_runs(results, request.of);
    if (named.empty()) return embedding_of_tori(results, request);
    const Texts coordinates =
        coordinates_for(named.front().model(), usual_coordinates(named.front(), request), request);
    std::vector<ShownRun> runs;
    std::vector<Path> paths;
    for (const ShownRun& shown : named) {
        Path path = path_of(shown, coordinates, times_asked(shown, request));
        if (path.times.empty()) continue;
        runs.push_back(shown);
        paths.push_back(std::move(path));
    }
    if (runs.empty()) return std::nullopt;

    const std::vector<Overlay> overlays = overlays_for(runs, results, request.with);
    for (const Overlay& overlay : overlays) paths.push_back(path_of(*overlay.point, coordinates));

    Chart chart;
    const std::size_t budget = max_points / runs.size();
    // The axes are fitted again to the part that is kept.
    set_axes(chart, paths, coordinates, request);
    for (std::size_t i = 0; i < runs.size(); ++i) {
        if (const Orbit* saddle = runs[i].saddle_orbit())
            paths[i] = spread_over_manifold(paths[i], saddle->period, chart, budget);
        last_part(paths[i], chart, budget);
    }
    set_axes(chart, paths, coordinates, request);
    Extent times;
    for (std::size_t i = 0; i < runs.size(); ++i) {
        Path& path = paths[i];
        chart.curves.push_back(
            curve_of(last_part(path, chart, budget), chart, runs[i].saddle_orbit() != nullptr));
        times.include(path.times.front());
        times.include(path.times.back());
    }
    constexpr int digits = 6;
    const Text span = symbol("t") + words(" from ") + number(times.low, digits) + words(" to ") +
                      number(times.high, digits);
    describe_runs(chart, runs, results,
                  runs.front().saddle_orbit() != nullptr ? words("selected turns") : span);
    for (std::size_t i = 0; i < overlays.size(); ++i) lay_over(chart, overlays[i], paths[runs.size() + i]);
    return chart;
}

}  // namespace tarry::drawing
