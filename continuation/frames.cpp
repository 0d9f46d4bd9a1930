#include <tarry/continuation/frames.hpp>
#include <tarry/core/model/frames/moving.hpp>
#include <tarry/core/model/names/names.hpp>

namespace tarry {

bool is_fixed_by_symmetry(const Point& point) {
    const Frame* frame = frame_of(point.model);
    if (frame == nullptr) return false;
    if (const Orbit* orbit = point.orbit()) return frame->fixes(orbit->min) && frame->fixes(orbit->max);
    return point.steady() != nullptr && frame->fixes(point.steady()->state);
}

Vector unknowns_of(const Problem& problem, const Point& steady) {
    return unknowns_of(problem, steady.steady()->state, steady.model.frequency().value_or(0));
}

/// The derivatives of what moves follow from the frequency, and a guess need not give them.
Vector unknowns_of(const Problem& problem, std::vector<double> state, double frequency) {
    const Frame* frame = problem.frame();
    if (frame == nullptr) return to_eigen(state);
    const Equations& equations = problem.model.equations();
    const auto held = problem.lowering.held_frequency;
    if (held) frequency = problem.model.parameter_values()[*held];
    for (int i = 0; i < equations.written; ++i) {
        const Channel& channel = equations.names->channels[i];
        if (channel.primes > 0 && frame->moves(channel.member->channel))
            state[i] = frequency * frame->direction_at(state)[i - channel.symbol->parts()];
    }
    frame->move(state, -phase_on_slice(equations, state));
    state.push_back(held ? 0 : frequency);
    return to_eigen(state);
}

Vector sizes_of_unknowns(const Problem& problem, const Point& steady) {
    return sizes_of_unknowns(problem, to_std(hints_from(steady, steady.steady()->state)),
                             steady.model.frequency().value_or(0));
}

Vector sizes_of_unknowns(const Problem& problem, std::vector<double> sizes, double frequency) {
    if (const Frame* frame = problem.frame()) {
        frame->share_sizes(sizes);
        sizes.push_back(std::max(std::abs(frequency), frame->rate));
    }
    return to_eigen(sizes);
}

std::vector<double> state_in(const Problem& problem, const ConstVectorView& unknowns) {
    std::vector<double> state = to_std(unknowns.head(std::ssize(problem.model.variables())));
    if (const Frame* frame = problem.frame()) frame->standardise(state);
    return state;
}

std::vector<double> scales_in(const Problem& problem, const ConstVectorView& scales) {
    return to_std(scales.head(std::ssize(problem.model.variables())));
}

}  // namespace tarry
