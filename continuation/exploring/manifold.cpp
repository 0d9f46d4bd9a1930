#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/manifold.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/steady/steady_states.hpp>
#include <tarry/spectra/normal_forms/centre_manifold.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

/// A run starts this far from the saddle, in units of its size. What that misses of the manifold's curvature
/// is the square, and dies out.
constexpr double steady_offset = 1e-5;
constexpr double orbit_offset = 1e-3;
/// The runs that fill in a trace start over one period's growth, but no more than this.
constexpr double widest_spread = 1e3;
/// By default a run lasts for so many units of the saddle's time of growth, and so many delays or periods
/// more.
constexpr double growth_times = 25;
constexpr double settling_times = 20;
constexpr double most_periods = 3000;
constexpr int max_doublings = 6;
constexpr int most_runs = 1000;

/// The saddle's one unstable direction.
struct Departure {
    HistoryFunction mode;  ///< of the size of the saddle's variables
    double offset;
    double spread;  ///< the factor by which the offsets of the runs on one side differ at most
    double duration;
};

void require_one_way_out(const Point& saddle) {
    if (saddle.model.has_advances()) throw Failure("equations with advances have no unstable manifold");
    if (saddle.essential > 0)
        throw Failure("essential is positive, so infinitely many directions are unstable");
    if (saddle.unstable == 1) return;
    throw Failure(fmt::format("a manifold needs exactly one unstable direction, and the {}{} has {}",
                              saddle.orbit() != nullptr ? "orbit" : "steady state",
                              at_parameters(saddle.model), saddle.unstable));
}

Departure from_saddle_state(const Point& saddle, const Problem& problem) {
    const Point fresh = steady_state_near(problem, saddle, to_eigen(saddle.steady()->state));
    require_one_way_out(fresh);
    const double rate = fresh.steady()->roots.front().real();
    const Characteristic characteristic = field_of(problem, fresh).characteristic();
    Vector mode = critical_mode(characteristic, rate).right.state.real();
    mode /= mode.cwiseQuotient(to_eigen(fresh.scales)).lpNorm<Eigen::Infinity>();
    return {[=](int variable, double time) { return mode[variable] * std::exp(rate * time); }, steady_offset,
            1, growth_times / rate + settling_times * characteristic.longest_lag()};
}

Departure from_saddle_orbit(const Point& saddle, const Problem& problem) {
    const Orbit& orbit = *saddle.orbit();
    const double period = orbit.period;
    const double multiplier = orbit.multipliers.front().real();
    const auto [system, x] = orbit_system(problem, saddle);
    const Twist twist = Twist::by(multiplier);
    const auto profile = twisted_profile(system->mesh(), system->collocation().field(), twist,
                                         floquet_mode(*system, x, twist));
    // The mode has the size 1 where it is largest, which is mostly at the end of the period.
    const auto mode = [=, is_logarithm = system->collocation().field().logarithmic](int variable,
                                                                                    double time) {
        const double turns = std::ceil(time / period);
        const double phase = std::clamp(time / period - turns + 1, 0.0, 1.0);
        return profile(variable, phase) * (is_logarithm[variable] ? orbit.profile(variable, phase) : 1) *
               std::pow(multiplier, turns);
    };
    const double periods = growth_times / std::log(std::abs(multiplier)) + settling_times;
    return {mode, orbit_offset, std::min(std::abs(multiplier), widest_spread),
            period * std::min(periods, most_periods)};
}

/// The sign of the mode's first variable that moves at all.
double rising_side(const Departure& departure, const Point& saddle) {
    for (int variable = 0; variable < std::ssize(saddle.model.variables()); ++variable) {
        const double scale = saddle.scales.empty() ? 0 : saddle.scales[variable];
        if (const double value = departure.mode(variable, 0); std::abs(value) > 1e-9 * scale)
            return value > 0 ? 1 : -1;
    }
    return 1;
}

/// Whether some variable has other extremes in the last quarter than in the one before, or still moves and
/// does so clearly less.
bool is_settling(const Simulation& run) {
    const auto index_at = [&](double share) {
        return std::ranges::lower_bound(run.times, share * run.reached) - run.times.begin();
    };
    return std::ranges::any_of(run.values, [&](const std::vector<double>& values) {
        const auto extremes = [&](double from, double to) {
            return std::ranges::minmax(std::span(values.begin() + std::max(0L, index_at(from) - 1),
                                                 values.begin() + index_at(to) + 1));
        };
        const auto [low, high] = extremes(0.75, 1);
        const auto [earlier_low, earlier_high] = extremes(0.5, 0.75);
        const double whole = extremes(0, 1).max - extremes(0, 1).min;
        return std::max(std::abs(low - earlier_low), std::abs(high - earlier_high)) > 3e-3 * whole ||
               (high - low > 1e-6 * whole && high - low < 0.9 * (earlier_high - earlier_low));
    });
}

void add_run(Manifold& manifold, const Simulation& run) {
    auto& [times, values] = manifold.section;
    times.insert(times.end(), run.section.times.begin(), run.section.times.end());
    values.resize(std::max(values.size(), run.section.values.size()));
    for (std::size_t i = 0; i < run.section.values.size(); ++i)
        values[i].insert(values[i].end(), run.section.values[i].begin(), run.section.values[i].end());
}

}  // namespace

Manifold unstable_manifold(const Point& saddle, const ManifoldOptions& options) {
    if (options.runs < 1 || options.runs > most_runs)
        throw std::invalid_argument(fmt::format("a manifold takes 1 to {} runs on each side", most_runs));
    if (!(options.duration.value_or(1) > 0)) throw std::invalid_argument("the duration must be positive");
    if (saddle.torus() != nullptr)
        throw Failure("a manifold starts from a steady state or an orbit, and this is a torus");
    require_one_way_out(saddle);
    const Departure departure = (saddle.orbit() != nullptr ? from_saddle_orbit : from_saddle_state)(
        saddle, Problem(saddle.model, {}));
    const auto rest = std::get<HistoryFunction>(history_of(saddle));
    SimulationOptions asked{
        .tolerance = options.tolerance, .section = options.section, .progress = options.progress};
    const auto run_from = [&](double offset) {
        asked.history = HistoryFunction([&, offset](int variable, double time) {
            return rest(variable, time) + offset * departure.mode(variable, time);
        });
        return simulate(saddle.model, asked);
    };

    Manifold manifold{saddle};
    const int runs = options.section && saddle.orbit() != nullptr ? options.runs : 1;
    for (const double side : {1, -1}) {
        const double offset = side * rising_side(departure, saddle) * departure.offset;
        asked.at.clear();
        asked.end = options.duration.value_or(departure.duration);
        Simulation run = run_from(offset);
        for (int doubling = 0; doubling < max_doublings && !options.duration &&
                               run.end == SimulationEnd::finished && is_settling(run);
             ++doubling) {
            asked.end *= 2;
            run = run_from(offset);
        }
        add_run(manifold, run);
        SimulationEnd end = run.end;
        manifold.trajectories.push_back(std::move(run));
        asked.at = {asked.end};
        for (int k = 1; k < runs && end != SimulationEnd::interrupted; ++k) {
            const Simulation filling =
                run_from(offset * std::pow(departure.spread, -static_cast<double>(k) / runs));
            add_run(manifold, filling);
            end = filling.end;
        }
        if (end == SimulationEnd::interrupted) {
            manifold.trajectories.back().end = end;
            break;
        }
    }
    if (saddle.orbit() != nullptr && !options.duration &&
        departure.duration >= most_periods * saddle.orbit()->period)
        manifold.warnings.emplace_back(
            "The orbit is so weakly unstable that the runs may not have left it. Give a longer duration.");
    return manifold;
}

}  // namespace tarry
