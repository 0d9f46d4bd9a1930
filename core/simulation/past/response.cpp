#include <tarry/core/simulation/past/response.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry::simulation {
namespace {

constexpr double nudge = 1e-7;
constexpr double far_beyond_scale = 1e4;
/// The first iterations only turn the direction, and the rest are averaged, as a complex pair needs.
constexpr int turning_iterations = 2;
constexpr int averaged_iterations = 4;

}  // namespace

/// By the power method, with differences for the derivative. The rates are taken at the end of the step, so
/// that delays shorter than it see the change too.
double fastest_response(const Program& program, Past& past, Dynamics& dynamics, std::span<const double> rates,
                        double width) {
    struct Variable {
        double value, scale, direction;
    };
    std::vector<Polynomial>& channels = past.step.channels;
    std::vector<Variable> variables;
    for (int k = 0; k < program.channels.variables; ++k) {
        const double size = std::abs(channels[k][0]) + width * std::abs(rates[k]);
        variables.push_back({channels[k][0], std::min(nudge, dynamics.finest_parts[k]) * size + underflow,
                             std::cos(k * k + 1.0)});
    }
    const double largest_scale = std::ranges::max(variables, {}, &Variable::scale).scale;
    const double earlier_width = std::exchange(past.step.width, width);
    std::vector<double> base(channels.size());
    std::vector<double> changed(channels.size());
    double log_response = dynamics.evaluate_at_fraction(1, base) ? 0 : -infinity;
    for (int turn = -turning_iterations; turn < averaged_iterations && log_response > -infinity; ++turn) {
        for (int k = 0; const Variable& each : variables)
            channels[k++][0] = each.value + each.scale * each.direction;
        const bool is_finite = dynamics.evaluate_at_fraction(1, changed);
        // A variable that is all but zero takes the scale by which the others move it.
        for (std::size_t k = 0; turn < 0 && k < variables.size(); ++k) {
            const double moved = std::min(width * std::abs(changed[k] - base[k]), largest_scale);
            if (moved > far_beyond_scale * variables[k].scale) variables[k].scale = moved;
        }
        double length = 0;
        for (std::size_t k = 0; k < variables.size(); ++k) {
            variables[k].direction = (changed[k] - base[k]) / variables[k].scale;
            length = std::max(length, std::abs(variables[k].direction));
        }
        for (Variable& each : variables) each.direction /= length;
        if (!is_finite || !std::isnormal(length)) {
            log_response = -infinity;
        } else if (turn >= 0) {
            log_response += std::log(length) / averaged_iterations;
        }
    }
    for (int k = 0; const Variable& each : variables) channels[k++][0] = each.value;
    past.step.width = earlier_width;
    return std::exp(log_response);
}

}  // namespace tarry::simulation
