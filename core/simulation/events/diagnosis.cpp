#include <tarry/core/simulation/events/diagnosis.hpp>
#include <tarry/core/simulation/past/response.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry::simulation {
namespace {

constexpr int steps_between_checks = 10'000;
/// With so many breaking points between two checks, it is switches that set the pace.
constexpr std::size_t least_switches = 100;
/// A run is stopped when so many checks in a row find it hopeless, which lets a fast transient pass.
constexpr int patience = 20;
/// The steps still to go at which a stiff run gets a warning, a stiff run is hopeless, and any run is.
constexpr double slow_steps = 1e5;
constexpr double hopeless_stiff_steps = 3e7;
constexpr double hopeless_steps = 1e9;
/// A run is stiff if its fastest response is this many times faster than the solution changes, and if the
/// steps are at least this part of that response's time.
constexpr double stiffness_ratio = 100;
constexpr double stability_bound_step = 0.02;
/// Steps that change no variable by more than this part of itself count as those of a stiff run.
constexpr double crawl = 1e-6;
/// A rate has no bound if it would cover the variable's range this many times within the run so far.
constexpr double unbounded_rate = 1e4;

/// The variable that changes fastest against its peak, and how fast.
std::pair<int, double> fastest_variable(std::span<const double> rates, std::span<const double> peaks,
                                        int variables) {
    std::pair<int, double> fastest{0, 0};
    for (int k = 0; k < variables; ++k) {
        if (std::abs(rates[k]) > fastest.second * peaks[k]) fastest = {k, std::abs(rates[k]) / peaks[k]};
    }
    return fastest;
}

}  // namespace

Diagnosis::Diagnosis(const Program& program, Past& past, Dynamics& dynamics, const SimulationOptions& options)
    : program_(&program),
      past_(&past),
      dynamics_(&dynamics),
      end_(options.end),
      is_explicit_(!is_automatic(options)),
      last_check_(options.start) {}

Stop Diagnosis::collapse(std::span<const double> rates, std::span<const double> peaks, bool finite) const {
    const auto [variable, pace] = fastest_variable(rates, peaks, program_->channels.variables);
    const std::string& name = program_->graph.channel_names[variable];
    const double value = past_->step.channels[variable][0];
    if (pace * (past_->now() - past_->start()) > unbounded_rate) {
        return {
            SimulationEnd::blow_up,
            fmt::format(
                "the solution blows up: {0} or its rate grows without bound ({0} = {1:.6g}, {0}' = {2:.3g})",
                name, value, rates[variable])};
    }
    if (!finite || std::abs(value) > huge) return dynamics_->explain_failure();
    return {SimulationEnd::stiff,
            "the steps have collapsed to the rounding error of t: the equations are singular here, or the "
            "solution changes faster than t can resolve"};
}

std::optional<Stop> Diagnosis::check_pace(std::span<const double> rates, std::span<const double> peaks,
                                          bool is_implicit, Simulation& result) {
    if (++steps_ < steps_between_checks) return std::nullopt;
    const double now = past_->now();
    const double width = (now - std::exchange(last_check_, now)) / std::exchange(steps_, 0);
    double to_go = (end_ - now) / width;
    // Switches that come ever faster are expected to go on so.
    const std::size_t points = result.breaking_points.size();
    const bool switching = points - std::exchange(last_points_, points) > least_switches;
    const double quickening = std::log(std::exchange(last_width_, width) / width) / steps_between_checks;
    if (switching && quickening > 0) to_go = std::expm1(quickening * to_go) / quickening;
    const double response = to_go > slow_steps && !is_implicit
                                ? fastest_response(*program_, *past_, *dynamics_, rates, width)
                                : 0;
    const double pace = fastest_variable(rates, peaks, program_->channels.variables).second;
    const bool stiff = response * width > stability_bound_step && response > stiffness_ratio * pace;
    bool crawling = true;
    for (int k = 0; k < program_->channels.variables; ++k) {
        crawling = crawling && std::abs(rates[k]) * width <= crawl * std::abs(past_->step.channels[k][0]);
    }
    const auto cause = [&] {
        const auto steps = fmt::format("steps of {:.2g}, of which {:.2g} more are needed", width, to_go);
        if (!stiff) {
            return "the run is too long, or the equations are stiff or switch ever faster: they take " +
                   steps;
        }
        return fmt::format(
            "the equations are stiff or singular: they respond within {:.2g}, which holds an explicit method "
            "to {}. {}",
            1 / response, steps, is_explicit_ ? R"(Remove "method", or make it "radau")" : "Shorten the run");
    };
    hopeless_checks_ =
        to_go > (stiff || crawling ? hopeless_stiff_steps : hopeless_steps) ? hopeless_checks_ + 1 : 0;
    if (hopeless_checks_ >= patience) return Stop{SimulationEnd::stiff, cause()};
    if (stiff && hopeless_checks_ == 0 && !std::exchange(warned_, true)) {
        result.warnings.push_back(fmt::format("at t = {:.7g} {}", now, cause()));
    }
    return std::nullopt;
}

}  // namespace tarry::simulation
