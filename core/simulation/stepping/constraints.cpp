#include <tarry/core/simulation/stepping/constraints.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

constexpr int most_newton_steps = 100;
constexpr double shortest_newton_step = 1e-8;
/// The iteration ends with a correction of this part of the error allowed.
constexpr double last_correction = 0.1;
constexpr double noise_in_roundings = 64;
/// At a fold the sensitivity grows like one over the root of the time to go, so by far more than this.
constexpr double singular_growth = 1e3;

}  // namespace

double Constraints::Change::part() const {
    return std::abs(after - before) / std::max(std::abs(before), std::abs(after));
}

Constraints::Constraints(const Program& program, Past& past, Dynamics& dynamics,
                         const SimulationOptions& options)
    : program_(&program),
      past_(&past),
      dynamics_(&dynamics),
      tolerance_(options.tolerance),
      indices_(program.channels.own(), -1),
      rates_(program.channels.all()) {
    for (int channel = 0; channel < program.channels.own(); ++channel) {
        if (program.mass[channel] > 0) continue;
        indices_[channel] = static_cast<int>(channels_.size());
        channels_.push_back(channel);
    }
    weights_.resize(channels_.size());
    noise_.resize(channels_.size());
}

bool Constraints::factor() {
    Jacobian& jacobian = *dynamics_->jacobian();
    jacobian.evaluate(0);
    for (std::size_t i = 0; i < channels_.size(); ++i)
        weights_[i] = row_weight(std::abs(value(i)) + std::abs(rates_[channels_[i]]));
    Sparse<double> matrix;
    matrix.reset(static_cast<int>(channels_.size()));
    for (const Jacobian::Term& term : jacobian.terms) {
        const int row = indices_[term.row];
        if (row >= 0 && indices_[term.column] >= 0 && jacobian.lags[term.place] == 0 && term.order == 0)
            matrix.add(row, indices_[term.column], -term.value * weights_[row]);
    }
    return factors_.factor(matrix);
}

bool Constraints::find_correction(std::vector<double>& correction) {
    dynamics_->evaluate_on_step(past_->now(), rates_);
    for (std::size_t i = 0; i < channels_.size(); ++i) correction[i] = rates_[channels_[i]] * weights_[i];
    factors_.solve(correction.data());
    return std::ranges::all_of(correction, [](double entry) { return std::isfinite(entry); });
}

void Constraints::measure_noise() {
    std::vector<double> slots;
    dynamics_->reader.estimate_rounding(slots);
    const auto own = [&](std::size_t i) { return slots[program_->rates.outputs[channels_[i]]]; };
    for (std::size_t i = 0; i < channels_.size(); ++i) noise_[i] = own(i) * weights_[i];
    factors_.solve(noise_.data());
    for (std::size_t i = 0; i < channels_.size(); ++i)
        noise_[i] = noise_in_roundings * std::max(std::abs(noise_[i]), own(i)) + underflow;
}

double Constraints::size_of(const std::vector<double>& correction, const std::vector<double>& sizes) const {
    double largest = 0;
    for (std::size_t i = 0; i < correction.size(); ++i) {
        const double allowed = last_correction * tolerance_ * sizes[i] + noise_[i];
        largest = std::max(largest, std::abs(correction[i]) / allowed);
    }
    return largest;
}

/// Newton's method, with each step halved until the next correction is smaller (Deuflhard's natural test).
bool Constraints::iterate() {
    const std::size_t count = channels_.size();
    std::vector<double> start(count), sizes(count), step(count), next(count);
    for (int iteration = 0; iteration < most_newton_steps; ++iteration) {
        if (!factor() || !find_correction(step)) return false;
        measure_noise();
        for (std::size_t i = 0; i < count; ++i) {
            start[i] = value(i);
            sizes[i] = std::max(std::abs(start[i]), std::abs(start[i] + step[i]));
        }
        const double size = size_of(step, sizes);
        for (double part = 1;; part /= 2) {
            if (part < shortest_newton_step) return false;
            for (std::size_t i = 0; i < count; ++i) value(i) = start[i] + part * step[i];
            if (size <= 1) return true;
            if (find_correction(next) && size_of(next, sizes) <= (1 - part / 4) * size) break;
        }
    }
    return false;
}

std::vector<double> Constraints::sensitivities() {
    std::vector<double> moves = weights_;
    factors_.solve(moves.data());
    return moves;
}

std::optional<Stop> Constraints::solve() {
    change_.reset();
    std::vector<double> before;
    for (std::size_t i = 0; i < channels_.size(); ++i) before.push_back(value(i));
    dynamics_->evaluate_on_step(past_->now(), rates_);
    const auto is_finite = [&](int channel) { return std::isfinite(rates_[channel]); };
    if (!std::ranges::all_of(channels_, is_finite)) return dynamics_->explain_failure();
    const int least_fit = std::ranges::max(channels_, {}, [&](int channel) {
        return std::abs(rates_[channel]) * row_weight(std::abs(past_->step.channels[channel][0]));
    });
    const bool is_solved = iterate();
    for (std::size_t i = 0; i < channels_.size(); ++i) {
        const Change change{channels_[i], before[i], value(i)};
        if (!is_solved ||
            std::abs(change.after - change.before) <= tolerance_ * std::abs(before[i]) + noise_[i]) {
            value(i) = before[i];
        } else if (!change_ || change.part() > change_->part()) {
            change_ = change;
        }
    }
    if (is_solved) {
        if (first_sensitivities_.empty()) first_sensitivities_ = sensitivities();
        return std::nullopt;
    }
    const bool is_start = first_sensitivities_.empty();
    return Stop{
        SimulationEnd::terminated,
        fmt::format("{0}: from {1} = {2:.6g}, Newton's method finds no solution of the equation for {1} at "
                    "which the index is one{3}",
                    is_start ? "the history does not fit a constraint" : "the solution cannot be continued",
                    program_->graph.channel_names[least_fit], past_->step.channels[least_fit][0],
                    is_start ? R"(. Give a nearer value in "history" or "initial")" : "")};
}

std::optional<Stop> Constraints::singularity() {
    const std::vector<double> moves = factor() ? sensitivities() : std::vector(channels_.size(), infinity);
    const auto size = [](double move) { return std::abs(move); };
    const auto most = std::ranges::max_element(moves, {}, size);
    if (size(*most) < singular_growth * size(std::ranges::max(first_sensitivities_, {}, size)))
        return std::nullopt;
    const auto index = most - moves.begin();
    return Stop{
        SimulationEnd::terminated,
        fmt::format("the solution ceases to exist: the constraint for {0} becomes singular at {0} = {1:.6g}, "
                    "as where two of its solutions meet and vanish",
                    program_->graph.channel_names[channels_[index]], value(index))};
}

}  // namespace tarry::simulation
