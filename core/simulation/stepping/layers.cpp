#include <tarry/core/simulation/stepping/layers.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace tarry::simulation {
namespace {

/// A guard that passes near zero is at least so many times larger at some stage than at the nearest.
constexpr double suspect_ratio = 3;
/// A function's argument must also cover this range, or some stage would be where the function bends.
constexpr double suspect_range = 4;
/// The samples next to the ends show which way a guard goes there.
constexpr std::array surveyed_fractions{0.0, 1e-11, 0.17, 0.39, 0.61, 0.83, 1 - 1e-11, 1.0};
/// A search ends where a guard varies by less than this factor, or at this part of the step.
constexpr double flat_ratio = 1.5;
constexpr double narrowest_search = 4 * epsilon;
/// A zero is enclosed this much more closely in each round. So the samples near it by steps, and never hit
/// it.
constexpr double narrowing = 1.0 / 128;
/// A defect shows a layer if it is so many times the usual one, and so many times its rounding error. At a
/// zero that cancels, as in x/(exp(x) - 1), it is neither.
constexpr double telling_defect = 100;
constexpr double telling_roundings = 16;
/// At the bottom of a dip, so does a rate that lies beyond those at both ends by this part of them.
constexpr double telling_part = 0.25;
/// Steps that near a layer to within this part of t can hardly resolve it.
constexpr double same_time = 1e-12;
/// A variable's error must stay below this part of its distance from a layer, though not below the second
/// part of its size.
constexpr double part_of_distance = 1e-3;
constexpr double least_part = 1e-14;

}  // namespace

Layers::Layers(const Program& program, const Past& past, Dynamics& dynamics, Accuracy& accuracy)
    : program_(&program),
      past_(&past),
      dynamics_(&dynamics),
      accuracy_(&accuracy),
      sides_(program.guards.size()),
      pole_until_(program.guards.size(), -infinity),
      usual_defects_(program.channels.own()),
      largest_defects_(usual_defects_),
      rates_(program.channels.all()) {}

int Layers::side_of(std::size_t guard) const {
    const auto [least, most] = dynamics_->guards[guard];
    if (least > 0) return most < suspect_ratio * least ? 1 : 0;
    return least > suspect_ratio * most ? -1 : 0;
}

bool Layers::is_suspect(std::size_t guard) const {
    const auto [least, most] = dynamics_->guards[guard];
    const int side = side_of(guard);
    // A stiff step can have all its stages beyond a pole.
    return program_->guards[guard].divides ? side == 0 || side != sides_[guard]
                                           : side == 0 && most - least > suspect_range;
}

double Layers::defect(int channel, double fraction) const {
    const Step& step = past_->step;
    return std::abs(dynamics_->reader[channel] -
                    program_->mass[channel] * slope_at(step.channels[channel], fraction) / step.width);
}

double Layers::rounding_of(int output) {
    if (Reader& reader = dynamics_->reader; rounding_.empty()) {
        reader.run(reader.time(), dynamics_->state.data());
        reader.estimate_rounding(rounding_);
    }
    return rounding_[program_->rates.outputs[output]];
}

bool Layers::is_moved_by(int channel) const {
    const Graph& graph = program_->graph;
    return std::ranges::any_of(graph.reachable({&program_->guards[guard_].node, 1}), [&](NodeId id) {
        return graph[id].op == Op::at && graph[id].index == channel &&
               graph[graph[id].args[0]].op == Op::time;
    });
}

void Layers::survey() {
    surveyed_.clear();
    std::ranges::fill(usual_defects_, 0);
    std::ranges::fill(largest_defects_, 0);
    for (const double fraction : surveyed_fractions) {
        dynamics_->evaluate_at_fraction(fraction, rates_);
        for (std::size_t k = 0; k < program_->guards.size(); ++k) surveyed_.push_back(dynamics_->guard(k));
        for (int k = 0; k < std::ssize(usual_defects_); ++k) {
            const auto [lesser, greater] = std::minmax({largest_defects_[k], defect(k, fraction)});
            usual_defects_[k] = std::max(usual_defects_[k], lesser);
            largest_defects_[k] = greater;
        }
    }
}

Layers::Sample Layers::surveyed(std::size_t index) const {
    return {surveyed_fractions[index], surveyed_[index * program_->guards.size() + guard_]};
}

Layers::Sample Layers::sample_at(double fraction) {
    dynamics_->evaluate_at_fraction(fraction, rates_);
    rounding_.clear();
    return {fraction, dynamics_->guard(guard_)};
}

/// However thin a layer is, it can hold up a variable that carries the guard into it. Any other only gains
/// the defect's integral.
void Layers::test_rates(double fraction, double reach) {
    const Step& step = past_->step;
    for (int k = 0; k < std::ssize(usual_defects_) && !layer_; ++k) {
        const double excess = defect(k, fraction) - telling_defect * usual_defects_[k];
        if (!std::isfinite(excess) || excess <= 0 || excess <= telling_roundings * rounding_of(k)) continue;
        const double allowed = accuracy_->allowed(k, std::abs(dynamics_->state[k]));
        if (excess * reach * step.width > allowed || is_moved_by(k)) layer_ = fraction;
    }
}

/// A loose tolerance would let a short step leap over a dip, although its stages see it. A rate that merely
/// goes from one value to another there, as in x/sqrt(x^2 + 1e-30), is left to the control of error.
void Layers::test_bottom(double fraction) {
    sample_at(0);
    const std::vector<double> first = rates_;
    sample_at(1);
    const std::vector<double> last = rates_;
    sample_at(fraction);
    for (int k = 0; k < std::ssize(usual_defects_) && !layer_; ++k) {
        const auto [least, most] = std::minmax(first[k], last[k]);
        const double excess =
            std::max(least - rates_[k], rates_[k] - most) - telling_part * std::max(most, -least);
        if (excess > 0 && excess < infinity && excess > telling_roundings * rounding_of(k) && is_moved_by(k))
            layer_ = fraction;
    }
}

/// The layer of s/(1e-30 + s) lies between two neighbouring times.
void Layers::test_at_zero(double before, double after) {
    const Step& step = past_->step;
    for (std::size_t k = 0; k < step.channels.size(); ++k) {
        const double value = value_at(step.channels[k], after);
        const double noise =
            telling_roundings * narrowest_search * std::abs(slope_at(step.channels[k], after));
        dynamics_->state[k] = std::abs(value) <= noise ? 0 : value;
    }
    dynamics_->evaluate(step.start + after * step.width);
    rounding_.clear();
    test_rates(after, after - before);
}

void Layers::search_zero(Sample before, Sample after) {
    const double smooth_rise = program_->guards[guard_].divides ? 0 : 1;
    for (double length = infinity; !layer_;) {
        const double last_length = std::exchange(length, after.fraction - before.fraction);
        const double range = std::abs(after.value - before.value);
        if (!(range > smooth_rise)) return;
        if (length <= narrowest_search) return test_at_zero(before.fraction, after.fraction);
        const bool bisects = 2 * length > last_length || range == infinity;
        const double aim = before.fraction + length * (bisects ? 0.5 : std::abs(before.value) / range);
        const double offset = std::max(narrowing * length, narrowest_search / 4);
        for (const double fraction : {aim - offset, aim + offset}) {
            if (fraction <= before.fraction || fraction >= after.fraction) continue;
            const Sample sample = sample_at(fraction);
            test_rates(fraction, length * std::max(std::abs(sample.value), smooth_rise) / range);
            ((sample.value < 0) == (before.value < 0) ? before : after) = sample;
        }
    }
}

void Layers::pass_zero(Sample before, Sample after) {
    double& until = pole_until_[guard_];
    search_zero(before, after);
    if (!layer_ && past_->now() < until) layer_ = before.fraction;
    if (layer_ && program_->guards[guard_].divides) until = std::max(until, past_->now() + past_->step.width);
}

void Layers::search_dip(Sample before, Sample least, Sample after) {
    const bool divides = program_->guards[guard_].divides;
    for (bool is_flat = false; !is_flat;) {
        const double length = after.fraction - before.fraction;
        if (length <= narrowest_search) return test_at_zero(before.fraction, after.fraction);
        const double side = std::max(std::abs(before.value), std::abs(after.value));
        const bool looks_back = least.fraction - before.fraction > after.fraction - least.fraction;
        Sample& far = looks_back ? before : after;
        const Sample sample = sample_at(std::midpoint(least.fraction, far.fraction));
        test_rates(sample.fraction, length);
        if (layer_) return;
        if (std::abs(sample.value) < std::abs(least.value)) {
            (looks_back ? after : before) = std::exchange(least, sample);
        } else {
            far = sample;
        }
        is_flat = !(side > flat_ratio * std::abs(least.value) + (divides ? 0 : 1));
    }
    const double rim =
        std::min(std::abs(surveyed(0).value), std::abs(surveyed(surveyed_fractions.size() - 1).value));
    if (divides && rim > suspect_ratio * std::abs(least.value)) test_bottom(least.fraction);
}

void Layers::search() {
    const auto size = [&](std::size_t j) { return std::abs(surveyed(j).value); };
    const auto crosses = [&](std::size_t j) {
        return (surveyed(j - 1).value < 0) != (surveyed(j).value < 0);
    };
    for (std::size_t j = 1; j < surveyed_fractions.size() && !layer_; ++j) {
        if (crosses(j)) {
            pass_zero(surveyed(j - 1), surveyed(j));
        } else if (j + 1 < surveyed_fractions.size() && !crosses(j + 1) &&
                   size(j) <= std::min(size(j - 1), size(j + 1))) {
            search_dip(surveyed(j - 1), surveyed(j), surveyed(j + 1));
        }
    }
}

bool Layers::is_at_switch() {
    const Step& step = past_->step;
    const double margin = same_time * std::abs(step.start) / step.width;
    if (*layer_ > margin) return false;
    const Reader& reader = dynamics_->reader;
    const auto overshoots_at = [&](double fraction) {
        sample_at(fraction);
        std::vector<double> all;
        const auto add = [&](const Gauge& gauge) {
            all.push_back(std::max({0.0, gauge.low - gauge.value, gauge.value - gauge.high}));
        };
        std::ranges::for_each(reader.places, add);
        std::ranges::for_each(reader.switches, add);
        return all;
    };
    return !std::ranges::equal(overshoots_at(std::min(*layer_ + margin, 1.0)), overshoots_at(0),
                               std::less_equal());
}

void Layers::tighten() {
    for (int k = 0; k < program_->channels.variables; ++k) {
        const Polynomial& channel = past_->step.channels[k];
        const double part = part_of_distance * std::abs(value_at(channel, *layer_) / channel[0] - 1);
        double& finest = dynamics_->finest_parts[k];
        if (!(part < finest) || !is_moved_by(k)) continue;
        finest = std::max(part, least_part);
        accuracy_->tighten(k, finest);
    }
}

std::optional<double> Layers::find(bool has_few_stages) {
    suspects_.clear();
    for (std::size_t k = 0; k < sides_.size(); ++k) {
        if (has_few_stages || is_suspect(k)) suspects_.push_back(k);
    }
    if (suspects_.empty()) return std::nullopt;
    survey();
    layer_.reset();
    for (const std::size_t guard : suspects_) {
        guard_ = guard;
        search();
        if (layer_ && is_at_switch()) layer_.reset();
        if (!layer_) continue;
        found_at_ = past_->now();
        found_guard_ = program_->guards[guard].node;
        tighten();
        return layer_;
    }
    for (const std::size_t guard : suspects_) {
        guard_ = guard;
        sides_[guard] = surveyed(surveyed_fractions.size() - 1).value < 0 ? -1 : 1;
    }
    return std::nullopt;
}

std::optional<NodeId> Layers::just_ahead() const {
    return found_at_ == past_->now() ? std::optional(found_guard_) : std::nullopt;
}

}  // namespace tarry::simulation
