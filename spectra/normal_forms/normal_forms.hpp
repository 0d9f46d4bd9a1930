// Normal forms at the point that a SteadyField last evaluated. docs/normal-forms.md has the conventions.
//
// The errors cover rounding, in the model and in the solves, and the distance of the critical roots from the
// values given. The state and the parameters are taken to be right to rounding.
#pragma once

#include <tarry/core/numbers/estimate.hpp>
#include <tarry/spectra/normal_forms/centre_manifold.hpp>

namespace tarry {

/// The a of w' = a w^2.
Estimate<double> fold_coefficient(const SteadyField& steady);

/// The c of w' = c w^3.
Estimate<double> cusp_coefficient(const SteadyField& steady);

/// The c1 of z' = i omega z + c1 z |z|^2.
Estimate<Complex> hopf_coefficient(const SteadyField& steady, double omega);

/// The c2 of the next term, c2 z |z|^4. Only its real part is unique.
Estimate<Complex> bautin_coefficient(const SteadyField& steady, double omega);

/// w0' = w1, w1' = a w0^2 + b w0 w1, where the state changes by w0 `direction` + w1 `second_direction`.
struct BogdanovTakensForm {
    Estimate<double> a;
    Estimate<double> b;
    Estimate<double> c;  ///< of a further term c w0^3. It has a meaning only if a is 0.
    Vector direction;
    Vector second_direction;
};
BogdanovTakensForm bogdanov_takens_form(const SteadyField& steady);

/// w' = g200 w^2 + g011 |z|^2, z' = i omega z + g110 w z.
struct FoldHopfForm {
    Estimate<double> g200;
    Estimate<double> g011;
    Estimate<Complex> g110;
};
FoldHopfForm fold_hopf_form(const SteadyField& steady, double omega);

/// z1' = i omega1 z1 + g2100 z1 |z1|^2 + g1011 z1 |z2|^2,
/// z2' = i omega2 z2 + g1110 z2 |z1|^2 + g0021 z2 |z2|^2.
struct HopfHopfForm {
    Estimate<Complex> g2100;
    Estimate<Complex> g1011;
    Estimate<Complex> g1110;
    Estimate<Complex> g0021;
};
HopfHopfForm hopf_hopf_form(const SteadyField& steady, double omega1, double omega2);

/// The derivative of a simple root with respect to each free parameter, as the steady state moves with it.
ComplexVector root_gradient(const SteadyField& steady, Complex root);

}  // namespace tarry
