#include <tarry/spectra/normal_forms/multilinear.hpp>

#include <bit>

namespace tarry {
namespace {

/// Since the model is autonomous, whatever is computed from such a trajectory has, as the coefficient of a
/// product of e_i, a function of the same form as the mode of that product.
template <int Order>
class ExponentialTrajectory {
    using Number = Taylor<Order>;

public:
    /// The trajectory as it is seen at the time `origin`, less the factors exp(exponent * origin).
    ExponentialTrajectory(const SteadyField& steady, std::span<const Mode> parts, double origin)
        : variables_(steady.field().variables), levels_(steady.field().channels), drifts_(levels_) {
        for (int channel = 0; channel < variables_; ++channel) {
            for (unsigned set = 1; set < Number::size; ++set) {
                const Mode& part = parts[set];
                if (part.drift.size() > 0) drifts_[channel].coefficients[set] = part.drift[channel];
                if (part.state.size() > 0) levels_[channel].coefficients[set] = part.state[channel];
            }
            levels_[channel] =
                levels_[channel] + origin * drifts_[channel] + Number::constant(steady.levels()[channel]);
        }
        for (unsigned set = 1; set < Number::size; ++set) {
            const unsigned rest = set & (set - 1);
            exponents_[set] = exponents_[rest] + parts[set ^ rest].exponent;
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
        Number sum;
        for (unsigned set = 0; set < Number::size; ++set) {
            if (levels_[channel].coefficients[set] == 0.0 && drifts_[channel].coefficients[set] == 0.0)
                continue;
            Number product;
            product.coefficients[set] = 1;
            const int first = channel < variables_ ? order : order - 1;
            sum = sum + product * compose<Order>(derivatives(channel, set, time.base(), first), time);
        }
        return sum;
    }

private:
    /// Those of one mode at `time`, from number `first`. Number -1 is the integral from 0.
    [[nodiscard]] Derivatives<Order> derivatives(int channel, unsigned set, double time, int first) const {
        const Complex lambda = exponents_[set];
        Complex level = levels_[channel].coefficients[set];
        Complex drift = drifts_[channel].coefficients[set];
        Derivatives<Order> all{};
        if (first < 0)
            all[0] = level * integral_of_exp(lambda, time) + drift * integral_of_exp(lambda, time, 1);
        const Complex growth = std::exp(lambda * time);
        for (int k = 0; k <= first + Order; ++k) {
            if (k >= first) all[k - first] = (level + time * drift) * growth;
            level = lambda * level + drift;
            drift *= lambda;
        }
        return all;
    }

    int variables_;
    std::vector<Number> levels_;
    std::vector<Number> drifts_;
    std::array<Complex, Number::size> exponents_{};
    std::vector<Number> times_;
};

template <int Order>
ComplexVector derivative_of_order(const SteadyField& steady, std::span<const Mode> parts) {
    using Number = Taylor<Order>;
    std::vector<Number> parameters;
    for (const double value : steady.parameters()) parameters.push_back(Number::constant(value));
    for (unsigned set = 1; set < Number::size; ++set) {
        for (Eigen::Index k = 0; k < parts[set].parameters.size(); ++k)
            parameters[steady.free_parameters()[k]].coefficients[set] = parts[set].parameters[k];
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
    const double lag = can_drift ? -steady.times().minCoeff() : 0;
    ExponentialTrajectory<Order> now(steady, parts, 0);
    ExponentialTrajectory<Order> later(steady, parts, lag);
    for (int channel = field.variables; const Tape& tape : field.accumulators) {
        const Number rate = evaluated(tape, now)[0];
        const Number drift = lag > 0 ? 1 / lag * (evaluated(tape, later)[0] - rate) : Number{};
        now.set_rate(channel, rate, drift);
        later.set_rate(channel++, rate + lag * drift, drift);
    }

    const auto rates = evaluated(field.values, now);
    ComplexVector result(field.variables);
    for (int row = 0; row < field.variables; ++row) result[row] = rates[row].coefficients.back();
    return result;
}

}  // namespace

ComplexVector mixed_derivative(const SteadyField& steady, std::span<const Mode> parts) {
    constexpr std::array by_order{derivative_of_order<2>, derivative_of_order<3>, derivative_of_order<4>,
                                  derivative_of_order<5>};
    return by_order.at(std::countr_zero(parts.size()) - 2)(steady, parts);
}

ComplexVector second_derivative(const SteadyField& steady, const Mode& a, const Mode& b) {
    return mixed_derivative(steady, std::array{Mode{}, a, b, Mode{}});
}

}  // namespace tarry
