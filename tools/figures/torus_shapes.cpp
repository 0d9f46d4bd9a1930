#include <tarry/continuation/torus_values.hpp>
#include <tarry/tools/figures/torus_shapes.hpp>

#include <fmt/format.h>

#include <numbers>
#include <numeric>
#include <utility>

namespace tarry::drawing {
namespace {

constexpr double one_turn = 2 * std::numbers::pi;
constexpr std::array circles_along{36, 48};
constexpr int points_on_circle = 120;
/// A trace has the crossings of so many solutions within one turn, each sought among so many samples.
constexpr int traced_solutions = 1200;
constexpr int samples_in_turn = 96;
constexpr int most_turns_to_next = 4;

/// The modes of the largest coefficients show which way round the torus is shortest.
int shortest_way(const Torus& torus) {
    const TorusSeries series = series_of(torus);
    const Vector sizes =
        derivative(series, 1).sizes(series.swings().cwiseMax(std::numeric_limits<double>::min()));
    const auto [first, second] = series.modes[greatest(sizes, 1).front()];
    return second == 0 ? 0 : first / second;
}

/// The times after 0 at which one solution crosses, within so many turns.
std::vector<double> crossing_times(const std::function<double(double)>& height, int direction, double period,
                                   int turns) {
    constexpr int bisections = 16;
    std::vector<double> times;
    double before = height(0);
    for (int k = 1; k <= turns * samples_in_turn; ++k) {
        Extent time{(k - 1) * period / samples_in_turn, k * period / samples_in_turn};
        const double last = std::exchange(before, height(time.high));
        if ((last < 0) == (before < 0) || direction * (before - last) < 0) continue;
        for (int step = 0; step < bisections; ++step) {
            const double middle = std::midpoint(time.low, time.high);
            ((height(middle) < 0) == (last < 0) ? time.low : time.high) = middle;
        }
        times.push_back(time.high);
    }
    return times;
}

}  // namespace

std::vector<std::string> coordinates_of_torus(const Point& torus) {
    const Model& model = torus.model;
    const double period = one_turn / torus.torus()->frequencies[0];
    std::vector<std::string> texts;
    for (const std::string& name : std::span(model.variables()).first(model.written_variables()))
        texts.push_back(name + "(t)");
    for (const Delay& delay : model.delays()) {
        if (delay.value > period / 10)
            texts.push_back(fmt::format("{}(t - {})", model.variables().front(), as_lag(delay, model)));
    }
    // A lag of several turns sets the two angles apart, which a short one hardly does.
    for (const double turns : {0.25, 1.4, 2.6})
        texts.push_back(fmt::format("{}(t - {:.2g})", model.variables().front(), turns * period));
    return texts;
}

Path wireframe_of(const Point& torus, const std::vector<std::string>& coordinates) {
    std::vector<Coordinate> axes;
    for (const std::string& text : coordinates) {
        const auto coordinate = variable_coordinate(text, torus.model);
        if (!coordinate) return {};
        axes.push_back(*coordinate);
    }
    const TorusValues values(*torus.torus());
    const int shear = shortest_way(*torus.torus());
    Path path;
    for (const int along : {0, 1}) {
        for (int circle = 0; circle < circles_along[along]; ++circle) {
            for (int k = 0; k <= points_on_circle; ++k) {
                const double held = one_turn * circle / circles_along[along];
                const double moving = one_turn * k / points_on_circle;
                const double first = along == 0 ? moving : held;
                Xyz& point = path.points.emplace_back();
                for (std::size_t axis = 0; axis < axes.size(); ++axis)
                    point[axis] = values.at_time(axes[axis].index, -axes[axis].lag, first,
                                                 (along == 0 ? held : moving) - shear * first);
            }
            path.points.push_back({no_point.x, no_point.x, no_point.x});
        }
    }
    path.times.resize(path.points.size());
    return path;
}

std::vector<Xy> trace_of(const Point& torus, const std::optional<Cut>& cut, Coordinate x, Coordinate y,
                         bool at_next) {
    const TorusValues values(*torus.torus());
    const double period = one_turn / torus.torus()->frequencies[0];
    std::vector<Xy> places;
    for (int solution = 0; solution < traced_solutions; ++solution) {
        const auto read = [&](Coordinate coordinate, double time) {
            return values.at_time(coordinate.index, time - coordinate.lag, 0,
                                  one_turn * solution / traced_solutions);
        };
        std::vector<double> times;
        if (cut) {
            times = crossing_times([&](double time) { return read(cut->when, time) - cut->level; },
                                   cut->direction, period, at_next ? most_turns_to_next : 1);
        } else {
            const double forcing = torus.model.forcing_period().value_or(period);
            for (int k = 1; k <= std::lround(period / forcing) + 1; ++k) times.push_back(k * forcing);
        }
        const std::size_t ahead = at_next ? 1 : 0;
        for (std::size_t k = 0; k + ahead < times.size() && times[k] <= (1 + 1e-9) * period; ++k)
            places.push_back({read(x, times[k]), read(y, times[k + ahead])});
    }
    return places;
}

}  // namespace tarry::drawing
