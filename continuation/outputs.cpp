#include <tarry/collocation/measures.hpp>
#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/outputs.hpp>
#include <tarry/continuation/torus_values.hpp>
#include <tarry/core/model/frames/moving.hpp>
#include <tarry/core/polynomial/basis.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace tarry {
namespace {

constexpr int least_output_degree = 6;
constexpr double finest_output_tolerance = 1e-11;
/// An output that is still not resolved on an interval of this width jumps there.
constexpr double narrowest_interval = 1e-9;
constexpr std::size_t most_output_intervals = 4000;
/// A steep part of the orbit comes back after each lag. The mesh is shifted by so many of them.
constexpr std::size_t most_shifts = 6;

using Columns = std::vector<std::vector<double>>;

std::vector<double> shifted_meshes(const Orbit& orbit, const std::vector<double>& lags) {
    std::vector<double> mesh = orbit.profile.mesh();
    for (const double lag : std::span(lags).first(std::min(lags.size(), most_shifts))) {
        for (const double point : orbit.profile.mesh()) {
            const double phase = point + lag / orbit.period;
            mesh.push_back(phase - std::floor(phase));
        }
    }
    std::ranges::sort(mesh);
    mesh.erase(
        std::ranges::unique(mesh, [](double a, double b) { return b - a < narrowest_interval; }).begin(),
        mesh.end());
    mesh.back() = 1;
    return mesh;
}

/// Halves intervals until polynomials through the outputs' values at their nodes meet the orbit's own error.
class OutputFit {
public:
    OutputFit(const Observer& observer, const Point& point)
        : observer_(observer),
          orbit_(*point.orbit()),
          parameters_(point.model.values_in_frame()),
          solution_(in_time(orbit_)),
          basis_(LobattoBasis::of_degree(std::max(orbit_.profile.degree(), least_output_degree))),
          tolerance_(std::max(orbit_.error, finest_output_tolerance)) {}

    PiecewisePolynomial run() {
        std::vector<double> mesh = shifted_meshes(orbit_, observer_.lags(parameters_, solution_));
        for (std::size_t i = 1; i < mesh.size(); ++i) rough_.push_back({mesh[i - 1], mesh[i]});
        while (!rough_.empty()) refine();
        std::ranges::sort(smooth_, {}, &Piece::low);

        mesh = {0};
        for (const Piece& piece : smooth_) mesh.push_back(piece.high);
        std::vector<double> values;
        const auto add_component = [&](auto at_node) {
            values.push_back(at_node(smooth_.front(), 0));
            for (const Piece& piece : smooth_) {
                for (int j = 1; j <= basis_.degree(); ++j) values.push_back(at_node(piece, j));
            }
        };
        for (int i = 0; i < orbit_.profile.components(); ++i)
            add_component([&](const Piece& piece, int j) {
                return orbit_.profile(i, std::lerp(piece.low, piece.high, basis_.node(j)));
            });
        for (std::size_t k = 0; k < allowed_.size(); ++k)
            add_component([&](const Piece& piece, int j) { return piece.values[k][j]; });
        return {mesh, basis_.degree(), values};
    }

private:
    struct Piece {
        double low, high;
        std::vector<PerNode<double>> values;  ///< for each output
    };
    /// Between the nodes, where the fit is tested.
    static constexpr std::array probes{0.17, 0.61};

    void refine() {
        std::vector<double> times;
        for (const Piece& piece : rough_) {
            for (int j = 0; j <= basis_.degree(); ++j)
                times.push_back(orbit_.period * std::lerp(piece.low, piece.high, basis_.node(j)));
            for (const double probe : probes)
                times.push_back(orbit_.period * std::lerp(piece.low, piece.high, probe));
        }
        const Columns columns = observer_.values(parameters_, solution_, times, tolerance_ / 10);
        if (allowed_.empty()) measure_errors(times, columns);
        const bool has_room = smooth_.size() + 2 * rough_.size() <= most_output_intervals;
        std::size_t first = 0;
        for (Piece& piece : std::exchange(rough_, {})) {
            const bool is_narrow = piece.high - piece.low < narrowest_interval;
            if (take_values(piece, columns, first, is_narrow) || is_narrow || !has_room) {
                smooth_.push_back(std::move(piece));
            } else {
                const double middle = std::midpoint(piece.low, piece.high);
                rough_.insert(rough_.end(), {{piece.low, middle}, {middle, piece.high}});
            }
            first += basis_.degree() + 1 + probes.size();
        }
    }

    /// An output may be all cancellation, so it is allowed what an error in the variables does to it too.
    void measure_errors(const std::vector<double>& times, const Columns& columns) {
        const auto disturbed = [&](int variable, double time) {
            const double error = tolerance_ * (orbit_.max[variable] - orbit_.min[variable]);
            return solution_(variable, time) +
                   error * std::sin(variable * variable + 7 * time / orbit_.period);
        };
        const Columns others = observer_.values(parameters_, disturbed, times, tolerance_ / 10);
        for (std::size_t k = 0; k < columns.size(); ++k) {
            double size = 0;
            std::vector<double> changes{0};
            for (std::size_t i = 0; i < times.size(); ++i) {
                if (!std::isfinite(columns[k][i] + others[k][i])) continue;
                size = std::max(size, std::abs(columns[k][i]));
                changes.push_back(std::abs(others[k][i] - columns[k][i]));
            }
            // The median, since a sample may lie on a jump.
            const auto middle = changes.begin() + std::ssize(changes) / 2;
            std::ranges::nth_element(changes, middle);
            allowed_.push_back(std::max(tolerance_ * size, *middle));
        }
    }

    /// Whether they fit. Across a jump they are taken from a line, which does not overshoot.
    bool take_values(Piece& piece, const Columns& columns, std::size_t first, bool is_narrow) const {
        const int degree = basis_.degree();
        bool fits = true;
        for (std::size_t k = 0; k < columns.size(); ++k) {
            const double* values = &columns[k][first];
            PerNode<double>& own = piece.values.emplace_back();
            for (int j = 0; j <= degree; ++j)
                own[j] = is_narrow ? std::lerp(values[0], values[degree], basis_.node(j)) : values[j];
            for (std::size_t p = 0; p < probes.size(); ++p)
                fits = fits && !(std::abs(basis_.interpolate(values, probes[p]) - values[degree + 1 + p]) >
                                 allowed_[k]);
        }
        return fits;
    }

    const Observer& observer_;
    const Orbit& orbit_;
    std::vector<double> parameters_;
    SolutionInTime solution_;
    const LobattoBasis& basis_;
    double tolerance_;
    std::vector<double> allowed_;  ///< for each output
    std::vector<Piece> rough_, smooth_;
};

/// An output as a function of the angles. It may depend on the time, which the first angle gives.
TorusValues::Function output_on(const Point& point, const TorusValues& values, const Observer& observer,
                                std::size_t output) {
    return [&point, &values, &observer, output](double first, double second) {
        const Torus& torus = *point.torus();
        const double now = first / torus.frequencies[0];
        const auto solution = [&](int variable, double time) {
            return values.at_time(variable, time - now, first, second);
        };
        const double tolerance = std::max(torus.error / 10, finest_output_tolerance);
        return observer.values(point.model.parameter_values(), solution, {&now, 1}, tolerance)[output]
            .front();
    };
}

Observer observer_of_outputs(const Model& model) {
    const auto moving = in_frame(model.equations(), {.follows = false});
    const Equations& equations = moving ? *moving : model.equations();
    return {equations, equations.output_values};
}

}  // namespace

SolutionInTime in_time(const Orbit& orbit) {
    return [&orbit](int variable, double time) {
        const double phase = time / orbit.period;
        const double gain = orbit.turns.empty() ? 0 : one_turn * orbit.turns[variable] * std::floor(phase);
        return orbit.profile(variable, phase - std::floor(phase)) + gain;
    };
}

OutputMeter::OutputMeter(const Model& model) : observer_(observer_of_outputs(model)) {}

PiecewisePolynomial OutputMeter::profile_of(const Point& orbit) const {
    return OutputFit(observer_, orbit).run();
}

std::vector<std::vector<Complex>> OutputMeter::series_of(const Point& torus) const {
    const TorusValues values(*torus.torus());
    std::vector<std::vector<Complex>> series;
    for (std::size_t k = 0; k < torus.model.outputs().size(); ++k)
        series.push_back(values.coefficients_of(output_on(torus, values, observer_, k)));
    return series;
}

void OutputMeter::measure(Point& point) const {
    if (auto* torus = std::get_if<Torus>(&point.solution)) {
        const TorusValues values(*torus);
        torus->output_min = torus->output_max = torus->output_l2 = {};
        for (std::size_t k = 0; k < point.model.outputs().size(); ++k) {
            const auto [min, max, l2] = values.measure(output_on(point, values, observer_, k));
            torus->output_min.push_back(min);
            torus->output_max.push_back(max);
            torus->output_l2.push_back(l2);
        }
        return;
    }
    if (auto* steady = std::get_if<SteadyState>(&point.solution)) {
        steady->outputs = observer_.at_rest(point.model.values_in_frame(), steady->state);
        return;
    }
    const PiecewisePolynomial profile = profile_of(point);
    auto& orbit = std::get<Orbit>(point.solution);
    orbit.output_min = orbit.output_max = orbit.output_l2 = {};
    for (int k = orbit.profile.components(); k < profile.components(); ++k) {
        const Measures found = tarry::measure(profile, k);
        const bool has_value = !std::isnan(found.l2);
        orbit.output_min.push_back(has_value ? found.min : found.l2);
        orbit.output_max.push_back(has_value ? found.max : found.l2);
        orbit.output_l2.push_back(found.l2);
    }
}

void add_outputs(std::span<Point> points) {
    if (points.empty() || points.front().model.outputs().empty()) return;
    const OutputMeter meter(points.front().model);
    for (Point& point : points) meter.measure(point);
}

}  // namespace tarry
