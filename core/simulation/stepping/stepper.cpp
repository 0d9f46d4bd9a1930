#include <tarry/core/simulation/stepping/stepper.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

constexpr std::string_view functional_prefix = "fcrk";

/// The first step is this part of the opening span. Steps grow fast, and a long one could miss what happens
/// at first.
constexpr double first_step = 1e-7;
/// A solution at rest gives no sign of a smooth pulse to come, so under forcing no step is more of the run.
constexpr double longest_forced_step = 1.0 / 200;
/// In a step of less than this part of t, the stages' times are mostly rounding error.
constexpr double unresolved_step = 128 * epsilon;
constexpr double safety = 0.8;
/// An estimate of error that changes sign is briefly far too small. So the next step is also at most this
/// many times what the estimate before allowed.
constexpr double rebound = 1.05;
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
                 const SimulationOptions& options, bool is_forced)
    : attempt(program.channels.all()),
      accuracy(program.channels, options),
      past_(&past),
      dynamics_(&dynamics),
      events_(&events),
      options_(&options),
      functional_(order_of(options.method), program.channels.all()),
      width_(options.step.value_or(
          std::max(first_step * opening_span(options), most_growth * shortest_width()))),
      longest_width_(is_forced ? longest_forced_step * (options.end - options.start) : infinity) {
    if (!options.method.starts_with(functional_prefix)) pair_.emplace(dynamics);
}

double Stepper::shortest_width() const {
    return unresolved_step * std::max(std::abs(past_->now()), epsilon * epsilon * opening_span(*options_));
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
        const bool done = pair_->attempt(step, attempt);
        if (done || !dynamics_->reader.overlapped) return done;
        clear_step();
    }
    return functional_.attempt(*dynamics_, step, attempt);
}

Stepper::Outcome Stepper::take_step() {
    double growth = most_growth;
    bool finite = true;
    for (;; clear_step()) {
        const double width = planned_width();
        finite = try_width(width);
        if (events_->bounds_are_stale()) {
            // The attempt has met breaking points in the history that were not known.
            clear_step();
            dynamics_->evaluate_on_step(past_->now(), attempt.start_rates);
            events_->renew_bounds();
            continue;
        }
        if (options_->step && finite) return Outcome::accurate;
        if (options_->step) break;
        const double error = finite ? accuracy.judge(past_->step, attempt, *dynamics_) : infinity;
        const double allowed = width * safety * std::pow(error, -1.0 / functional_.error_order());
        const double wanted = std::min(allowed, rebound * last_allowed_);
        if (error <= 1) last_allowed_ = allowed;
        // A step that was shortened for another reason says nothing against the width that was planned.
        const double most = error <= 1 ? std::max(growth * width, width_) : width;
        width_ = std::min(std::clamp(wanted, most_shrinking * width, most), longest_width_);
        if (width_ < shortest_width()) break;
        if (error <= 1) return Outcome::accurate;
        ++rejected;
        growth = 1;
    }
    clear_step();
    return finite ? Outcome::collapsed : Outcome::not_finite;
}

}  // namespace tarry::simulation

std::vector<std::string> tarry::simulation_methods() {
    std::vector<std::string> names{"dop853"};
    for (int order = 1; order <= simulation::highest_order; ++order) {
        names.push_back(std::string(simulation::functional_prefix) + std::to_string(order));
    }
    return names;
}
