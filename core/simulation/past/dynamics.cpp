#include <tarry/core/simulation/past/dynamics.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace tarry::simulation {

double quadrature_tolerance(const SimulationOptions& options) {
    return std::max(options.tolerance / 10, 1e-14);
}

Dynamics::Dynamics(const Program& program, Past& past, const SimulationOptions& options)
    : reader(program.rates, program.parameters, past, quadrature_tolerance(options)),
      state(program.channels.all()),
      speeds(program.thresholds),
      guards(program.guards.size()),
      finest_parts(program.channels.variables, 1),
      program_(&program),
      past_(&past),
      fused_(reader.fused(state.data())),
      tolerance_(quadrature_tolerance(options)) {
    for (int channel = 0; channel < std::ssize(state); ++channel) rates_.push_back(&reader[channel]);
    for (int k = 0; k < std::ssize(guards); ++k) guard_values_.push_back(&reader[program.first_guard() + k]);
}

void Dynamics::take_state(double fraction) {
    const Polynomial* channel = past_->step.channels.data();
    for (double& value : state) value = value_at(*channel++, fraction);
}

void Dynamics::copy_rates(std::span<double> rates) const {
    std::ranges::transform(rates_, rates.begin(), [](const double* rate) { return *rate; });
}

bool Dynamics::evaluate_at_fraction(double fraction, std::span<double> rates) {
    take_state(fraction);
    const bool finite = evaluate(past_->now() + fraction * past_->step.width);
    copy_rates(rates);
    return finite;
}

bool Dynamics::evaluate_at_time(double time) {
    take_state((time - past_->now()) / past_->step.width);
    return evaluate(time);
}

bool Dynamics::evaluate_on_step(double time, std::span<double> rates) {
    take_state((time - past_->now()) / past_->step.width);
    reader.run(time, state.data());
    const bool finite = conclude();
    copy_rates(rates);
    return finite;
}

/// A branch may have no extension beyond its switch, as in sqrt(abs(u)). Then the true branch must serve. If
/// that fails too, the slots tell why.
bool Dynamics::recover() {
    const bool was_holding = std::exchange(reader.holding, false);
    reader.run(reader.time(), state.data());
    reader.holding = was_holding;
    return inspect();
}

Jacobian* Dynamics::jacobian() {
    try {
        if (!jacobian_ && !is_too_large_) jacobian_.emplace(*program_, *past_, tolerance_, reader);
    } catch (const std::length_error&) {
        is_too_large_ = true;
    }
    return jacobian_ ? &*jacobian_ : nullptr;
}

Stop Dynamics::stalled(int threshold) const {
    return {SimulationEnd::stalled, fmt::format("the speed of the delay {} is no longer positive",
                                                program_->named_delays[threshold])};
}

Stop Dynamics::explain_failure() const {
    const auto& names = program_->graph.channel_names;
    for (int k = 0; k < program_->channels.variables; ++k) {
        if (std::abs(past_->step.channels[k][0]) > huge || std::abs(state[k]) > huge) {
            return {SimulationEnd::blow_up,
                    fmt::format("the solution blows up: {} grows without bound", names[k])};
        }
    }
    for (int k = 0; k < program_->thresholds; ++k) {
        if (reader[program_->speed(k)] <= 0) return stalled(k);
    }
    int channel = 0;
    while (channel + 1 < program_->channels.all() && std::isfinite(reader[channel])) ++channel;
    std::string cause =
        fmt::format("in the {} {}, {}", program_->mass[channel] > 0 ? "rate of" : "equation for",
                    names[channel], reader.evaluator().explain(program_->graph, channel));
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
