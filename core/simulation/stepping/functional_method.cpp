#include <tarry/core/simulation/stepping/methods.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

/// The fractions of the step at which the last two levels are compared.
constexpr std::array compared_at{0.15, 0.5, 1.0};

/// Of the Lagrange polynomial that is 1 at stage / level and 0 at the other multiples of 1 / level.
Polynomial lagrange_integral(int level, int stage) {
    Polynomial product{1};
    double scale = 1;
    for (int other = 0; other <= level; ++other) {
        if (other == stage) continue;
        for (int power = level; power >= 0; --power) {
            product[power] = (power > 0 ? level * product[power - 1] : 0) - other * product[power];
        }
        scale *= stage - other;
    }
    return antiderivative(product, 1 / scale);
}

}  // namespace

FunctionalMethod::FunctionalMethod(int order, std::size_t channels)
    : order_(order), weights_(order), rates_(order, std::vector<double>(channels)) {
    for (int level = 0; level < order; ++level) {
        for (int stage = 0; stage <= level; ++stage)
            weights_[level].push_back(lagrange_integral(level, stage));
    }
}

void FunctionalMethod::integrate_level(int level, Step& step, Attempt& attempt) const {
    for (std::size_t k = 0; k < step.channels.size(); ++k) {
        // The weights are large and of both signs, so they meet only the small differences of the rates.
        Polynomial next{0, step.width * attempt.start_rates[k]};
        for (int stage = 1; stage <= level; ++stage) {
            const double change = step.width * (rates_[stage][k] - attempt.start_rates[k]);
            for (int power = 2; power <= degree; ++power)
                next[power] += change * weights_[level][stage][power];
        }
        Polynomial& polynomial = step.channels[k];
        if (level == order_ - 1) {
            Polynomial difference{};
            for (int power = 1; power <= degree; ++power) difference[power] = next[power] - polynomial[power];
            attempt.errors[k] = 0;
            for (const double fraction : compared_at) {
                attempt.errors[k] = std::max(attempt.errors[k], std::abs(value_at(difference, fraction)));
            }
        }
        next[0] = polynomial[0];
        polynomial = next;
    }
}

bool FunctionalMethod::attempt(Dynamics& dynamics, Step& step, Attempt& attempt) {
    for (int level = 0; level < order_; ++level) {
        for (int stage = 1; stage <= level; ++stage) {
            if (!dynamics.evaluate_at_fraction(1.0 * stage / level, rates_[stage])) return false;
        }
        integrate_level(level, step, attempt);
    }
    if (!dynamics.evaluate_at_fraction(1, attempt.end_rates)) return false;
    // Euler's method has no level below it, and is compared with the one above.
    for (std::size_t k = 0; order_ == 1 && k < step.channels.size(); ++k) {
        attempt.errors[k] = step.width / 2 * std::abs(attempt.end_rates[k] - attempt.start_rates[k]);
    }
    return true;
}

}  // namespace tarry::simulation
