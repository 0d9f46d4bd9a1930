#include <tarry/core/model/frames/probe.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry {
namespace {

/// Terms of different degrees show at different sizes of the variables.
constexpr std::array probe_levels{0.3, 1.0, 1e-4, 1e-8, 1e4};
constexpr std::array probe_phases{0.4, 1.5, 2.7, 4.4};
constexpr double probe_tolerance = 1e-12;
/// What an error of this part in the past does to a node bounds its rounding error.
constexpr double rounding_blur = 1e-12;

double largest_change(const std::vector<double>& from, const std::vector<double>& to) {
    double largest = std::numeric_limits<double>::quiet_NaN();
    for (std::size_t k = 0; k < from.size(); ++k) {
        if (std::isfinite(to[k] - from[k])) largest = std::fmax(largest, std::abs(to[k] - from[k]));
    }
    return largest;
}

double probe_shape(std::size_t variable, double phase) {
    return 0.65 + 0.3 * std::sin(phase + 2 * static_cast<double>(variable));
}

}  // namespace

SymmetryProbe::SymmetryProbe(const Equations& equations, std::span<const NodeId> nodes,
                             std::span<const double> parameters, bool are_rates)
    : observer_(equations, nodes),
      parameters_(parameters.begin(), parameters.end()),
      variables_(equations.variables.size()),
      algebraic_(equations.algebraic),
      are_rates_(are_rates) {
    const auto still = [](int variable, double /*time*/) {
        return probe_levels[0] * probe_shape(variable, 0);
    };
    for (const double lag : observer_.lags(parameters, still))
        longest_lag_ = std::max(longest_lag_, std::abs(lag));
    unit_ = longest_lag_ > 0 ? 2 * longest_lag_ : 1;
    for (const double phase : probe_phases) times_.push_back(phase * unit_);
    if (equations.delays.empty()) return;
    std::vector<SolutionInTime> pasts;
    for (const double level : probe_levels)
        pasts.emplace_back(
            [level, unit = unit_](int i, double time) { return level * probe_shape(i, time / unit); });
    reach_ = observer_.quick_trials(parameters, pasts, times_, unit_).reach;
}

std::vector<std::vector<double>> SymmetryProbe::values(const Frame& frame, double angle, double level,
                                                       double blur) const {
    std::vector<double> state(variables_);
    double held_time = std::numeric_limits<double>::quiet_NaN();
    const auto past = [&](int variable, double time) {
        if (std::abs(time) > reach_) return std::numeric_limits<double>::quiet_NaN();
        if (time != std::exchange(held_time, time)) {
            for (std::size_t i = 0; i < variables_; ++i) state[i] = level * probe_shape(i, time / unit_);
            frame.move(state, angle);
        }
        return state[variable] * (1 + blur * std::sin(variable * variable + 7 * time / unit_));
    };
    auto found = observer_.values(parameters_, past, times_, probe_tolerance);
    for (std::size_t k = 0; are_rates_ && k < times_.size(); ++k) {
        std::vector<double> rates;
        for (const auto& series : found) rates.push_back(series[k]);
        frame.rotate(rates, -angle);
        for (const int variable : frame.shifted) rates[variable] -= algebraic_[variable] ? angle : 0;
        for (std::size_t i = 0; i < rates.size(); ++i) found[i][k] = rates[i];
    }
    return found;
}

double SymmetryProbe::defect(const Frame& frame, double angle) const {
    const std::vector<double> zeros(probe_phases.size());
    double worst = std::numeric_limits<double>::quiet_NaN();
    for (const double level : probe_levels) {
        const auto before = values(frame, 0, level);
        const auto after = values(frame, angle, level);
        const auto blurred = values(frame, angle, level, rounding_blur);
        for (std::size_t i = 0; i < before.size(); ++i) {
            const double excess =
                largest_change(before[i], after[i]) - 10 * largest_change(after[i], blurred[i]);
            const double size = std::max(largest_change(zeros, before[i]), largest_change(zeros, after[i]));
            worst = std::fmax(worst, excess <= 0 ? 0 : excess / size);
        }
    }
    return worst;
}

double SymmetryProbe::slow_rate() const {
    constexpr double level = probe_levels[0];
    constexpr double change = 1e-3;
    const auto before = values({}, 0, level);
    const auto after = values({}, 0, level, change);
    double fastest = 0;
    for (std::size_t i = 0; i < before.size(); ++i) {
        const double rate = largest_change(before[i], after[i]) / (change * level);
        if (std::isnormal(rate)) fastest = std::max(fastest, rate);
    }
    const double time = longest_lag_ + (fastest > 0 ? 1 / fastest : 0);
    return time > 0 ? 1 / time : 1;
}

}  // namespace tarry
