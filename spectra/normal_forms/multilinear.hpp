// The higher derivatives of a model at a steady state, in the directions of exponential functions.
#pragma once

#include <tarry/spectra/normal_forms/inexact.hpp>
#include <tarry/spectra/steady_field.hpp>

#include <span>

namespace tarry {

/// The history (state + s drift) exp(exponent s), with a change of the free parameters. What is empty is
/// zero.
struct Mode {
    Complex exponent;
    ComplexVector state;
    Vector parameters;
    ComplexVector drift;

    double exponent_error = 0;
    Vector state_error;
    Vector drift_error;
};

/// The coefficient of the product of all e_i in the model's rates, at the point that `steady` last evaluated
/// plus a polynomial in two to five infinitesimals. The bits of an index into `parts` say which e_i that mode
/// is multiplied by. Exponents add up as those products do, and no product may hold two drifts.
InexactVector mixed_derivative(const SteadyField& steady, std::span<const Mode> parts);

/// B(a, b).
ComplexVector second_derivative(const SteadyField& steady, const Mode& a, const Mode& b);

}  // namespace tarry
