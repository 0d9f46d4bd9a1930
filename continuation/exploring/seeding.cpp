#include <tarry/collocation/mesh.hpp>
#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/exploring/dying_away.hpp>
#include <tarry/continuation/exploring/settling.hpp>
#include <tarry/continuation/exploring/unwinding.hpp>
#include <tarry/continuation/outputs.hpp>
#include <tarry/continuation/torus_values.hpp>
#include <tarry/core/algebra/types.hpp>
#include <tarry/core/model/frames/declared.hpp>
#include <tarry/core/model/frames/frame.hpp>
#include <tarry/core/polynomial/basis.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tarry {
namespace {

// Distances are relative to each variable's range.

/// Only a run that lies this near to an unstable solution can be said to have ended on it.
constexpr double coincident = 1e-5;
/// A distance this small may be the run's own error, so it need not shrink.
constexpr double negligible = 1e-3;
/// A distance up to this counts as settling, if it has fallen to `least_shrinking` times an earlier one.
constexpr double near = 0.05;
constexpr double least_shrinking = 0.9;

/// A run on a torus nearly repeats after many loops, and there Newton's method is slow to fail. So the
/// distance must then have fallen by this further factor.
constexpr int many_loops = 8;
constexpr double long_shrinking = 0.5;

/// A longer period is tried only if the run repeats with it this many times better.
constexpr double least_improvement = 2;
constexpr int max_attempts = 4;
constexpr int most_missed_returns = 4;
/// Of the forcing.
constexpr int most_settled_periods = 32;

constexpr int guess_degree = 6;
constexpr int least_intervals = 40;
/// The guess follows the run to within this, but on no interval shorter than the second part of its period.
constexpr double guess_error = 1e-5;
constexpr double least_guess_width = 1e-9;

bool is_settling(double distance, double earlier_distance) {
    return distance <= negligible || (distance <= near && distance < least_shrinking * earlier_distance);
}

bool can_attract(const Point& point, double distance) {
    return point.unstable == 0 || distance <= coincident;
}

std::string percent(double distance) {
    return fmt::format("{:.3g}%", 100 * distance);
}

bool is_at_rest(const RunEnding& ending) {
    const auto last_value = [&](int variable, double /*time*/) {
        return ending.solution()(variable, ending.whole().end);
    };
    return ending.distance(last_value, ending.tail(), ending.scales_in(ending.tail())) <= negligible;
}

/// A period that the run may have, and how far the run is from having it.
struct Repetition {
    double period = 0;
    int loops = 0;
    double mismatch = 0;
    double earlier_mismatch = 0;
};

Repetition repetition_of(const RunEnding& ending, double period, int loops) {
    const auto a_period_before = [&](int variable, double time) {
        return ending.solution()(variable, std::max(time - period, ending.whole().begin));
    };
    const Window last = ending.last_period(period);
    const Window halfway = last.earlier_by((last.begin - period - ending.whole().begin) / 2);
    const std::vector<double> scales = ending.scales_in(last);
    return {period, loops, ending.distance(a_period_before, last, scales),
            ending.distance(a_period_before, halfway, scales)};
}

/// Whether one polynomial follows the run through the window.
bool is_smooth(const RunEnding& ending, Window window, const std::vector<double>& scales) {
    const LobattoBasis& basis = LobattoBasis::of_degree(guess_degree);
    const std::vector<double> times = ending.mesh_in(window);
    for (int variable = 0; variable < ending.solution().variables; ++variable) {
        const auto run = [&](double time) { return ending.solution()(variable, time); };
        PerNode<double> nodes;
        for (int j = 0; j <= guess_degree; ++j)
            nodes[j] = run(std::lerp(window.begin, window.end, basis.node(j)));
        const auto misses = [&](double time) {
            const double guess = basis.interpolate(nodes.data(), (time - window.begin) / window.length());
            return std::abs(guess - run(time)) > guess_error * scales[variable];
        };
        if (std::ranges::any_of(times, misses)) return false;
    }
    return true;
}

/// From 0 to 1. Even intervals are halved until they follow the run.
std::vector<double> mesh_along(const RunEnding& ending, Window window, int intervals) {
    const std::vector<double> scales = ending.scales_in(window);
    std::vector<double> mesh{0};
    std::vector<double> ahead;
    for (int i = intervals; i > 0; --i) ahead.push_back(static_cast<double>(i) / intervals);
    while (!ahead.empty()) {
        const Window next{std::lerp(window.begin, window.end, mesh.back()),
                          std::lerp(window.begin, window.end, ahead.back())};
        if (ahead.back() - mesh.back() > 2 * least_guess_width && !is_smooth(ending, next, scales)) {
            ahead.push_back(std::midpoint(mesh.back(), ahead.back()));
            continue;
        }
        mesh.push_back(ahead.back());
        ahead.pop_back();
    }
    return mesh;
}

/// The run within the window as an orbit. An even mesh, as find_orbit takes, would miss spikes.
Point guess_from(const Model& model, const RunEnding& ending, Window window, int loops,
                 const std::vector<int>& turns) {
    const std::vector<double> mesh = mesh_along(ending, window, loops * least_intervals);
    const LobattoBasis& basis = LobattoBasis::of_degree(guess_degree);
    Orbit orbit{.period = window.length(), .turns = turns};
    std::vector<double> sizes;
    std::vector<double> values;
    for (int variable = 0; variable < ending.solution().variables; ++variable) {
        const auto first = std::ssize(values);
        for (std::size_t i = 1; i < mesh.size(); ++i) {
            for (int node = i == 1 ? 0 : 1; node <= guess_degree; ++node) {
                const double phase = std::lerp(mesh[i - 1], mesh[i], basis.node(node));
                values.push_back(ending.solution()(variable, std::lerp(window.begin, window.end, phase)));
            }
        }
        const auto [low, high] = std::minmax_element(values.begin() + first, values.end());
        orbit.min.push_back(*low);
        orbit.max.push_back(*high + (turns.empty() ? 0 : one_turn * std::abs(turns[variable])));
        sizes.push_back(std::max(std::abs(*low), std::abs(orbit.max.back())));
    }
    orbit.profile = with_turns({mesh, guess_degree, std::move(values)}, turns);
    return {.model = model, .solution = std::move(orbit), .scales = sizes};
}

/// How often the profile goes round one and the same orbit.
int windings_of(const Orbit& orbit, int loops, const std::vector<double>& scales, bool is_forced) {
    const PiecewisePolynomial& profile = orbit.profile;
    const auto repeats_after = [&](double shift) {
        return std::ranges::all_of(profile.mesh(), [&](double phase) {
            for (int variable = 0; variable < profile.components(); ++variable) {
                const double change =
                    profile(variable, std::fmod(phase + shift, 1)) - profile(variable, phase);
                if (std::abs(change) > std::max(coincident, 10 * orbit.error) * scales[variable])
                    return false;
            }
            return true;
        });
    };
    // The first return of a run that hardly moves may be its second or later.
    for (int windings = is_forced ? loops : loops * most_missed_returns; windings > 1; --windings) {
        const auto divides = [&](int turns) { return turns % windings == 0; };
        if ((!is_forced || divides(loops)) && std::ranges::all_of(orbit.turns, divides) &&
            repeats_after(1.0 / windings))
            return windings;
    }
    return 1;
}

/// How far the run is from the orbit's nodes of about the same phase. A tiny shift would miss a spike.
double distance_at_any_phase(const Orbit& orbit, const RunEnding& ending, Window window,
                             const std::vector<double>& scales) {
    const std::vector<double>& mesh = orbit.profile.mesh();
    // An orbit with switches chooses its own phase.
    const double phase_shift = Mesh(mesh, orbit.profile.degree()).has_switches() ? 1 : 0.02;
    double farthest = 0;
    for (const double time : ending.mesh_in(window)) {
        const double phase = (time - window.begin) / window.length();
        const auto first = std::max<std::ptrdiff_t>(
            std::ranges::lower_bound(mesh, phase - phase_shift) - mesh.begin() - 1, 0);
        const auto last = std::min(std::ranges::lower_bound(mesh, phase + phase_shift) - mesh.begin(),
                                   std::ssize(mesh) - 1);
        Eigen::ArrayXd distances = Eigen::ArrayXd::Zero((last - first) * orbit.profile.degree() + 1);
        for (int variable = 0; variable < orbit.profile.components(); ++variable) {
            const auto nodes = to_eigen(
                orbit.profile.values(variable).subspan(first * orbit.profile.degree(), distances.size()));
            distances =
                distances.max((nodes.array() - ending.solution()(variable, time)).abs() / scales[variable]);
        }
        farthest = std::max(farthest, distances.minCoeff());
    }
    return farthest;
}

/// Throws Failure unless there is an orbit that the run is really on its way to.
Point orbit_with(const Repetition& repetition, const Model& model, const Simulation& run,
                 const Options& options) {
    // A forced orbit begins at a multiple of the forcing period, and its own period repeats from t = 0.
    const double last = run.last_stretch.mesh.back();
    const double end = model.forcing_period() ? last - std::fmod(last, repetition.period) : last;
    const Window window{end - repetition.period, end};
    const Unwound seen = unwound(model, run, window);
    const RunEnding ending(seen.run ? *seen.run : run);
    std::vector<double> scales = ending.scales_in(window);
    for (std::size_t i = 0; i < seen.turns.size(); ++i) scales[i] += seen.turns[i] == 0 ? 0 : one_turn;
    Point found =
        recompute(guess_from(seen.model, ending, window, repetition.loops, seen.turns), {}, options);
    Orbit orbit = *found.orbit();
    orbit.profile = without_turns(orbit.profile, orbit.turns);
    // A run that spirals in on an orbit can repeat better after several periods than after one.
    if (const int windings = windings_of(orbit, repetition.loops, scales, model.forcing_period().has_value());
        windings > 1) {
        return orbit_with({orbit.period / windings, std::max(1, repetition.loops / windings)}, model, run,
                          options);
    }
    const auto on_orbit = [&](int variable, double time) {
        return orbit.profile(variable, (time - window.begin) / window.length());
    };
    double distance = ending.distance(on_orbit, window, scales);
    if (distance > near && !model.forcing_period())
        distance = distance_at_any_phase(orbit, ending, window, scales);
    if (distance <= near && can_attract(found, distance)) return found;
    throw Failure(fmt::format("it ends {} of its range away from {} orbit of period {:.6g}",
                              percent(distance), found.unstable > 0 ? "an unstable" : "a stable",
                              orbit.period));
}

/// Those that fit into the window three times.
std::vector<double> multiples_within(Window window, double period) {
    std::vector<double> multiples;
    for (int k = 1; k <= most_settled_periods && 3 * k * period <= window.length(); ++k)
        multiples.push_back(k * period);
    return multiples;
}

const Simulation& run_of(const Model& model, const Simulation& run) {
    if (run.values.size() != model.variables().size() + model.named_delays().size() + model.outputs().size())
        throw std::invalid_argument("the run is one of another model");
    return run;
}

std::string lack_of_repetition(const std::vector<Repetition>& repetitions) {
    if (repetitions.empty()) return "the run's last stretch holds no two whole loops, so it shows no period";
    const Repetition& best = *std::ranges::min_element(repetitions, {}, &Repetition::mismatch);
    return fmt::format(
        "the run has not settled on a periodic orbit: it comes nearest to repeating after a time of {:.6g}, "
        "and then misses by {} of its range. It may be on a torus or chaotic, or need more time",
        best.period, percent(best.mismatch));
}

HistoryFunction history_in_frame(const Point& point, double start) {
    if (const SteadyState* steady = point.steady()) {
        return [state = steady->state](int variable, double /*time*/) { return state[variable]; };
    }
    if (const Torus* torus = point.torus()) {
        return [values = TorusValues(*torus), shift = point.model.forcing_period() ? start : 0](
                   int variable, double time) { return values.at_time(variable, shift + time); };
    }
    return [orbit = *point.orbit(), shift = point.model.forcing_period() ? start : 0](
               int variable, double time) { return in_time(orbit)(variable, shift + time); };
}

/// What a user may have forgotten to declare, as a further sentence.
std::string advice_for(const Model& model, const Simulation& run) {
    std::string advice = advice_on_symmetry(model);
    if (advice.empty()) advice = advice_on_angles(model, gains_within(run, RunEnding(run).whole()));
    return advice.empty() ? "" : "." + advice;
}

/// Throws Failure unless the run is on its way to the steady state near `last`.
Point steady_state_with(const std::vector<double>& last, const Model& model, const RunEnding& ending,
                        const Options& options) {
    std::vector<NamedValue> guess;
    for (const double value : last) guess.push_back({model.variables()[guess.size()], value});
    Point found = find_steady_state(model, guess, options);
    const std::vector<double>& state = found.steady()->state;
    const auto at_state = [&](int variable, double /*time*/) { return state[variable]; };
    const std::vector<double> scales = ending.scales_in(ending.whole());
    const Window tail = ending.tail();
    const double distance = ending.distance(at_state, tail, scales);
    const double earlier_distance = ending.distance(at_state, tail.earlier_by(tail.length()), scales);
    if (is_settling(distance, earlier_distance) && can_attract(found, distance)) return found;
    throw Failure(fmt::format(
        "the run has not settled on a steady state: it ends {} of its range away from the {} one "
        "with {} = {:.8g}. Let it run for longer, or look for an orbit",
        percent(distance), found.unstable > 0 ? "unstable" : "stable", guess.front().name, state.front()));
}

}  // namespace

Point settled_steady_state(const Model& model, const Simulation& run, const Options& options) {
    const auto still = standardised(model, run_of(model, run));
    const RunEnding ending(still ? *still : run);
    std::vector<double> last;
    for (int i = 0; i < ending.solution().variables; ++i)
        last.push_back(ending.solution()(i, ending.whole().end));
    const Frame* frame = frame_of(model);
    if (frame == nullptr) {
        const auto with_zeros = state_after_dying_away(last, model, ending, options);
        return with_zeros ? *with_zeros : steady_state_with(last, model, ending, options);
    }
    try {
        return steady_state_with(last, model.moving_at(frequency_within(model, run, ending.tail())), ending,
                                 options);
    } catch (const Failure&) {
        // The rotation may be dying away.
        if (!frame->shifted.empty()) throw;
        const std::vector<double> scales = ending.scales_in(ending.whole());
        if (frame->amplitude_of(last) > near * frame->amplitude_of(scales)) throw;
        for (const auto [x, y] : frame->pairs) last[x] = last[y] = 0;
        return steady_state_with(last, model, ending, options);
    }
}

Point settled_orbit(const Model& model, const Simulation& run, const Options& options) {
    const auto shape = shape_of(model, run_of(model, run));
    const RunEnding ending(shape ? *shape : run);
    const auto forcing = model.forcing_period();
    if (!forcing && is_at_rest(ending)) {
        throw Failure(
            fmt::format("the run has come to rest{}, and is on no periodic orbit. Look for a steady state",
                        model.frequency() ? " in a moving frame" : ""));
    }
    std::vector<Repetition> repetitions;
    std::string obstacle;
    double mismatch_to_beat = near;
    int attempts = 0;
    for (const double period : forcing ? multiples_within(ending.whole(), *forcing) : ending.return_times()) {
        const int loops = static_cast<int>(repetitions.size()) + 1;
        const Repetition& next = repetitions.emplace_back(repetition_of(ending, period, loops));
        const double earlier = next.earlier_mismatch * (loops > many_loops ? long_shrinking : 1);
        if (next.mismatch > mismatch_to_beat || !is_settling(next.mismatch, earlier)) continue;
        try {
            return orbit_with(next, model, run, options);
        } catch (const Failure& failure) {
            // After a looser fit, what became of Newton's method says nothing about the run.
            if (next.mismatch <= negligible && obstacle.empty()) {
                obstacle =
                    fmt::format("the run repeats after a time of {:.6g}, to within {} of its range, but {}",
                                period, percent(next.mismatch), failure.what());
            }
        }
        if (++attempts == max_attempts) break;
        mismatch_to_beat = next.mismatch / least_improvement;
    }
    throw Failure((obstacle.empty() ? lack_of_repetition(repetitions) : obstacle) + advice_for(model, run));
}

History history_of(const Point& point) {
    return history_at(point, 0);
}

History history_at(const Point& point, double start) {
    if (frame_of(point.model) == nullptr) return history_in_frame(point, start);
    return [model = point.model, in_frame = history_in_frame(point, start)](int variable, double time) {
        return frame_of(model)->moved(
            variable, [&](int other) { return in_frame(other, time); }, model.frequency().value() * time);
    };
}

}  // namespace tarry
