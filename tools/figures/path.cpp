#include <tarry/tools/figures/orbit_values.hpp>
#include <tarry/tools/figures/path.hpp>
#include <tarry/tools/figures/torus_shapes.hpp>

#include <algorithm>
#include <cmath>
#include <set>

namespace tarry::drawing {
namespace {

/// A turn is worth drawing if this share of its points lie in cells that no earlier one has visited.
constexpr double share_of_new_ground = 0.3;

/// For each point, its cell in a grid over the path.
std::vector<Xyz> cells_along(const Path& path, double resolution) {
    std::vector<Xyz> cells = path.points;
    for (std::size_t axis = 0; axis < Xyz{}.size(); ++axis) {
        Extent extent;
        for (const Xyz& point : path.points) extent.include(point[axis]);
        extent = padded(extent, 0);
        for (Xyz& cell : cells)
            cell[axis] = std::isfinite(cell[axis]) ? std::floor(extent.part_at(cell[axis]) / resolution) : 0;
    }
    return cells;
}

}  // namespace

Path path_of(const ShownRun& shown, const std::vector<std::string>& coordinates, Extent window) {
    std::vector<std::pair<Signal, double>> axes;
    for (const std::string& text : coordinates) {
        const auto [index, lag] = coordinate_of(text, shown.model());
        const Extent known = axes.emplace_back(Signal(shown, index), lag).first.known();
        window = overlap(window, {known.low + lag, known.high});
    }
    if (!(window.span() > 0)) return {};
    Path path{axes.front().first.times_in(window)};
    for (const double time : path.times) {
        Xyz& point = path.points.emplace_back();
        for (std::size_t i = 0; i < axes.size(); ++i) point[i] = axes[i].first(time - axes[i].second);
    }
    // Where not all can be drawn the end of a path is kept, and of a manifold that must be the saddle's.
    if (shown.step->manifold) {
        std::ranges::reverse(path.times);
        std::ranges::reverse(path.points);
    }
    return path;
}

Path path_of(const Point& solution, const std::vector<std::string>& coordinates) {
    if (solution.torus() != nullptr) return wireframe_of(solution, coordinates);
    const Orbit* orbit = solution.orbit();
    Path path{orbit != nullptr ? phases_of(*orbit) : std::vector{0.0}};
    path.points.resize(path.times.size());
    for (std::size_t axis = 0; axis < coordinates.size(); ++axis) {
        if (const SteadyState* steady = solution.steady()) {
            std::vector<double> values = steady->state;
            values.insert(values.end(), steady->delays.begin(), steady->delays.end());
            path.points.front()[axis] = values.at(coordinate_of(coordinates[axis], solution.model).index);
            continue;
        }
        const auto coordinate = variable_coordinate(coordinates[axis], solution.model);
        if (!coordinate) return {};
        for (std::size_t i = 0; i < path.times.size(); ++i)
            path.points[i][axis] = value_at_phase(*orbit, *coordinate, path.times[i]);
    }
    return path;
}

Path without_retraced_turns(const Path& path, double period, double resolution) {
    const std::vector<Xyz> cells = cells_along(path, resolution);
    std::set<Xyz> visited;
    Path kept;
    for (std::size_t first = 0, last = 0; last + 1 < cells.size(); first = last) {
        std::size_t fresh = 0;
        while (last + 1 < cells.size() && std::abs(path.times[last] - path.times[first]) < period)
            fresh += visited.contains(cells[++last]) ? 0 : 1;
        if (static_cast<double>(fresh) < share_of_new_ground * static_cast<double>(last - first)) continue;
        if (!kept.times.empty() && kept.times.back() != path.times[first]) {
            kept.times.push_back(path.times[first]);
            kept.points.push_back({no_point.x, 0, 0});
        }
        for (std::size_t i = first; i <= last; ++i) {
            visited.insert(cells[i]);
            kept.times.push_back(path.times[i]);
            kept.points.push_back(path.points[i]);
        }
    }
    return kept;
}

}  // namespace tarry::drawing
