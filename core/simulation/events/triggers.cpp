#include <tarry/core/simulation/events/triggers.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry::simulation {
namespace {

/// A condition has passed zero once it is this many rounding errors beyond.
constexpr double trigger_slack = 4;
/// Jumps pile up when, so many times in a row, the condition has not moved clear of its rounding error or the
/// time has not moved clear of its own.
constexpr int max_crowded = 3;
constexpr double clear_of_rounding = 1e3;
/// This part of a condition's greatest excursion is rounding error too.
constexpr double least_excursion = 1e-14;

}  // namespace

Triggers::Triggers(const Program& program, Past& past, const SimulationOptions& options)
    : program_(&program),
      past_(&past),
      conditions_(program.conditions, program.parameters, past, quadrature_tolerance(options)),
      rates_(program.condition_rates, program.parameters, past, quadrature_tolerance(options)),
      scanner_(program.triggers.size()),
      watches_(program.triggers.size()) {}

void Triggers::measure_slack(double time) {
    conditions_.run(time);
    conditions_.estimate_rounding(rounding_);
    for (int k = 0; Watch & watch : watches_) {
        watch.slack = trigger_slack * rounding_[program_->conditions.outputs[k]];
        watch.beyond = std::max(0.0, -watch.side * conditions_[k++]);
    }
}

std::optional<double> Triggers::find(double end) {
    if (watches_.empty()) return std::nullopt;
    const auto margin = [&](int k) {
        const Watch& watch = watches_[k];
        return watch.slack + watch.beyond +
               (watch.side == 0 ? -std::abs(conditions_[k]) : watch.side * conditions_[k]);
    };
    const auto margins = [&](double time, std::span<double> values) {
        conditions_.run(time);
        for (int k = 0; k < std::ssize(values); ++k) {
            values[k] = margin(k);
            watches_[k].excursion = std::max(watches_[k].excursion, watches_[k].side * conditions_[k]);
        }
    };
    for (double from = past_->now();;) {
        measure_slack(from);
        const auto time = scanner_.first_negative(from, end, std::ref(margins));
        if (!time) return std::nullopt;
        from = *time;
        conditions_.run(from);
        for (int k = 0; k < std::ssize(watches_); ++k) {
            if (!(margin(k) < 0)) continue;
            Watch& watch = watches_[k];
            const double before = std::exchange(watch.side, std::copysign(1, conditions_[k]));
            watch.is_due = before != 0 && watch.side * program_->triggers[k].direction >= 0;
            if (watch.is_due) count(k, from);
        }
        if (std::ranges::any_of(watches_, &Watch::is_due)) return from;
    }
}

void Triggers::count(std::size_t index, double time) {
    Watch& watch = watches_[index];
    const double interval = time - std::exchange(watch.fired_at, time);
    const double excursion = std::exchange(watch.excursion, 0);
    watch.greatest_excursion = std::max(watch.greatest_excursion, excursion);
    watch.value_then = conditions_[static_cast<int>(index)];
    const bool is_lost =
        excursion <= clear_of_rounding * watch.slack + least_excursion * watch.greatest_excursion ||
        interval <= clear_of_rounding * epsilon * std::abs(time);
    watch.crowded = is_lost ? watch.crowded + 1 : 0;
    if (watch.crowded < max_crowded) return;
    pile_up_ = Stop{
        SimulationEnd::jumps_pile_up,
        fmt::format(
            "the jumps at {} = 0 pile up: infinitely many come in a finite time, the last two {:.2g} apart",
            program_->triggers[index].text, interval)};
}

std::vector<const CompiledJump*> Triggers::take_due() {
    std::vector<const CompiledJump*> due;
    for (std::size_t k = 0; k < watches_.size(); ++k) {
        watches_[k].has_fired = std::exchange(watches_[k].is_due, false);
        if (watches_[k].has_fired) due.push_back(&program_->triggers[k].jump);
    }
    return due;
}

void Triggers::restart(std::span<const double> rates) {
    if (watches_.empty()) return;
    measure_slack(past_->now());
    auto& channels = past_->step.channels;
    for (std::size_t k = 0; k < channels.size(); ++k) channels[k][1] = rates[k] * past_->step.width;
    rates_.run(past_->now());
    for (Polynomial& channel : channels) channel[1] = 0;
    for (int k = 0; k < std::ssize(watches_); ++k) {
        Watch& watch = watches_[k];
        const double value = conditions_[k];
        const bool has_fired = std::exchange(watch.has_fired, false);
        if (std::abs(value) > clear_of_rounding * watch.slack + 2 * std::abs(watch.value_then)) {
            watch.side = std::copysign(1, value);
        } else if (has_fired && !(watch.side * rates_[k] > 0)) {
            // It has bounced or stuck, and so has not passed.
            watch.side = -watch.side;
        }
    }
}

}  // namespace tarry::simulation
