#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/exploring/settling.hpp>
#include <tarry/continuation/exploring/trial_run.hpp>
#include <tarry/continuation/exploring/unwinding.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// The stretches of a run, in its units of time. The last also gives Lyapunov exponents.
constexpr std::array stretches{8.0, 16.0, 40.0, 80.0, 160.0, 300.0};
/// From this stretch on, Newton's method is tried on the orbit that the run seems to have reached.
constexpr std::size_t first_solved = 2;
constexpr double trial_tolerance = 1e-5;
constexpr double still_swing = 100 * trial_tolerance;
/// This bounds the work that a stiff model costs.
constexpr int most_reports = 400;
/// A run has escaped once a variable is so many times its scale.
constexpr double escaped = 1e12;
/// Over the last stretch, perturbations of chaos grow by at least exp of the first, and two of a torus change
/// by less than exp of the second. The extremes of a torus or an orbit must have stayed within the third part
/// of their range.
constexpr double chaotic_growth = 10;
constexpr double neutral_growth = 3;
constexpr double steady_extremes = 0.02;

Extremes extremes_of(const RunEnding& ending, Window window) {
    const DenseSolution& solution = ending.solution();
    const std::vector<double> times = ending.mesh_in(window);
    Extremes extremes{std::vector(solution.variables, HUGE_VAL), std::vector(solution.variables, -HUGE_VAL)};
    constexpr int samples = 4;
    for (std::size_t k = 0; k < samples * (times.size() - 1); ++k) {
        const double time =
            std::lerp(times[k / samples], times[k / samples + 1], static_cast<double>(k % samples) / samples);
        for (int i = 0; i < solution.variables; ++i) {
            const double value = solution(i, time);
            extremes.min[i] = std::min(extremes.min[i], value);
            extremes.max[i] = std::max(extremes.max[i], value);
        }
    }
    return extremes;
}

/// Where the extremes of three successive windows are heading, if they converge geometrically.
Extremes limit_of(const std::array<Extremes, 3>& windows) {
    constexpr double slowest = 0.95;
    Extremes limit = windows[2];
    for (const auto bound : {&Extremes::min, &Extremes::max}) {
        for (std::size_t i = 0; i < limit.min.size(); ++i) {
            const double change = (windows[2].*bound)[i] - (windows[1].*bound)[i];
            const double ratio = change / ((windows[1].*bound)[i] - (windows[0].*bound)[i]);
            if (ratio > 0 && ratio < slowest) (limit.*bound)[i] += change * ratio / (1 - ratio);
        }
    }
    return limit;
}

/// The most by which an extreme has moved, as a part of its variable's range.
double change_of(const Extremes& before, const Extremes& after, const std::vector<double>& scales) {
    double change = 0;
    for (std::size_t i = 0; i < scales.size(); ++i) {
        const double moved =
            std::max(std::abs(after.min[i] - before.min[i]), std::abs(after.max[i] - before.max[i]));
        change = std::max(change, moved / (after.max[i] - after.min[i] + 1e-6 * scales[i]));
    }
    return change;
}

bool has_escaped(const Extremes& extremes, const std::vector<double>& scales) {
    for (std::size_t i = 0; i < scales.size(); ++i) {
        if (std::max(-extremes.min[i], extremes.max[i]) > escaped * scales[i]) return true;
    }
    return false;
}

/// The run's own error keeps it from coming to rest exactly.
bool is_still(const Extremes& extremes, const std::vector<double>& scales) {
    const Eigen::ArrayXd sizes = to_eigen(scales).cwiseMax(to_eigen(extremes.max).cwiseAbs());
    return ((to_eigen(extremes.max) - to_eigen(extremes.min)).array() < still_swing * sizes).all();
}

/// Of its Lyapunov exponents. A symmetry adds one, and a forcing takes one. None if there is no room for a
/// torus.
int zeros_on_torus(const Model& model) {
    const int zeros = 2 + (model.frequency() ? 1 : 0) - (model.forcing_period() ? 1 : 0);
    return model.delays().empty() && zeros > std::ssize(model.variables()) ? 0 : zeros;
}

std::optional<Point> stable_solution(const Trial& trial, const Simulation& run, const Extremes& extremes,
                                     const Options& options) try {
    const auto steady_state = [&] {
        if (trial.model.frequency()) return settled_steady_state(trial.model, run, options);
        return recompute(
            {.model = trial.model, .solution = SteadyState{extremes.max}, .scales = trial.scales}, {},
            options);
    };
    const Point point = is_still(extremes, trial.scales) && !trial.model.forcing_period()
                            ? steady_state()
                            : settled_orbit(trial.model, run, options);
    return point.unstable == 0 ? std::optional(point) : std::nullopt;
} catch (const Failure&) {
    return std::nullopt;
}

}  // namespace

TrialOutcome outcome_of(const Trial& trial, const Options& options) {
    int reports = 0;
    SimulationOptions how{
        .history = trial.history, .tolerance = trial_tolerance, .progress = [&](double /*time*/) {
            return ++reports * trial.cost <= most_reports && trial.may_go_on();
        }};

    for (std::size_t k = 0;; ++k) {
        const bool is_last = k + 1 == stretches.size();
        how.end = stretches[k] * trial.time_unit;
        how.at = {how.end};
        how.lyapunov = is_last && has_exponents(trial.model) ? zeros_on_torus(trial.model) : 0;
        Simulation run = simulate(trial.model.drawn_to_totals(), how);
        if (run.has_underflowed) return Undecided{};
        if (run.end == SimulationEnd::blow_up) return Attractor{Attractor::Kind::unbounded, trial.model};
        if (run.end != SimulationEnd::finished) return Undecided{};
        const auto still = standardised(trial.model, run);
        const RunEnding ending(still ? *still : run);
        const double length = std::min(how.end, ending.whole().length()) / 4;
        std::array<Extremes, 3> windows;
        for (int back = 0; back < 3; ++back)
            windows[2 - back] = within_one_turn(
                extremes_of(ending, Window{how.end - length, how.end}.earlier_by(back * length)),
                trial.model);
        const Extremes& extremes = windows[2];
        if (has_escaped(extremes, trial.scales)) return Attractor{Attractor::Kind::unbounded, trial.model};
        if (trial.is_known(extremes) || trial.is_known(limit_of(windows))) return KnownAttractor{};
        const bool has_steady_extremes = change_of(windows[0], extremes, trial.scales) < steady_extremes;
        if (is_still(extremes, trial.scales) || (k >= first_solved && has_steady_extremes)) {
            if (auto point = stable_solution(trial, run, extremes, options)) return *point;
        }
        if (is_last) {
            if (run.lyapunov.empty()) return Undecided{};
            const double first = run.lyapunov.front() * how.end;
            const double second = run.lyapunov.back() * how.end;
            const bool is_torus = std::max(first, -second) < neutral_growth && has_steady_extremes &&
                                  !is_still(extremes, trial.scales);
            if (is_torus)
                return RunOnTorus{{Attractor::Kind::torus, trial.model, extremes.min, extremes.max},
                                  std::move(run)};
            if (first < chaotic_growth) return Undecided{};
            return Attractor{Attractor::Kind::chaos, trial.model, extremes.min, extremes.max};
        }

        how.history = std::move(run.last_stretch);
    }
}

}  // namespace tarry
