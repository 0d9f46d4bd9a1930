// Truncated Taylor series in several infinitesimals e_i with e_i^2 = 0.
//
// A function evaluated at x + sum of e_i v_i has, as the coefficient of the product of all the e_i, its
// mixed derivative in the directions v_i.
#pragma once

#include <tarry/core/numbers/scalar.hpp>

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

    friend Taylor operator+(Taylor a, const Taylor& b) {
        for (unsigned set = 0; set < size; ++set) a.coefficients[set] += b.coefficients[set];
        return a;
    }
    friend Taylor operator*(std::complex<double> factor, Taylor a) {
        for (auto& coefficient : a.coefficients) coefficient *= factor;
        return a;
    }
    friend Taylor operator-(const Taylor& a) { return -1.0 * a; }
    friend Taylor operator-(const Taylor& a, const Taylor& b) { return a + -b; }
    friend Taylor operator*(const Taylor& a, const Taylor& b) {
        Taylor product;
        for (unsigned set = 0; set < size; ++set) {
            for (unsigned part = set;; part = (part - 1) & set) {
                product.coefficients[set] += a.coefficients[part] * b.coefficients[set ^ part];
                if (part == 0) break;
            }
        }
        return product;
    }
    friend Taylor operator/(const Taylor& a, const Taylor& b) { return a * power(b, constant(-1)); }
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

/// f(x), from the derivatives of f at the base of x.
template <int Order>
Taylor<Order> compose(const Derivatives<Order>& derivatives, Taylor<Order> x) {
    x.coefficients[0] = 0;
    Taylor<Order> sum{{derivatives[0]}};
    Taylor<Order> term = Taylor<Order>::constant(1);
    for (int k = 1; k <= Order; ++k) {
        term = (1.0 / k) * (term * x);
        for (unsigned set = 1; set < sum.size; ++set) {
            // A derivative that is infinite does no harm in a direction that is not taken.
            if (term.coefficients[set] != 0.0)
                sum.coefficients[set] += derivatives[k] * term.coefficients[set];
        }
    }
    return sum;
}

template <int Order>
Taylor<Order> power(const Taylor<Order>& base, const Taylor<Order>& exponent) {
    const double x = base.base();
    Derivatives<Order> derivatives{};
    double falling = 1;
    for (int k = 0; k <= Order && falling != 0; ++k) {
        derivatives[k] = falling * std::pow(x, exponent.base() - k);
        falling *= exponent.base() - k;
    }
    const auto fixed_power = compose<Order>(derivatives, base);
    const auto change = exponent - Taylor<Order>::constant(exponent.base());
    if (x == 0 || change.coefficients == Taylor<Order>{}.coefficients) return fixed_power;

    Derivatives<Order> of_log{std::log(x), 1 / x};
    for (int k = 2; k <= Order; ++k) of_log[k] = of_log[k - 1] * ((1 - k) / x);
    Derivatives<Order> of_exp;
    of_exp.fill(1);
    return fixed_power * compose<Order>(of_exp, change * compose<Order>(of_log, base));
}

template <int Order>
Taylor<Order> angle(const Taylor<Order>& y, const Taylor<Order>& x) {
    // The base angle plus the arctangent of a number whose base is 0, where the derivatives are 1, 0, -2, ...
    Derivatives<Order> derivatives{angle(y.base(), x.base()), 1};
    for (int k = 3; k <= Order; k += 2) derivatives[k] = derivatives[k - 2] * (-(k - 1.0) * (k - 2.0));
    return compose<Order>(derivatives, (x.base() * y - y.base() * x) / (x.base() * x + y.base() * y));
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
