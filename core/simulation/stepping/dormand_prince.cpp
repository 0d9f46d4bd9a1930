#include <tarry/core/simulation/stepping/dormand_prince_tableau.hpp>
#include <tarry/core/simulation/stepping/methods.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry::simulation {
namespace {

using dop853::Row;

/// The pair's own estimate concerns the step's end, but delays read all of the step. So the polynomial is put
/// into the equation at this fraction, and its error taken as this share of the defect times the width.
constexpr double defect_node = 0.3;
constexpr double defect_share = 0.15;

/// The fractions of the step at which the rates are taken, but for the start: each stage's, and the defect's.
constexpr double node_of(std::size_t stage) {
    return stage < dop853::nodes.size() ? dop853::nodes[stage] : defect_node;
}

/// Their place in rising order.
constexpr int lane_of(std::size_t stage) {
    int lane = 0;
    for (std::size_t other = 1; other <= dop853::nodes.size(); ++other)
        lane += std::pair(node_of(other), other) < std::pair(node_of(stage), stage) ? 1 : 0;
    return lane;
}

constexpr Row rising_nodes = [] {
    Row nodes{};
    for (std::size_t stage = 1; stage <= nodes.size(); ++stage) nodes[lane_of(stage)] = node_of(stage);
    return nodes;
}();

/// Written out when compiled, without the weights that are zero.
template <Row Weights>
double weighted(const Row& rates) {
    return [&]<std::size_t... J>(std::index_sequence<J...>) {
        double sum = -0.0;
        ((sum += Weights[J] == 0 ? -0.0 : Weights[J] * rates[J]), ...);
        return sum;
    }
    (std::make_index_sequence<Weights.size()>());
}

Polynomial polynomial_of(double start, double width, const Row& rates) {
    const double change = width * weighted<dop853::stage_weights[dop853::end_stage]>(rates);
    const double first = width * rates[0];
    const double a = first - change;
    const double b = change - a - width * rates[dop853::end_stage];
    const double c = width * weighted<dop853::dense_weights[0]>(rates);
    const double d = width * weighted<dop853::dense_weights[1]>(rates);
    const double e = width * weighted<dop853::dense_weights[2]>(rates);
    const double f = width * weighted<dop853::dense_weights[3]>(rates);
    // start + x (change + y (a + x (b + y (c + x (d + y (e + x f)))))), where y = 1 - x
    return {start,           first,     b + c - a, d + e - b - 2 * c, c + f - 2 * d - 3 * e,
            d + 3 * (e - f), 3 * f - e, -f};
}

double error_at_end(double width, const Row& rates) {
    const double fifth = weighted<dop853::fifth_order_error>(rates);
    const double third = weighted<dop853::stage_weights[dop853::end_stage]>(rates) -
                         weighted<dop853::third_order_weights>(rates);
    return fifth == 0 ? 0 : width * std::abs(fifth) / std::sqrt(1 + 0.01 * (third / fifth) * (third / fifth));
}

}  // namespace

DormandPrince::DormandPrince(Dynamics& dynamics) : dynamics_(&dynamics) {
    for (int k = 0; k < std::ssize(dynamics.state); ++k)
        channels_.push_back({&dynamics.state[k], &dynamics.reader[k]});
    if (!dynamics.is_plain()) return;
    early_.emplace(dynamics.reader, 0, false);
    if (!early_->has_early_work()) early_.reset();
    late_ = dynamics.reader.fused(dynamics.state.data(), early_ ? early_->is_early() : std::vector<bool>());
}

template <bool Careful, int Stage>
inline bool DormandPrince::evaluate(double start, double width) {
    constexpr double node = node_of(Stage);
    constexpr int lane = lane_of(Stage);
    if constexpr (Careful) return dynamics_->evaluate(start + node * width) && !dynamics_->reader.overlapped;
    if (early_) early_->hand_over(lane);
    dynamics_->reader.run(*late_, start + node * width);
    dynamics_->note_guards();
    return true;
}

template <bool Careful, int Stage>
inline bool DormandPrince::evaluate_stage(double start, double width) {
    for (Channel& channel : channels_) {
        if constexpr (Stage > 1) channel.rates[Stage - 1] = *channel.rate;
        *channel.state = channel.start + width * weighted<dop853::stage_weights[Stage]>(channel.rates);
    }
    return evaluate<Careful, Stage>(start, width);
}

template <bool Careful>
bool DormandPrince::take_stages(Step& step, Attempt& attempt) {
    const double start = step.start;
    const double width = step.width;
    const bool evaluated = [&]<int... Stage>(std::integer_sequence<int, Stage...>) {
        return (evaluate_stage<Careful, Stage + 1>(start, width) && ...);
    }
    (std::make_integer_sequence<int, stages - 1>());
    if (!evaluated) return false;

    for (std::size_t k = 0; Channel & channel : channels_) {
        channel.rates[stages - 1] = *channel.rate;
        step.channels[k] = polynomial_of(channel.start, width, channel.rates);
        *channel.state = value_at(step.channels[k], defect_node);
        attempt.end_rates[k++] = channel.rates[dop853::end_stage];
    }
    if (!evaluate<Careful, stages>(start, width)) return false;
    // What is not finite in any stage that counts is so in the defect too.
    double zero = 0;
    for (std::size_t k = 0; const Channel& channel : channels_) {
        const double defect = slope_at(step.channels[k], defect_node) - width * *channel.rate;
        attempt.errors[k++] = std::max(error_at_end(width, channel.rates), defect_share * std::abs(defect));
        zero += 0 * defect;
    }
    return Careful || zero == 0;
}

bool DormandPrince::attempt(Step& step, Attempt& attempt) {
    bool& overlapped = dynamics_->reader.overlapped = false;
    for (std::size_t k = 0; Channel & channel : channels_) {
        channel.start = step.channels[k][0];
        channel.rates[0] = attempt.start_rates[k++];
    }
    if (late_) {
        if (early_) {
            early_->run_early(step.start + step.width * LaneTape<stages>::Lanes::Map(rising_nodes.data()));
            early_->note_places();
        }
        const bool is_finite = take_stages<false>(step, attempt);
        dynamics_->evaluations += stages;
        if (is_finite) return !overlapped;
        for (Polynomial& channel : step.channels) channel = {channel[0]};
        overlapped = false;
    }
    return take_stages<true>(step, attempt);
}

}  // namespace tarry::simulation
