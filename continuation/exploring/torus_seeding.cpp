// The torus that a run has settled on.
#include <tarry/collocation/tori/torus_field.hpp>
#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/exploring/settling.hpp>
#include <tarry/continuation/tori/spectral_lines.hpp>
#include <tarry/continuation/torus_values.hpp>

#include <fmt/format.h>

#include <bit>
#include <numbers>

namespace tarry {
namespace {

/// This last part of the run's stretch is analysed, at no more times than the second.
constexpr double analysed_share = 0.6;
constexpr std::size_t most_signal_samples = 1U << 16U;
constexpr double least_signal_turns = 20;
/// Distances are relative to each variable's range. The series of the run, and then the torus, must follow it
/// to within these, and an unstable torus to within the third.
constexpr double rough_fit = 0.15;
constexpr double close_fit = 0.05;
constexpr double exact_fit = 1e-4;
/// They are compared over so many turns of the first angle.
constexpr double compared_turns = 8;
constexpr int most_locked_turns = 40;

Signal signal_of(const RunEnding& ending) {
    const Window window{std::lerp(ending.whole().end, ending.whole().begin, analysed_share),
                        ending.whole().end};
    const std::size_t samples =
        std::clamp<std::size_t>(std::bit_ceil(ending.mesh_in(window).size()), 1024, most_signal_samples);
    Signal signal{window.begin, window.length(), Matrix(samples, ending.solution().variables),
                  to_eigen(ending.scales_in(window))};
    for (int i = 0; i < signal.values.cols(); ++i) {
        for (Eigen::Index row = 0; row < signal.values.rows(); ++row)
            signal.values(row, i) = ending.solution()(i, signal.time_of(row));
    }
    return signal;
}

void require_fit_run(const Model& model, const Signal& signal) {
    Lowering how{.for_orbits = true};
    for (const int angle : model.equations().angles) {
        const auto values = signal.values.col(angle);
        if (std::abs(values[values.size() - 1] - values[0]) < 2 * std::numbers::pi) continue;
        how.turns.resize(model.variables().size());
        how.turns[angle] = 1;
    }
    require_fit_for_tori(model, Field(model, {}, how));
}

/// About the middle of the signal, where the torus has these angles.
double distance_from(const Torus& torus, double first, const Signal& signal, const RunEnding& ending) {
    const TorusValues values(torus);
    const double reach = compared_turns * std::numbers::pi / torus.frequencies[0];
    return ending.distance(
        [&](int variable, double time) { return values.at_time(variable, time - signal.middle(), first); },
        {signal.middle() - reach, signal.middle() + reach}, to_std(signal.units));
}

/// The number of turns after which the signal's frequencies, as far as it tells, come round together.
std::optional<int> locked_turns(const Signal& signal, const Eigen::Vector2d& frequencies) {
    constexpr double standing_still = 0.01;
    for (int turns = 1; turns <= most_locked_turns; ++turns) {
        if (std::abs(std::remainder(turns * frequencies[1], frequencies[0])) * signal.length <
            standing_still * turns)
            return turns;
    }
    return std::nullopt;
}

Point torus_with(Eigen::Vector2d frequencies, const Model& model, const Signal& signal,
                 const RunEnding& ending, const Options& options) {
    if (std::remainder(frequencies[1], frequencies[0]) < 0) frequencies[1] *= -1;
    const auto turns = static_cast<int>(std::lround(frequencies[1] / frequencies[0]));
    // Unless the forcing ties it to the time, the first angle too is 0 in the middle.
    const double middle = frequencies[0] * signal.middle();
    const double first = model.forcing_period() ? middle : 0;
    const TorusSeries series =
        sheared(shifted(series_along(signal, frequencies), {middle - first, -turns * first}), -turns);
    const Vector sizes = signal.values.cwiseAbs().colwise().maxCoeff().transpose();
    const Point guess{.model = model,
                      .solution = torus_of(series, static_cast<int>(sizes.size())),
                      .scales = to_std(sizes)};
    if (const double miss = distance_from(*guess.torus(), first, signal, ending); miss > rough_fit) {
        throw Failure(
            fmt::format("the run has not settled on a two-torus: a series in its best two frequencies, "
                        "{:.6g} and {:.6g}, misses it by "
                        "{:.3g}% of its range. It may be chaotic, have a third frequency, or need more time",
                        frequencies[0], std::abs(frequencies[1]), 100 * miss));
    }
    Point found = recompute(guess, {}, options);
    const double distance = distance_from(*found.torus(), first, signal, ending);
    if (distance <= (found.unstable > 0 ? exact_fit : close_fit)) return found;
    throw Failure(fmt::format("the run stays {:.3g}% of its range away from {} torus. Let it run for longer",
                              100 * distance, found.unstable > 0 ? "an unstable" : "a stable"));
}

}  // namespace

Point settled_torus(const Model& model, const Simulation& run, const Options& options) {
    const RunEnding ending(run);
    if (ending.solution().variables != std::ssize(model.variables()))
        throw std::invalid_argument("the run is one of another model");
    const Signal signal = signal_of(ending);
    require_fit_run(model, signal);
    const auto period = model.forcing_period();
    const auto frequencies =
        basic_frequencies(signal, period ? std::optional(2 * std::numbers::pi / *period) : std::nullopt);
    if (!frequencies)
        throw Failure(
            "the run shows no second frequency. Look for a periodic orbit or a steady state, or let it run "
            "for longer");
    if (signal.length * (*frequencies)[0] < 2 * std::numbers::pi * least_signal_turns)
        throw Failure(
            "the run is too short to show the frequencies of a torus. Let it run for hundreds of loops");
    try {
        return torus_with(*frequencies, model, signal, ending, options);
    } catch (const Failure&) {
        const auto turns = locked_turns(signal, *frequencies);
        if (!turns) throw;
        throw Failure(
            fmt::format("the run has locked: it repeats after a time of {:.6g}. Look for a periodic orbit",
                        2 * std::numbers::pi * *turns / (*frequencies)[0]));
    }
}

}  // namespace tarry
