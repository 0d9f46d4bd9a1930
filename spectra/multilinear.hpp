// The higher derivatives of a model at a steady state, in the directions of exponential functions.
#pragma once

#include <tarry/spectra/steady_field.hpp>

namespace tarry {

/// The history state * exp(exponent * s), with a change of the free parameters if that is not empty.
struct Mode {
    Complex exponent;
    ComplexVector state;
    Vector parameters;

    [[nodiscard]] Mode conjugate() const { return {std::conj(exponent), state.conjugate(), parameters}; }
};

/// B(a, b) and C(a, b, c), at the point that `steady` last evaluated.
ComplexVector second_derivative(const SteadyField& steady, const Mode& a, const Mode& b);
ComplexVector third_derivative(const SteadyField& steady, const Mode& a, const Mode& b, const Mode& c);

}  // namespace tarry
