#include <tarry/spectra/normal_forms/inexact_taylor.hpp>
#include <tarry/spectra/normal_forms/multilinear.hpp>

#include <bit>

namespace tarry {
namespace {

/// A power of 2 by which a mode is scaled to change the variables by about a hundredth. The terms of x^100
/// are then no larger than its value, and no smaller than they need be, so they stay within range.
double scale_of(const SteadyField& steady, const Mode& mode) {
    double largest = 0;
    for (Eigen::Index i = 0; i < mode.state.size(); ++i) {
        const double unit =
            std::max(std::abs(steady.levels()[i]), steady.units().size() > 0 ? steady.units()[i] : 0);
        if (unit > 0) largest = std::max(largest, size_of(mode.state[i]) / unit);
    }
    return std::isnormal(largest) ? std::ldexp(1.0, std::clamp(-7 - std::ilogb(largest), -60, 60)) : 1;
}

/// A sum of modes, each times a product of e_i. The model is autonomous, so in anything computed from it the
/// coefficient of a product of e_i has the same exponent as the mode of that product.
template <int Order>
class ExponentialTrajectory {
    using Number = InexactTaylor<Order>;

public:
    /// The trajectory as it is seen at the time `origin`, less the factors exp(exponent * origin).
    ExponentialTrajectory(const SteadyField& steady, std::span<const Mode> parts,
                          std::span<const double> scales, double origin)
        : variables_(steady.field().variables), levels_(steady.field().channels), drifts_(levels_) {
        for (int channel = 0; channel < variables_; ++channel) {
            levels_[channel] = Number::constant(steady.levels()[channel]);
            for (unsigned set = 1; set < Number::size; ++set) {
                const auto take = [&](Number& number, const ComplexVector& values, const Vector& errors) {
                    if (values.size() > 0) number.value.coefficients[set] = scales[set] * values[channel];
                    if (errors.size() > 0) number.error.bounds[set] = scales[set] * errors[channel];
                };
                take(levels_[channel], parts[set].state, parts[set].state_error);
                take(drifts_[channel], parts[set].drift, parts[set].drift_error);
            }
            if (origin != 0) levels_[channel] = levels_[channel] + origin * drifts_[channel];
        }
        for (unsigned set = 1; set < Number::size; ++set) {
            const unsigned rest = set & (set - 1);
            const Mode& first = parts[set ^ rest];
            exponents_[set] = exponents_[rest] + Estimate<Complex>{first.exponent, first.exponent_error};
        }
    }

    void set_rate(int accumulator, const Number& rate, const Number& drift) {
        levels_[accumulator] = rate;
        drifts_[accumulator] = drift;
    }

    void locate(int place, const Number& time) {
        if (place >= std::ssize(times_)) times_.resize(place + 1);
        times_[place] = time;
    }

    [[nodiscard]] Number read(int place, int channel, int order) const {
        const Number& time = times_[place];
        const bool is_fixed = time.value.is_constant();
        const int first = channel < variables_ ? order : order - 1;
        if (is_fixed && time.base() == 0 && first == 0) return levels_[channel];
        Number sum;
        for (unsigned set = 0; set < Number::size; ++set) {
            if (is_zero(levels_[channel], set) && is_zero(drifts_[channel], set)) continue;
            const auto all = derivatives(channel, set, time.base(), first, is_fixed ? 2 : Order + 2);
            if (is_fixed) {
                sum.value.coefficients[set] = all[0].value;
                sum.error.bounds[set] = all[0].error + size_of(all[1].value) * time.error.bounds[0];
                continue;
            }
            const Number moved = compose<Order>(all, time);
            for (unsigned rest = 0; rest < Number::size; ++rest) {
                if ((rest & set) != 0) continue;
                sum.value.coefficients[set | rest] += moved.value.coefficients[rest];
                sum.error.bounds[set | rest] += moved.error.bounds[rest];
            }
        }
        return sum;
    }

private:
    static bool is_zero(const Number& number, unsigned set) {
        return number.value.coefficients[set] == 0.0 && number.error.bounds[set] == 0;
    }

    /// `count` derivatives of one mode at `time`, from number `first`. Number -1 is the integral from 0.
    [[nodiscard]] InexactDerivatives<Order> derivatives(int channel, unsigned set, double time, int first,
                                                        int count) const {
        using Inexact = Estimate<Complex>;
        const Inexact lambda = exponents_[set];
        Inexact level{levels_[channel].value.coefficients[set], levels_[channel].error.bounds[set]};
        Inexact drift{drifts_[channel].value.coefficients[set], drifts_[channel].error.bounds[set]};
        const Complex exponential = std::exp(lambda.value * time);
        const double relative = one_rounding + lambda.error * std::abs(time);
        const Inexact growth{exponential, relative * size_of(exponential)};
        InexactDerivatives<Order> all{};
        if (first < 0) {
            const double error = 2 * relative * std::abs(time) * std::max(1.0, size_of(exponential));
            all[0] = level * Inexact{integral_of_exp(lambda.value, time), error} +
                     drift * Inexact{integral_of_exp(lambda.value, time, 1), error * std::abs(time)};
        }
        for (int k = 0; k < first + count; ++k) {
            if (k >= first) all[k - first] = (level + Inexact{time} * drift) * growth;
            level = lambda * level + drift;
            drift = lambda * drift;
        }
        return all;
    }

    int variables_;
    std::vector<Number> levels_;
    std::vector<Number> drifts_;
    std::array<Estimate<Complex>, Number::size> exponents_{};
    std::vector<Number> times_;
};

template <int Order>
InexactVector derivative_of_order(const SteadyField& steady, std::span<const Mode> parts) {
    using Number = InexactTaylor<Order>;
    std::vector<Number> parameters;
    for (const double value : steady.parameters()) parameters.push_back(Number::constant(value));
    std::array<double, Number::size> scales{1};
    for (unsigned set = 1; set < Number::size; ++set) {
        const unsigned rest = set & (set - 1);
        scales[set] = rest == 0 ? scale_of(steady, parts[set]) : scales[rest] * scales[set ^ rest];
        for (Eigen::Index k = 0; k < parts[set].parameters.size(); ++k) {
            parameters[steady.free_parameters()[k]].value.coefficients[set] =
                scales[set] * parts[set].parameters[k];
        }
    }
    const auto evaluated = [&](const Tape& tape, ExponentialTrajectory<Order>& trajectory) {
        Evaluator<Number> evaluator(tape);
        evaluator.bind([&](int index) { return parameters[index]; });
        evaluator.run(trajectory);
        return evaluator;
    };

    // An accumulator's rate is a straight line times an exponential, so its values at two times fix it.
    const Field& field = steady.field();
    const auto drifts = [](const Mode& part) { return part.drift.size() > 0; };
    const bool can_drift = !field.accumulators.empty() && std::ranges::any_of(parts, drifts);
    const double lag = can_drift ? steady.times().cwiseAbs().maxCoeff() : 0;
    ExponentialTrajectory<Order> now(steady, parts, scales, 0);
    std::optional<ExponentialTrajectory<Order>> later;
    if (lag > 0) later.emplace(steady, parts, scales, lag);
    for (int channel = field.variables; const Tape& tape : field.accumulators) {
        const Number rate = evaluated(tape, now)[0];
        const Number drift = later ? 1 / lag * (evaluated(tape, *later)[0] - rate) : Number{};
        now.set_rate(channel, rate, drift);
        if (later) later->set_rate(channel, rate + lag * drift, drift);
        ++channel;
    }

    const auto rates = evaluated(field.values, now);
    InexactVector result = InexactVector::zero(field.variables);
    for (int row = 0; row < field.variables; ++row) {
        result.value[row] = rates[row].value.coefficients.back() / scales.back();
        result.error[row] = rates[row].error.bounds.back() / scales.back();
    }
    return result;
}

}  // namespace

InexactVector mixed_derivative(const SteadyField& steady, std::span<const Mode> parts) {
    constexpr std::array by_order{derivative_of_order<2>, derivative_of_order<3>, derivative_of_order<4>,
                                  derivative_of_order<5>};
    return by_order.at(std::countr_zero(parts.size()) - 2)(steady, parts);
}

ComplexVector second_derivative(const SteadyField& steady, const Mode& a, const Mode& b) {
    return mixed_derivative(steady, std::array{Mode{}, a, b, Mode{}}).value;
}

}  // namespace tarry
