#include <tarry/core/simulation/stepper.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

constexpr std::string_view functional_prefix = "fcrk";

/// The first step is this part of the run. Steps grow fast, and a long one could miss what happens at first.
constexpr double first_step = 1e-7;
constexpr double safety = 0.82;
constexpr double most_growth = 4;
constexpr double most_shrinking = 0.2;
/// A step up to this many times the shortest delay is cut to just within it, where the pair is the cheaper.
constexpr double worth_shortening = 2;
constexpr double within_delay = 0.98;
/// A step that would leave less than this part of itself to the end takes that too.
constexpr double sliver = 1e-6;

}  // namespace

int order_of(const std::string& method) {
    return method.starts_with(functional_prefix) ? method.back() - '0' : highest_order;
}

Stepper::Stepper(const Program& program, Past& past, Dynamics& dynamics, Events& events,
                 const SimulationOptions& options)
    : attempt(program.channels.all()),
      accuracy(program.channels, options),
      past_(&past),
      dynamics_(&dynamics),
      events_(&events),
      options_(&options),
      functional_(order_of(options.method), program.channels.all()),
      width_(options.step.value_or(
          std::max(first_step * (options.end - options.start), 1024 * epsilon * std::abs(options.start)))) {
    if (!options.method.starts_with(functional_prefix)) pair_.emplace(program.channels.all());
}

double Stepper::planned_width() const {
    double width = width_;
    if (pair_ && !options_->step) {
        const double delay = events_->shortest_delay();
        if (width < worth_shortening * delay) width = std::min(width, within_delay * delay);
    }
    const double now = past_->now();
    const double end = options_->end - now < (1 + sliver) * width ? options_->end : now + width;
    return end - now;
}

void Stepper::clear_step() {
    for (Polynomial& channel : past_->step.channels) channel = {channel[0]};
}

bool Stepper::try_width(double width) {
    Step& step = past_->step;
    step.width = width;
    events_->begin_attempt();
    if (pair_ && width < events_->shortest_delay()) {
        const bool done = pair_->attempt(*dynamics_, step, attempt);
        if (done || !dynamics_->reader.overlapped) return done;
        clear_step();
    }
    return functional_.attempt(*dynamics_, step, attempt);
}

Stepper::Outcome Stepper::take_step() {
    double growth = most_growth;
    for (;; clear_step()) {
        const double width = planned_width();
        const bool finite = try_width(width);
        if (events_->bounds_are_stale()) {
            // The attempt has met breaking points in the history that were not known.
            clear_step();
            dynamics_->evaluate_on_step(past_->now(), attempt.start_rates);
            events_->renew_bounds();
            continue;
        }
        if (finite && options_->step) return Outcome::accurate;
        const double error = finite ? accuracy.judge(past_->step, attempt, dynamics_->reader) : infinity;
        const double factor = safety * std::pow(error, -1.0 / functional_.error_order());
        width_ = std::clamp(width * factor, most_shrinking * width,
                            std::max(growth * width, error <= 1 ? width_ : 0));
        if (error <= 1) return Outcome::accurate;
        ++rejected;
        growth = 1;
        const double resolved = std::max(std::abs(past_->now()), epsilon * (options_->end - options_->start));
        if (options_->step || width_ < 8 * epsilon * resolved) {
            clear_step();
            return finite ? Outcome::collapsed : Outcome::not_finite;
        }
    }
}

}  // namespace tarry::simulation

std::vector<std::string> tarry::simulation_methods() {
    std::vector<std::string> names{"dop853"};
    for (int order = 1; order <= simulation::highest_order; ++order) {
        names.push_back(std::string(simulation::functional_prefix) + std::to_string(order));
    }
    return names;
}
