// Normal forms at the point that a SteadyField last evaluated. docs/normal-forms.md has the conventions.
#pragma once

#include <tarry/spectra/estimate.hpp>
#include <tarry/spectra/normal_forms/centre_manifold.hpp>

namespace tarry {

/// The a of w' = a w^2.
double fold_coefficient(const SteadyField& steady);

/// The c of w' = c w^3.
double cusp_coefficient(const SteadyField& steady);

/// The c1 of z' = i omega z + c1 z |z|^2.
Complex hopf_coefficient(const SteadyField& steady, double omega);

/// The c2 of the next term, c2 z |z|^4. Only its real part is unique.
Complex bautin_coefficient(const SteadyField& steady, double omega);

/// w0' = w1, w1' = a w0^2 + b w0 w1, where the state changes by w0 `direction` + w1 `second_direction`.
struct BogdanovTakensForm {
    double a = 0;
    double b = 0;
    Vector direction;
    Vector second_direction;
};

BogdanovTakensForm bogdanov_takens_form(const SteadyField& steady);

/// w' = g200 w^2 + g011 |z|^2, z' = i omega z + g110 w z.
struct FoldHopfForm {
    double g200 = 0;
    double g011 = 0;
    Complex g110;
};

FoldHopfForm fold_hopf_form(const SteadyField& steady, double omega);

/// z1' = i omega1 z1 + g2100 z1 |z1|^2 + g1011 z1 |z2|^2,
/// z2' = i omega2 z2 + g1110 z2 |z1|^2 + g0021 z2 |z2|^2.
struct HopfHopfForm {
    Complex g2100;
    Complex g1011;
    Complex g1110;
    Complex g0021;
};

HopfHopfForm hopf_hopf_form(const SteadyField& steady, double omega1, double omega2);

/// The same coefficients with their errors. Those cover rounding, in the model and in the solves, and the
/// distance of the critical roots from the values given. The state and the parameters are taken to be right
/// to rounding.
namespace estimated {

Estimate<double> fold_coefficient(const SteadyField& steady);
Estimate<double> cusp_coefficient(const SteadyField& steady);
Estimate<Complex> hopf_coefficient(const SteadyField& steady, double omega);
Estimate<Complex> bautin_coefficient(const SteadyField& steady, double omega);

struct BogdanovTakensForm {
    Estimate<double> a;
    Estimate<double> b;
    Vector direction;
    Vector second_direction;
};

BogdanovTakensForm bogdanov_takens_form(const SteadyField& steady);

struct FoldHopfForm {
    Estimate<double> g200;
    Estimate<double> g011;
    Estimate<Complex> g110;
};

FoldHopfForm fold_hopf_form(const SteadyField& steady, double omega);

struct HopfHopfForm {
    Estimate<Complex> g2100;
    Estimate<Complex> g1011;
    Estimate<Complex> g1110;
    Estimate<Complex> g0021;
};

HopfHopfForm hopf_hopf_form(const SteadyField& steady, double omega1, double omega2);

}  // namespace estimated

/// The derivative of a simple root with respect to each free parameter, as the steady state moves with it.
ComplexVector root_gradient(const SteadyField& steady, Complex root);

}  // namespace tarry
