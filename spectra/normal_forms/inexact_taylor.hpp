// Taylor numbers with a running error analysis: each coefficient carries a first-order bound on its error.
#pragma once

#include <tarry/core/expression/evaluator.hpp>
#include <tarry/spectra/normal_forms/inexact.hpp>

namespace tarry {

/// Bounds on the moduli of the coefficients of a Taylor number.
template <int Order>
struct Majorant {
    static constexpr unsigned size = Taylor<Order>::size;
    std::array<double, size> bounds{};

    static Majorant of(const Taylor<Order>& number, double factor = 1) {
        Majorant result;
        for (unsigned set = 0; set < size; ++set)
            result.bounds[set] = factor * size_of(number.coefficients[set]);
        return result;
    }

    /// The sum of derivatives[k] change^k / k!.
    static Majorant composed(std::span<const double> derivatives, const Majorant& change) {
        Majorant sum{{derivatives[0]}};
        Majorant term = change;
        for (int k = 1; k <= Order; ++k) {
            sum = sum + derivatives[k] * term;
            if (k < Order) term = (1.0 / (k + 1)) * (term * change);
        }
        return sum;
    }

    friend Majorant operator+(Majorant a, const Majorant& b) {
        for (unsigned set = 0; set < size; ++set) a.bounds[set] += b.bounds[set];
        return a;
    }
    /// In both products, zero times infinity is zero.
    friend Majorant operator*(double factor, Majorant a) {
        for (double& bound : a.bounds) bound = bound == 0 || factor == 0 ? 0 : factor * bound;
        return a;
    }
    friend Majorant operator*(const Majorant& a, const Majorant& b) {
        Majorant product;
        for (unsigned part = 0; part < size; ++part) {
            if (a.bounds[part] == 0) continue;
            const unsigned free = (size - 1) ^ part;
            for (unsigned rest = free;; rest = (rest - 1) & free) {
                if (b.bounds[rest] != 0) product.bounds[part | rest] += a.bounds[part] * b.bounds[rest];
                if (rest == 0) break;
            }
        }
        return product;
    }
};

template <int Order>
struct InexactTaylor {
    using Bound = Majorant<Order>;
    static constexpr unsigned size = Taylor<Order>::size;

    Taylor<Order> value;
    Bound error;

    /// `inherited` plus one rounding of each coefficient.
    static InexactTaylor rounded(const Taylor<Order>& result, const Bound& inherited = {}) {
        return {result, inherited + Bound::of(result, one_rounding)};
    }
    static InexactTaylor constant(double number) {
        return {Taylor<Order>::constant(number), {{one_rounding * std::abs(number)}}};
    }
    [[nodiscard]] double base() const { return value.base(); }
    /// With one more rounding, which stands for that of the sums in which an operation uses this number.
    [[nodiscard]] Bound operand_error() const { return error + Bound::of(value, one_rounding); }

    friend InexactTaylor operator+(const InexactTaylor& a, const InexactTaylor& b) {
        return rounded(a.value + b.value, a.error + b.error);
    }
    friend InexactTaylor operator-(const InexactTaylor& a) { return {-a.value, a.error}; }
    friend InexactTaylor operator-(const InexactTaylor& a, const InexactTaylor& b) { return a + -b; }
    friend InexactTaylor operator*(double factor, const InexactTaylor& a) {
        return rounded(factor * a.value, std::abs(factor) * a.error);
    }
    friend InexactTaylor operator*(const InexactTaylor& a, const InexactTaylor& b) {
        if (a.value.is_constant()) return b.times_constant(a);
        if (b.value.is_constant()) return a.times_constant(b);
        return {a.value * b.value, a.error * Bound::of(b.value) + Bound::of(a.value) * b.operand_error()};
    }
    friend InexactTaylor operator/(const InexactTaylor& a, const InexactTaylor& b) {
        const Taylor<Order> quotient = a.value / b.value;
        if (std::isinf(b.base())) return {quotient, {}};
        const double scale = 1 / std::abs(b.base());
        const Bound inherited = scale * a.operand_error() + Bound::of(quotient) * (scale * b.operand_error());
        if (b.value.is_constant()) return {quotient, inherited};
        return {quotient, Bound::of(Taylor<Order>::constant(b.base()) / b.value) * inherited};
    }

private:
    [[nodiscard]] InexactTaylor times_constant(const InexactTaylor& factor) const {
        return rounded(factor.base() * value,
                       std::abs(factor.base()) * error + factor.error * Bound::of(value));
    }
};

template <int Order>
struct NumberTraits<InexactTaylor<Order>> {
    static constexpr int lanes = 1;
    static constexpr int order = Order;
    static InexactTaylor<Order> filled(double value) { return InexactTaylor<Order>::constant(value); }
    static double lane(const InexactTaylor<Order>& number, int /*lane*/) { return number.base(); }
    static void set_lane(InexactTaylor<Order>& number, int /*lane*/, double value) { number = filled(value); }
};

/// The derivatives 0 to Order + 1 of a function at one point. The last carries the error of the argument.
template <int Order>
using InexactDerivatives = std::array<Estimate<Complex>, Order + 2>;

template <int Order>
InexactTaylor<Order> compose(const InexactDerivatives<Order>& derivatives, const InexactTaylor<Order>& x,
                             double unit = 1) {
    using Bound = Majorant<Order>;
    Derivatives<Order> values;
    std::array<double, Order + 1> errors{};
    std::array<double, Order + 1> slopes{};
    for (int k = 0; k <= Order; ++k) {
        values[k] = derivatives[k].value;
        errors[k] = derivatives[k].error;
        slopes[k] = size_of(derivatives[k + 1].value);
    }
    const Bound change = Bound::of(x.value.change(unit));
    return {
        compose<Order>(values, x.value, unit),
        Bound::composed(errors, change) + Bound::composed(slopes, change) * (1 / unit * x.operand_error())};
}

template <int Order>
InexactTaylor<Order> apply_function(int function, const InexactTaylor<Order>& x) {
    static_assert(Order < FunctionDerivatives::max_order);
    const FunctionDerivatives all(function, x.base(), x.value.is_constant() ? 1 : Order + 1);
    InexactDerivatives<Order> derivatives;
    for (int k = 0; k <= Order + 1; ++k)
        derivatives[k] = {all.values[k], (k + 2) * one_rounding * std::abs(all.values[k])};
    return compose<Order>(derivatives, x, all.unit);
}

template <int Order>
InexactTaylor<Order> power(const InexactTaylor<Order>& base, const InexactTaylor<Order>& exponent) {
    using Bound = Majorant<Order>;
    const Taylor<Order> value = power(base.value, exponent.value);
    const Taylor<Order> lower = power(base.value, exponent.value - Taylor<Order>::constant(1));
    Bound error = Bound::of(lower) * (Bound::of(exponent.value) * base.operand_error());
    const bool is_whole = exponent.value.is_constant() && exponent.base() == std::round(exponent.base());
    if (base.base() > 0 && !is_whole)
        error = error + Bound::of(value) * (Bound::of(logarithm(base.value)) * exponent.operand_error());
    return InexactTaylor<Order>::rounded(value, error);
}

template <int Order>
InexactTaylor<Order> angle(const InexactTaylor<Order>& y, const InexactTaylor<Order>& x) {
    using Bound = Majorant<Order>;
    const double scale = 1 / std::hypot(x.base(), y.base());
    const Taylor<Order> cosine = scale * x.value;
    const Taylor<Order> sine = scale * y.value;
    const Taylor<Order> square = cosine * cosine + sine * sine;
    return InexactTaylor<Order>::rounded(angle(y.value, x.value),
                                         Bound::of(cosine / square, scale) * y.operand_error() +
                                             Bound::of(sine / square, scale) * x.operand_error());
}

template <int Order>
InexactTaylor<Order> less(const InexactTaylor<Order>& a, const InexactTaylor<Order>& b) {
    return {less(a.value, b.value), {}};
}

template <int Order>
InexactTaylor<Order> equal(const InexactTaylor<Order>& a, const InexactTaylor<Order>& b) {
    return {equal(a.value, b.value), {}};
}

template <int Order>
InexactTaylor<Order> select(const InexactTaylor<Order>& condition, const InexactTaylor<Order>& then,
                            const InexactTaylor<Order>& otherwise) {
    if (std::isnan(condition.base())) return condition;
    return condition.base() != 0 ? then : otherwise;
}

}  // namespace tarry
