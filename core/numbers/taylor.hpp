// Truncated Taylor series in several infinitesimals e_i with e_i^2 = 0.
//
// A function evaluated at x + sum of e_i v_i has, as the coefficient of the product of all the e_i, its
// mixed derivative in the directions v_i.
#pragma once

#include <tarry/core/numbers/scalar.hpp>

#include <algorithm>
#include <array>
#include <complex>

namespace tarry {

template <int Order>
struct Taylor {
    static constexpr unsigned size = 1U << static_cast<unsigned>(Order);
    /// The bits of an index say which infinitesimals the coefficient multiplies. The first is real.
    std::array<std::complex<double>, size> coefficients{};

    [[nodiscard]] double base() const { return coefficients[0].real(); }
    static Taylor constant(double value) { return {{value}}; }
    [[nodiscard]] bool is_constant() const {
        return std::all_of(coefficients.begin() + 1, coefficients.end(), [](auto c) { return c == 0.0; });
    }
    /// The infinitesimal part, divided by `unit`.
    [[nodiscard]] Taylor change(double unit = 1) const {
        Taylor part;
        for (unsigned set = 1; set < size; ++set) part.coefficients[set] = coefficients[set] / unit;
        return part;
    }

    friend Taylor operator+(Taylor a, const Taylor& b) {
        for (unsigned set = 0; set < size; ++set) a.coefficients[set] += b.coefficients[set];
        return a;
    }
    friend Taylor operator*(std::complex<double> factor, Taylor a) {
        for (auto& coefficient : a.coefficients) coefficient *= factor;
        return a;
    }
    friend Taylor operator*(double factor, Taylor a) {
        for (auto& coefficient : a.coefficients) coefficient *= factor;
        return a;
    }
    friend Taylor operator-(const Taylor& a) { return -1.0 * a; }
    friend Taylor operator-(Taylor a, const Taylor& b) {
        for (unsigned set = 0; set < size; ++set) a.coefficients[set] -= b.coefficients[set];
        return a;
    }
    friend Taylor operator*(const Taylor& a, const Taylor& b) {
        if (a.is_constant()) return a.coefficients[0] * b;
        if (b.is_constant()) return b.coefficients[0] * a;
        Taylor product;
#pragma GCC unroll 8
        for (unsigned set = 0; set < size; ++set) {
#pragma GCC unroll 8
            for (unsigned part = 0; part < size; ++part) {
                if ((part & set) == part)
                    product.coefficients[set] += a.coefficients[part] * b.coefficients[set ^ part];
            }
        }
        return product;
    }
    /// Solves quotient * (b / b0) = a / b0 term by term. No power of b0 is formed, which could overflow.
    friend Taylor operator/(const Taylor& a, const Taylor& b) {
        Taylor quotient = constant(a.base() / b.base());
        if (std::isinf(b.base())) return quotient;
        const Taylor relative = b.change(b.base());
        for (unsigned set = 1; set < size; ++set) {
            std::complex<double> sum = a.coefficients[set] / b.base();
            for (unsigned part = set; part != 0; part = (part - 1) & set)
                sum -= relative.coefficients[part] * quotient.coefficients[set ^ part];
            quotient.coefficients[set] = sum;
        }
        return quotient;
    }
};

template <int Order>
struct NumberTraits<Taylor<Order>> {
    static constexpr int lanes = 1;
    static constexpr int order = Order;
    static Taylor<Order> filled(double value) { return Taylor<Order>::constant(value); }
    static double lane(const Taylor<Order>& number, int /*lane*/) { return number.base(); }
    static void set_lane(Taylor<Order>& number, int /*lane*/, double value) { number = filled(value); }
};

/// The derivatives 0 to Order of a function at one point.
template <int Order>
using Derivatives = std::array<std::complex<double>, Order + 1>;

/// f(x), from the derivatives of f at the base of x. Derivative k is given times `unit`^k.
template <int Order>
Taylor<Order> compose(const Derivatives<Order>& derivatives, const Taylor<Order>& x, double unit = 1) {
    Taylor<Order> sum{{derivatives[0]}};
    const Taylor<Order> change = x.change(unit);
    Taylor<Order> term = change;
    for (int k = 1; k <= Order && !term.is_constant(); ++k) {
        for (unsigned set = 1; set < sum.size; ++set) {
            // A derivative that is infinite does no harm in a direction that is not taken.
            if (term.coefficients[set] != 0.0 && derivatives[k] != 0.0)
                sum.coefficients[set] += derivatives[k] * term.coefficients[set];
        }
        if (k < Order) term = (1.0 / (k + 1)) * (term * change);
    }
    return sum;
}

template <int Order>
Taylor<Order> logarithm(const Taylor<Order>& x) {
    Derivatives<Order> derivatives{std::log(x.base()), 1};
    for (int k = 2; k <= Order; ++k) derivatives[k] = derivatives[k - 1] * (1.0 - k);
    return compose<Order>(derivatives, x, x.base());
}

template <int Order>
Taylor<Order> power(const Taylor<Order>& base, double exponent) {
    if (exponent == 2) return base * base;
    const double x = base.base();
    Taylor<Order> sum = Taylor<Order>::constant(power(x, exponent));
    if (base.is_constant()) return sum;
    if (std::isnormal(x) && std::isnormal(sum.base())) {
        // The binomial series in change / x. Each term follows from the last, so none is out of range unless
        // the result is.
        const Taylor<Order> relative = base.change(x);
        Taylor<Order> term = sum;
        for (int k = 0; k < Order && k != exponent; ++k) {
            term = ((exponent - k) / (k + 1)) * (term * relative);
            sum = sum + term;
        }
        return sum;
    }
    Derivatives<Order> derivatives{};
    double falling = 1;
    for (int k = 0; k <= Order && falling != 0; ++k) {
        derivatives[k] = falling * std::pow(x, exponent - k);
        falling *= exponent - k;
    }
    return compose<Order>(derivatives, base);
}

template <int Order>
Taylor<Order> power(const Taylor<Order>& base, const Taylor<Order>& exponent) {
    const auto fixed_power = power(base, exponent.base());
    if (base.base() == 0 || exponent.is_constant()) return fixed_power;
    Derivatives<Order> of_exp;
    of_exp.fill(1);
    return fixed_power * compose<Order>(of_exp, exponent.change() * logarithm(base));
}

template <int Order>
Taylor<Order> angle(const Taylor<Order>& y, const Taylor<Order>& x) {
    // The base angle plus the arctangent of a number whose base is 0, where the derivatives are 1, 0, -2, ...
    Derivatives<Order> derivatives{angle(y.base(), x.base()), 1};
    for (int k = 3; k <= Order; k += 2) derivatives[k] = derivatives[k - 2] * (-(k - 1.0) * (k - 2.0));
    const double radius = std::hypot(x.base(), y.base());
    const double cosine = x.base() / radius;
    const double sine = y.base() / radius;
    return compose<Order>(derivatives, (cosine * y - sine * x).change() / (cosine * x + sine * y));
}

template <int Order>
Taylor<Order> less(const Taylor<Order>& a, const Taylor<Order>& b) {
    return Taylor<Order>::constant(less(a.base(), b.base()));
}

template <int Order>
Taylor<Order> equal(const Taylor<Order>& a, const Taylor<Order>& b) {
    return Taylor<Order>::constant(equal(a.base(), b.base()));
}

template <int Order>
Taylor<Order> select(const Taylor<Order>& condition, const Taylor<Order>& then,
                     const Taylor<Order>& otherwise) {
    if (std::isnan(condition.base())) return condition;
    return condition.base() != 0 ? then : otherwise;
}

}  // namespace tarry
