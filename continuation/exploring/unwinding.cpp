#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/exploring/unwinding.hpp>
#include <tarry/core/model/frames/frame.hpp>
#include <tarry/core/simulation/past/polynomial.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry {
namespace {

std::vector<double> state_at(const Simulation& run, double time) {
    std::vector<double> state;
    for (int variable = 0; variable < run.last_stretch.variables; ++variable)
        state.push_back(run.last_stretch(variable, time));
    return state;
}

using StateChange = std::function<void(double time, std::vector<double>& state)>;

Simulation transformed(const Simulation& run, const StateChange& change) {
    const DenseSolution& stretch = run.last_stretch;
    Simulation result{.end = run.end, .reached = run.reached, .longest_delay = run.longest_delay};
    result.last_stretch = {stretch.variables, simulation::degree, stretch.mesh};
    std::vector<simulation::Samples> samples(stretch.variables);
    for (std::size_t i = 1; i < stretch.mesh.size(); ++i) {
        for (std::size_t j = 0; const double node : simulation::fitting_nodes()) {
            // A hair within the step, at whose ends the solution may jump.
            const double time =
                std::lerp(stretch.mesh[i - 1], stretch.mesh[i], std::clamp(node, 1e-9, 1 - 1e-9));
            std::vector<double> state = state_at(run, time);
            change(time, state);
            for (std::size_t variable = 0; variable < state.size(); ++variable)
                samples[variable][j] = state[variable];
            ++j;
        }
        for (const simulation::Samples& own : samples)
            std::ranges::copy(simulation::fit(own).polynomial,
                              std::back_inserter(result.last_stretch.coefficients));
    }
    return result;
}

}  // namespace

std::vector<double> gains_within(const Simulation& run, Window window) {
    std::vector<double> gains = state_at(run, window.end);
    std::ranges::transform(gains, state_at(run, window.begin), gains.begin(), std::minus());
    return gains;
}

std::optional<Simulation> standardised(const Model& model, const Simulation& run) {
    const Frame* frame = frame_of(model);
    if (frame == nullptr) return std::nullopt;
    return transformed(run, [&](double /*time*/, std::vector<double>& state) { frame->standardise(state); });
}

std::optional<Simulation> shape_of(const Model& model, const Simulation& run) {
    auto still = standardised(model, run);
    const Simulation& seen = still ? *still : run;
    const Window whole = RunEnding(seen).whole();
    const auto turns = turns_in(gains_within(seen, whole.last_half()), model.equations().angles);
    if (turns.empty()) return still;
    return transformed(seen, [&](double /*time*/, std::vector<double>& state) {
        for (std::size_t i = 0; i < state.size(); ++i)
            state[i] = turns[i] == 0 ? state[i] : std::sin(state[i]);
    });
}

double frequency_within(const Model& model, const Simulation& run, Window window) {
    constexpr int samples_in_step = 4;
    const Frame& frame = *frame_of(model);
    if (!frame.shifted.empty()) return gains_within(run, window)[frame.shifted.front()] / window.length();
    const std::vector<double> mesh = RunEnding(run).mesh_in(window);
    double phase = frame.phase_of(state_at(run, window.begin));
    double gain = 0;
    for (std::size_t i = 1; i < mesh.size(); ++i) {
        for (int k = 1; k <= samples_in_step; ++k) {
            const double next =
                frame.phase_of(state_at(run, std::lerp(mesh[i - 1], mesh[i], 1.0 * k / samples_in_step)));
            gain += std::remainder(next - std::exchange(phase, next), one_turn);
        }
    }
    return gain / window.length();
}

Unwound unwound(const Model& model, const Simulation& run, Window window) {
    Unwound found{model};
    if (const Frame* frame = frame_of(model)) {
        const double frequency = frequency_within(model, run, window);
        const double phase = frame->phase_of(state_at(run, window.begin));
        found.model = model.moving_at(frequency);
        found.run = transformed(run, [&](double time, std::vector<double>& state) {
            frame->move(state, -phase - frequency * (time - window.begin));
        });
    }
    const Simulation& seen = found.run ? *found.run : run;
    found.turns = turns_in(gains_within(seen, window), model.equations().angles);
    if (found.turns.empty()) return found;
    const std::vector<double> first = state_at(seen, window.begin);
    found.run = transformed(seen, [&](double time, std::vector<double>& state) {
        for (const int angle : model.equations().angles)
            state[angle] -= one_turn * (std::round(first[angle] / one_turn) +
                                        found.turns[angle] * (time - window.begin) / window.length());
    });
    return found;
}

}  // namespace tarry
