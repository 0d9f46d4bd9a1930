#include <tarry/spectra/multilinear.hpp>

namespace tarry {
namespace {

/// The steady state plus the sum of e_i times mode i. Since the model is autonomous, whatever is computed
/// from it has, as the coefficient of a product of e_i, an exponential with the sum of their exponents.
template <int Order>
class ExponentialTrajectory {
    using Number = Taylor<Order>;

public:
    ExponentialTrajectory(const SteadyField& steady, const std::array<Mode, Order>& modes)
        : variables_(steady.field().variables), levels_(steady.field().channels) {
        for (int channel = 0; channel < variables_; ++channel) {
            levels_[channel] = Number::constant(steady.levels()[channel]);
            for (unsigned i = 0; i < Order; ++i)
                levels_[channel].coefficients[1U << i] = modes[i].state[channel];
        }
        for (unsigned set = 0; set < Number::size; ++set) {
            for (unsigned i = 0; i < Order; ++i)
                exponents_[set] += (set >> i) % 2 == 1 ? modes[i].exponent : 0;
        }
    }

    void set_rate(int accumulator, const Number& rate) { levels_[accumulator] = rate; }

    void locate(int place, const Number& time) {
        if (place >= std::ssize(times_)) times_.resize(place + 1);
        times_[place] = time;
    }

    [[nodiscard]] Number read(int place, int channel, int order) const {
        const Number& time = times_[place];
        Number sum;
        for (unsigned set = 0; set < Number::size; ++set) {
            Number term;
            term.coefficients[set] = levels_[channel].coefficients[set];
            if (term.coefficients[set] == 0.0) continue;
            const int first = channel < variables_ ? order : order - 1;
            sum = sum + term * compose<Order>(derivatives(exponents_[set], time.base(), first), time);
        }
        return sum;
    }

private:
    /// Those of exp(lambda s) at `time`, from number `first`. Number -1 is the integral from 0.
    static Derivatives<Order> derivatives(Complex lambda, double time, int first) {
        Derivatives<Order> all{integral_of_exp(lambda, time)};
        Complex value = std::exp(lambda * time);
        for (int k = 0; k <= first + Order; ++k, value *= lambda) {
            if (k >= first) all[k - first] = value;
        }
        return all;
    }

    int variables_;
    std::vector<Number> levels_;
    std::array<Complex, Number::size> exponents_{};
    std::vector<Number> times_;
};

template <int Order>
ComplexVector mixed_derivative(const SteadyField& steady, const std::array<Mode, Order>& modes) {
    using Number = Taylor<Order>;
    std::vector<Number> parameters;
    for (const double value : steady.parameters()) parameters.push_back(Number::constant(value));
    for (unsigned i = 0; i < Order; ++i) {
        for (Eigen::Index k = 0; k < modes[i].parameters.size(); ++k) {
            parameters[steady.free_parameters()[k]].coefficients[1U << i] = modes[i].parameters[k];
        }
    }
    ExponentialTrajectory<Order> trajectory(steady, modes);
    const auto evaluated = [&](const Tape& tape) {
        Evaluator<Number> evaluator(tape);
        evaluator.bind([&](int index) { return parameters[index]; });
        evaluator.run(trajectory);
        return evaluator;
    };
    const Field& field = steady.field();
    for (int channel = field.variables; const Tape& tape : field.accumulators) {
        trajectory.set_rate(channel++, evaluated(tape)[0]);
    }
    const auto rates = evaluated(field.values);
    ComplexVector result(field.variables);
    for (int row = 0; row < field.variables; ++row) result[row] = rates[row].coefficients.back();
    return result;
}

}  // namespace

ComplexVector second_derivative(const SteadyField& steady, const Mode& a, const Mode& b) {
    return mixed_derivative<2>(steady, {a, b});
}

ComplexVector third_derivative(const SteadyField& steady, const Mode& a, const Mode& b, const Mode& c) {
    return mixed_derivative<3>(steady, {a, b, c});
}

}  // namespace tarry
