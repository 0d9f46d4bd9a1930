// A computed number with an estimate of its error.
#pragma once

namespace tarry {

/// For a complex value, `error` bounds the modulus of the error, and so the error of the real part.
template <class T>
struct Estimate {
    T value{};
    double error = 0;
};

/// 1 or -1, or 0 if the number is within its error of zero. This alone decides whether a root or a multiplier
/// is unstable, and which sign a coefficient has.
constexpr int sign_of(Estimate<double> number) {
    if (number.value > number.error) return 1;
    return number.value < -number.error ? -1 : 0;
}

}  // namespace tarry
