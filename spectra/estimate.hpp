// A computed number with an estimate of its error.
#pragma once

namespace tarry {

/// For a complex value, `error` bounds the modulus of the error, and so the error of the real part.
template <class T>
struct Estimate {
    T value{};
    double error = 0;
};

}  // namespace tarry
