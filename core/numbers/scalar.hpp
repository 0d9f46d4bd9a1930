// The tape's operations on plain numbers. Each other kind of number has the same set.
//
// A comparison or a choice hands on what is not a number, so that min, max and if cannot hide it.
#pragma once

#include <cmath>

namespace tarry {

/// How the tape sees into a number: as `lanes` plain values, and `order` infinitesimal parts.
template <class Number>
struct NumberTraits;

template <>
struct NumberTraits<double> {
    static constexpr int lanes = 1;
    static constexpr int order = 0;
    static double filled(double value) { return value; }
    static double lane(double number, int /*lane*/) { return number; }
    static void set_lane(double& number, int /*lane*/, double value) { number = value; }
};

inline double power(double base, double exponent) {
    // Small whole exponents are the common ones, and squaring is several times faster than pow.
    constexpr double most_squared = 16;
    const auto whole = exponent > 0 && exponent <= most_squared ? static_cast<unsigned>(exponent) : 0U;
    if (whole != exponent) return std::pow(base, exponent);
    double product = 1;
    for (unsigned bits = whole; bits != 0; bits /= 2, base *= base) {
        if (bits % 2 == 1) product *= base;
    }
    return product;
}

inline double angle(double y, double x) {
    return std::atan2(y, x);
}

inline double less(double a, double b) {
    return std::isunordered(a, b) ? a + b : static_cast<double>(a < b);
}

inline double equal(double a, double b) {
    return std::isunordered(a, b) ? a + b : static_cast<double>(a == b);
}

inline double select(double condition, double then, double otherwise) {
    if (std::isnan(condition)) return condition;
    return condition != 0 ? then : otherwise;
}

}  // namespace tarry
