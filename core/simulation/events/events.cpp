#include <tarry/core/expression/text.hpp>
#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/simulation/events/events.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry::simulation {
namespace {

/// A gauge has crossed once it is this many rounding errors beyond a bound.
constexpr double slack_in_roundings = 4;
/// Rounding errors are estimated anew within so many slacks of a bound, where they may be far smaller.
constexpr double near_bound = 16;
constexpr double simultaneous_part = 256 * epsilon;
/// With many delays the smoother breaking points multiply. Once there are so many within the longest delay,
/// those above this order are left to the control of error.
constexpr std::size_t crowd = 300;
constexpr int order_in_crowd = 0;
/// Rates that differ by less than this part have not jumped.
constexpr double least_rate_jump = 1e-7;
/// A comparison under which the rates are continuous, as in abs or max, leaves a kink in them.
constexpr int switch_order = 1;
/// A lasting point is followed while it shows within this part of a step. Further out, the polynomials' own
/// errors would show as much.
constexpr double roughness_reach = 0.05;
/// The part of a step over which a gauge's rate is taken as a difference.
constexpr double difference_step = 1e-6;
/// A solved delay that moves so many times faster than time, and by this part of itself, has leapt.
constexpr double leaping_pace = 1e3;
constexpr double least_leap = 1e-2;
constexpr int no_order = 100;
constexpr int margins_per_gauge = 3;
constexpr double least_positive = std::numeric_limits<double>::min();

/// Marks the slots that so many outputs depend on, with each choice as it was last made.
void mark_used(const Reader& reader, int outputs, std::vector<bool>& used) {
    const Tape& tape = reader.tape();
    used.assign(tape.instructions.size(), false);
    for (const int slot : std::span(tape.outputs).first(outputs)) used[slot] = true;
    for (auto slot = std::ssize(used) - 1; slot >= 0; --slot) {
        if (!used[slot]) continue;
        const Instruction& instruction = tape.instructions[slot];
        auto args = instruction.args;
        if (instruction.op == Op::at) args[1] = args[2] = -1;
        if (instruction.op == Op::select) args[reader.evaluator().slots()[args[0]] != 0 ? 2 : 1] = -1;
        for (const int arg : args) {
            if (arg >= 0) used[arg] = true;
        }
    }
}

}  // namespace

Events::Events(const Program& program, Past& past, Dynamics& dynamics, const SimulationOptions& options,
               int order)
    : program_(&program),
      past_(&past),
      dynamics_(&dynamics),
      tracking_(options.breaking_points),
      last_order_(std::max(order - 3, -1)),
      tolerance_(options.tolerance),
      rates_(program.channels.all()) {
    Reader& reader = dynamics.reader;
    for (int k = 0; k < std::ssize(reader.places); ++k) {
        Reader::Place& place = reader.places[k];
        if (!place.in_integral && !reader.is_present(k))
            watched_.push_back({&place, &place, program.rates.places[k], program.smoothing[k]});
    }
    for (Reader::Switch& comparison : reader.switches) {
        if (tracking_ && !comparison.in_integral) watched_.push_back({&comparison, nullptr, comparison.slot});
    }
    scanner_ = Scanner(margins_per_gauge * watched_.size() + program.thresholds);
}

double Events::simultaneous() const {
    return simultaneous_part * std::max({std::abs(past_->now()), longest_delay_, past_->step.width});
}

int Events::move(Watched& watched, double value) {
    Gauge& gauge = *watched.gauge;
    if (!tracking_) return no_order;
    if (watched.place == nullptr) {
        const double before = gauge.high;
        static_cast<Reader::Switch&>(gauge).hold(value);
        if (gauge.high == before) return no_order;
        has_passed_roughness_ = true;
        return program_->has_algebraic ? switch_order - 1 : switch_order;
    }
    int order = no_order;
    std::vector<double> passed;
    const double inside = std::clamp(value, gauge.low, gauge.high);
    for (const auto& point :
         past_->breaking_points_within(std::min(inside, value), std::max(inside, value))) {
        // Whether an algebraic variable jumps is seen once it has been solved for.
        order = std::min(order, std::max(point.order + watched.smoothing, 0));
        passed.push_back(point.time);
    }
    // Reading the history may add breaking points, so this comes after the loop over them.
    const auto is_rough = [&](double time) {
        return past_->is_rough_at(time, roughness_reach * past_->step.width);
    };
    if (!has_passed_roughness_ && !passed.empty())
        has_passed_roughness_ = watched.smoothing > 0 || std::ranges::any_of(passed, is_rough);
    const auto& points = past_->breaking_points();
    const auto next = std::ranges::upper_bound(points, value, {}, &BreakingPoint::time);
    gauge.low = next == points.begin() ? -infinity : next[-1].time;
    gauge.high = next == points.end() ? infinity : std::nextafter(next->time, -infinity);
    return order;
}

void Events::hold_all() {
    dynamics_->reader.holding = false;
    begin_attempt();
    dynamics_->evaluate_on_step(past_->now(), rates_);
    end_step();
    for (Watched& watched : watched_) move(watched, watched.gauge->value);
    dynamics_->reader.holding = tracking_;
    known_points_ = past_->breaking_points().size();
}

void Events::renew_bounds() {
    for (Watched& watched : watched_) {
        const Gauge& gauge = *watched.gauge;
        if (watched.place != nullptr) move(watched, std::clamp(gauge.value, gauge.low, gauge.high));
        watched.lag = unknown;
    }
    known_points_ = past_->breaking_points().size();
}

void Events::begin_attempt() {
    for (Reader::Place& place : dynamics_->reader.places) place.lags = {};
    std::ranges::fill(dynamics_->speeds, Extent{});
    std::ranges::fill(dynamics_->guards, Extent{});
}

void Events::end_step() {
    const bool has_implicit_delays = std::ssize(program_->named_delays) > program_->thresholds;
    shortest_delay_ = infinity;
    for (Watched& watched : watched_) {
        if (watched.place == nullptr) continue;
        const double lag = dynamics_->reader.time() - watched.place->value;
        shortest_delay_ = std::min(shortest_delay_, watched.place->in_root ? lag : watched.place->lags.least);
        longest_delay_ = std::max(longest_delay_, lag);
        const double change = std::abs(lag - std::exchange(watched.lag, lag));
        const bool leapt = change > leaping_pace * past_->step.width && change > least_leap * lag;
        if (has_implicit_delays && leapt && !first_leap_) first_leap_ = past_->now();
    }
}

/// Whether the stages have kept so far from every bound that the step needs no search.
bool Events::is_quiet() const {
    const Step& step = past_->step;
    const auto is_clear = [&](const Watched& watched) {
        if (watched.place == nullptr) return false;
        const auto [least, most] = watched.place->lags;
        const double margin = (most - least) / 2;
        return least > margin && step.start - most - margin >= watched.place->low &&
               step.start + step.width - least + margin <= watched.place->high;
    };
    return std::ranges::all_of(watched_, is_clear) &&
           std::ranges::all_of(dynamics_->speeds,
                               [](const Extent& speed) { return 2 * speed.least > speed.most; });
}

void Events::measure_slack() {
    dynamics_->reader.estimate_rounding(rounding_);
    for (Watched& watched : watched_) {
        const auto& args = program_->rates.instructions[watched.slot].args;
        const double rounding = watched.place != nullptr
                                    ? rounding_[watched.slot]
                                    : rounding_[args[0]] + (args[1] < 0 ? 0 : rounding_[args[1]]);
        watched.slack = slack_in_roundings * rounding;
    }
}

void Events::begin_search() {
    measure_slack();
    mark_used(dynamics_->reader, program_->first_guard(), used_);
    for (Watched& watched : watched_) {
        watched.below = std::max(0.0, watched.gauge->low - watched.gauge->value);
        watched.above = std::max(0.0, watched.gauge->value - watched.gauge->high);
        // A delay that only touches zero may pass it by the solution's own error.
        const double error = tolerance_ * longest_delay_ + simultaneous();
        watched.future = watched.place != nullptr && used_[watched.slot] ? watched.slack + error : infinity;
    }
}

void Events::margins(double time, std::span<double> values) {
    const auto is_near_bound = [](const Watched& watched) {
        const Gauge& gauge = *watched.gauge;
        return std::min(std::abs(gauge.value - gauge.low), std::abs(gauge.high - gauge.value)) <=
               near_bound * watched.slack;
    };
    if (time == past_->now()) {
        dynamics_->evaluate_on_step(time, rates_);
        begin_search();
    } else {
        dynamics_->evaluate_at_time(time);
        if (std::ranges::any_of(watched_, is_near_bound)) {
            dynamics_->evaluate_on_step(time, rates_);
            measure_slack();
        }
    }
    auto value = values.begin();
    for (const Watched& watched : watched_) {
        const Gauge& gauge = *watched.gauge;
        *value++ = gauge.value - gauge.low + watched.below + watched.slack;
        *value++ = gauge.high - gauge.value + watched.above + watched.slack;
        *value++ = time - gauge.value + watched.future;
    }
    for (int k = 0; k < program_->thresholds; ++k) {
        *value++ = dynamics_->reader[program_->speed(k)] - least_positive;
    }
}

std::optional<double> Events::find(double end) {
    if (is_quiet()) return std::nullopt;
    const auto event = scanner_.first_negative(
        past_->now(), end, [this](double time, std::span<double> values) { margins(time, values); });
    return event && program_->has_lasting_points() ? without_drift(*event) : event;
}

std::optional<Stop> Events::stop_at(double time) {
    dynamics_->evaluate_on_step(time, rates_);
    for (int k = 0; k < program_->thresholds; ++k) {
        if (dynamics_->reader[program_->speed(k)] < least_positive) return dynamics_->stalled(k);
    }
    for (const Watched& watched : watched_) {
        if (!(time - watched.gauge->value + watched.future < 0)) continue;
        Graph graph = program_->graph;
        const Expr read_at = graph.expr(program_->rates.instructions[watched.slot].node);
        return Stop{
            SimulationEnd::advance,
            fmt::format("the delay {} turns negative and becomes an advance: the time {} lies ahead of t",
                        to_text(graph, lag_of(read_at).id), to_text(graph, read_at.id))};
    }
    return std::nullopt;
}

std::optional<Stop> Events::stop_at_present() {
    begin_search();
    return stop_at(past_->now());
}

/// A gauge that has crossed can make others jump, and those others again.
bool Events::settle(double time) {
    bool moved = true;
    bool any_moved = false;
    for (std::size_t pass = 0; moved && pass <= watched_.size(); ++pass) {
        dynamics_->evaluate_on_step(time, rates_);
        moved = false;
        for (Watched& watched : watched_) {
            const double value = watched.gauge->value;
            const bool stayed =
                std::abs(value - watched.settled) <= watched.slack + simultaneous_part * std::abs(value);
            if (!stayed && !std::isnan(value)) moved |= move(watched, value) != no_order;
            watched.settled = value;
        }
        any_moved |= moved;
    }
    return any_moved;
}

/// What crosses within rounding error of `time` crosses with it. The sharpest of them names the crossing.
Crossing Events::move_crossed(double time) {
    const double instant = difference_step * past_->step.width;
    dynamics_->evaluate_on_step(time - instant, rates_);
    for (Watched& watched : watched_) watched.pace = (watched.settled - watched.gauge->value) / instant;

    dynamics_->evaluate_on_step(time + simultaneous(), rates_);
    Crossing crossing{no_order};
    for (Watched& watched : watched_) {
        const Gauge& gauge = *watched.gauge;
        const auto is_out = [&](double value) {
            return value < gauge.low - watched.below || value > gauge.high + watched.above;
        };
        const double value = is_out(gauge.value) ? gauge.value : watched.settled;
        const int order = is_out(value) ? move(watched, value) : no_order;
        if (order < crossing.order)
            crossing = {order, program_->rates.instructions[watched.slot].node, watched.pace};
    }
    return crossing;
}

bool Events::rate_has_jumped(int channel, double before) const {
    const Step& step = past_->step;
    const double size =
        std::abs(rates_[channel]) + std::abs(before) + std::abs(rise(step.channels[channel])) / step.width;
    const double rounding = rounding_[program_->rates.outputs[channel]] * simultaneous_part / epsilon;
    return std::abs(rates_[channel] - before) > least_rate_jump * size + rounding;
}

Crossing Events::cross(double time) {
    dynamics_->evaluate_on_step(time, rates_);
    rates_before_ = rates_;
    for (Watched& watched : watched_) watched.settled = watched.gauge->value;
    has_passed_roughness_ = false;
    Crossing crossing = move_crossed(time);
    settle(time);
    crossing.has_faded = !has_passed_roughness_ && program_->has_lasting_points();
    for (int channel = 0; channel < program_->channels.own(); ++channel) {
        if (program_->mass[channel] == 0 || !rate_has_jumped(channel, rates_before_[channel])) continue;
        crossing.order = 0;
        crossing.rate_jumps.resize(program_->channels.own());
        crossing.rate_jumps[channel] = rates_[channel] - rates_before_[channel];
    }
    return crossing;
}

void Events::propagate(const BreakingPoint& point) {
    const bool crowded =
        past_->breaking_points_within(point.time - longest_delay_, point.time).size() > crowd;
    if (point.order <= (crowded ? std::min(order_in_crowd, last_order_) : last_order_))
        past_->add_breaking_point(point);
}

}  // namespace tarry::simulation
