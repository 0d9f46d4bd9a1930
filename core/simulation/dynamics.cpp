#include <tarry/core/simulation/dynamics.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry::simulation {

double quadrature_tolerance(const SimulationOptions& options) {
    return std::max(options.tolerance / 10, 1e-14);
}

Dynamics::Dynamics(const Program& program, Past& past, const SimulationOptions& options)
    : reader(program.rates, program.parameters, past, quadrature_tolerance(options)),
      speeds(program.thresholds),
      program_(&program),
      past_(&past),
      state_(program.channels.all()) {}

bool Dynamics::evaluate_on_step(double time, double fraction, std::span<double> rates) {
    const Step& step = past_->step;
    for (std::size_t k = 0; k < state_.size(); ++k) state_[k] = value_at(step.channels[k], fraction);
    return evaluate(time, state_, rates);
}

/// A branch may have no extension beyond its switch, as in sqrt(abs(u)). Then the true branch must serve.
bool Dynamics::recover(double time, std::span<const double> state, std::span<double> rates) {
    if (state.data() != state_.data()) std::ranges::copy(state, state_.begin());
    if (!reader.holding) return false;
    reader.holding = false;
    reader.run(time, state.data());
    reader.holding = true;
    return collect(rates);
}

Stop Dynamics::stalled(int threshold) const {
    return {SimulationEnd::stalled, fmt::format("the speed of the delay {} is no longer positive",
                                                program_->named_delays[threshold])};
}

Stop Dynamics::explain_failure() const {
    const auto& names = program_->graph.channel_names;
    for (int k = 0; k < program_->channels.variables; ++k) {
        if (std::abs(past_->step.channels[k][0]) > huge || std::abs(state_[k]) > huge) {
            return {SimulationEnd::blow_up,
                    fmt::format("the solution blows up: {} grows without bound", names[k])};
        }
    }
    for (int k = 0; k < program_->thresholds; ++k) {
        if (reader[program_->speed(k)] <= 0) return stalled(k);
    }
    int channel = 0;
    while (channel + 1 < program_->channels.all() && std::isfinite(reader[channel])) ++channel;
    std::string cause = fmt::format("in the rate of {}, {}", names[channel],
                                    reader.evaluator().explain(program_->graph, channel));
    for (const Reader::Place& place : reader.places) {
        const bool lost = place.value < past_->now() && std::isnan(past_->read(0, place.value));
        if (!lost) continue;
        cause += past_->has_forgotten(place.value)
                     ? ". A delay has grown at once to several times its longest, beyond what was kept"
                     : fmt::format(". The history must have values, and be smooth in pieces, back to {:.7g}",
                                   place.value);
        break;
    }
    return {SimulationEnd::not_a_number, cause};
}

}  // namespace tarry::simulation
