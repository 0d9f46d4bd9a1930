#include <tarry/core/simulation/past/response.hpp>
#include <tarry/core/simulation/stepping/stepper.hpp>

#include <algorithm>
#include <cmath>
#include <tuple>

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
/// Where Lobatto's iteration fails, the pair goes on with this part of its width.
constexpr double width_of_pair = 0.5;
/// A step that has passed over a layer is tried again up to this part of the way there, or of its width.
constexpr double short_of_layer = 0.9;
constexpr double least_before_layer = 0.01;
/// A method of lower order has too few stages to show where a guard nears zero.
constexpr int least_order_for_guards = 6;
/// A step that would leave less than this part of itself to the end takes that too.
constexpr double sliver = 1e-6;

/// A neutral term hands the errors of the past's slopes on from delay to delay. The pair's polynomial
/// magnifies them each time, until they set the steps.
bool starts_implicitly(const Program& program, const SimulationOptions& options) {
    return options.method == "radau" || (program.has_lasting_points() && is_automatic(options));
}

}  // namespace

int order_of(const std::string& method) {
    return method.starts_with(functional_prefix) ? method.back() - '0' : highest_order;
}

Stepper::Stepper(const Program& program, Past& past, Dynamics& dynamics, Events& events,
                 const SimulationOptions& options, bool is_forced)
    : attempt(program.channels.all()),
      accuracy(program.channels, options),
      program_(&program),
      past_(&past),
      dynamics_(&dynamics),
      events_(&events),
      options_(&options),
      layers_(program, past, dynamics, accuracy),
      functional_(order_of(options.method), program.channels.all()),
      is_implicit_(starts_implicitly(program, options)),
      width_(options.step.value_or(first_width())),
      longest_width_(is_forced ? longest_forced_step * (options.end - options.start) : infinity) {
    if (!options.method.starts_with(functional_prefix)) pair_.emplace(dynamics);
    if (is_automatic(options) && !is_implicit_ && !options.step) switching_.emplace(program, past, dynamics);
    if (switching_ && dynamics.is_plain()) lobatto_.emplace(dynamics, accuracy, options.tolerance);
}

double Stepper::shortest_width() const {
    return unresolved_step * std::max(std::abs(past_->now()), epsilon * epsilon * opening_span(*options_));
}

double Stepper::first_width() const {
    return std::max(first_step * opening_span(*options_), most_growth * shortest_width());
}

double Stepper::planned_width() const {
    double width = width_;
    if (pair_ && !is_implicit_ && !options_->step && !is_lobatto_due()) {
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

void Stepper::begin_attempt() {
    past_->step.width = planned_width();
    events_->begin_attempt();
    was_step_implicit_ = false;
    attempt.solver = nullptr;
}

bool Stepper::try_lobatto() {
    begin_attempt();
    error_order_ = Lobatto::error_order;
    if (lobatto_->attempt(past_->step, attempt)) return true;
    clear_step();
    width_ = std::max(width_of_pair * past_->step.width, shortest_width());
    ++rejected;
    return false;
}

bool Stepper::try_width() {
    if (is_lobatto_due() && try_lobatto()) return true;
    begin_attempt();
    Step& step = past_->step;
    if (!is_implicit_) {
        if (lobatto_) lobatto_->wait();
        error_order_ = functional_.error_order();
        bool& overlapped = dynamics_->reader.overlapped;
        if (pair_ && step.width < events_->shortest_delay()) {
            const bool done = pair_->attempt(step, attempt);
            if (done || !overlapped) return done;
            clear_step();
        }
        // A level of the functional method gains no order from a neutral term that reads the level before.
        if (!program_->is_neutral || !pair_) {
            overlapped = false;
            const bool done = functional_.attempt(*dynamics_, step, attempt);
            if (!program_->is_neutral || !overlapped) return done;
        }
    }
    if (!radau_) radau_.emplace(*program_, *past_, *dynamics_, accuracy, *options_);
    was_step_implicit_ = true;
    error_order_ = Radau::error_order;
    attempt.solver = &radau_->solver();
    return radau_->attempt(attempt);
}

bool Stepper::try_planned_width() {
    for (;;) {
        const bool is_finite = try_width();
        if (!events_->bounds_are_stale()) return is_finite;
        // The attempt has met breaking points in the history that were not known.
        clear_step();
        dynamics_->evaluate_on_step(past_->now(), attempt.start_rates);
        events_->renew_bounds();
    }
}

bool Stepper::is_accurate(bool is_finite, double growth) {
    const double width = past_->step.width;
    const double error = is_finite ? accuracy.judge(past_->step, attempt, *dynamics_) : infinity;
    if (const auto layer = error <= 1 ? layers_.find(error_order_ < least_order_for_guards) : std::nullopt) {
        width_ = width * std::max(short_of_layer * *layer, least_before_layer);
        return false;
    }
    const double allowed = width * safety * std::pow(error, -1.0 / error_order_);
    const double wanted = std::min(allowed, rebound * last_allowed_);
    if (error <= 1) last_allowed_ = allowed;
    if (was_step_implicit_) growth = std::min(growth, radau_->growth_limit());
    // A step that was shortened for another reason says nothing against the width that was planned.
    const double most = error <= 1 ? std::max(growth * width, width_) : width;
    width_ = std::min(std::clamp(wanted, most_shrinking * width, most), longest_width_);
    return error <= 1 && width_ >= shortest_width();
}

Stepper::Outcome Stepper::shrink_until_accurate() {
    for (double growth = most_growth;; growth = 1) {
        const bool is_finite = try_planned_width();
        if (options_->step ? is_finite : is_accurate(is_finite, growth)) return Outcome::accurate;
        clear_step();
        const bool is_unsolved = was_step_implicit_ && radau_->is_unsolved();
        if (options_->step) return is_unsolved ? Outcome::unsolved : Outcome::not_finite;
        if (width_ < shortest_width())
            return is_finite || is_unsolved ? Outcome::collapsed : Outcome::not_finite;
        ++rejected;
    }
}

void Stepper::change_method(double width) {
    is_implicit_ = !is_implicit_;
    if (lobatto_ && !is_implicit_) lobatto_->rest();
    width_ = width;
    last_allowed_ = infinity;
}

bool Stepper::try_other_method(double width) {
    const auto before = std::tuple(is_implicit_, width_, last_allowed_);
    change_method(width);
    const bool has_succeeded = is_accurate(try_planned_width(), most_growth);
    switching_->note_trial(has_succeeded);
    ++(has_succeeded ? switches : rejected);
    if (has_succeeded) return true;
    clear_step();
    std::tie(is_implicit_, width_, last_allowed_) = before;
    return false;
}

Stepper::Outcome Stepper::take_step() {
    if (!switching_) return shrink_until_accurate();
    // While Lobatto's iteration converges, it is not stiffness that limits the steps.
    const auto trial =
        is_lobatto_due()
            ? std::nullopt
            : switching_->trial(is_implicit_, width_, options_->end - past_->now(), attempt.start_rates);
    if (trial && *trial <= longest_width_ && try_other_method(*trial)) return Outcome::accurate;
    const Outcome outcome = shrink_until_accurate();
    if (outcome == Outcome::accurate || is_implicit_) return outcome;
    // Equations can be so stiff that no explicit step is both stable and long enough for t to resolve.
    const double width = shortest_width();
    const double response = fastest_response(*program_, *past_, *dynamics_, attempt.start_rates, width);
    if (width * response > 1 && dynamics_->jacobian() != nullptr) {
        change_method(first_width());
        ++switches;
    } else {
        width_ = width;
    }
    // The measure has overwritten the values that tell why the step failed.
    return is_implicit_ || outcome == Outcome::not_finite ? shrink_until_accurate() : outcome;
}

}  // namespace tarry::simulation

std::vector<std::string> tarry::simulation_methods() {
    std::vector<std::string> names{"auto", "dop853", "radau"};
    for (int order = 1; order <= simulation::highest_order; ++order) {
        names.push_back(std::string(simulation::functional_prefix) + std::to_string(order));
    }
    return names;
}
