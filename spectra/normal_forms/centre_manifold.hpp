// The centre manifold of simple critical roots, and the normal form on it, term by term.
//
// With a coordinate z_j for each critical root, a history on the manifold is the sum of h(s) z^n / n! over
// all monomials z^n, and z_j' is the sum of g z^n / n! over those that resonate with z_j. Each h and g
// follows from those of lower degree by one evaluation of the model in Taylor arithmetic.
#pragma once

#include <tarry/spectra/normal_forms/multilinear.hpp>

#include <map>
#include <optional>
#include <vector>

namespace tarry {

/// The mode q exp(lambda s) with |q| = 1, and the row p with p Delta'(lambda) q = 1.
struct CriticalMode {
    Mode right;  ///< its largest entry is real and positive
    ComplexVector left;
};

CriticalMode critical_mode(const Characteristic& characteristic, Complex root);

/// Gives a null vector at this root the length 1 in the model's own variables, and makes its largest entry
/// positive. In a moving frame the frequency counts too.
Estimate<Complex> standard_factor(const SteadyField& steady, const InexactVector& null, Complex root);

class CentreManifold {
public:
    /// At the point that `steady` last evaluated. A frequency of 0 stands for one coordinate, and any other
    /// for two: z and then its conjugate. Different frequencies are taken not to resonate.
    CentreManifold(const SteadyField& steady, const std::vector<double>& frequencies);

    /// The numbers of the coordinates that are multiplied, with repeats.
    using Monomial = std::vector<int>;

    /// Of a resonant monomial, in the equation of the coordinate that it resonates with.
    Estimate<Complex> coefficient(const Monomial& monomial);

private:
    struct Coordinate {
        Mode mode;
        InexactVector left;
        int charge = 0;  ///< stands for the frequency, so that a resonance is a sum of whole numbers
    };
    struct Term {
        Mode h;
        std::optional<int> resonant;  ///< with this coordinate
        Estimate<Complex> g;
    };

    const Term& term(Monomial monomial);
    [[nodiscard]] Coordinate coordinate_of(double omega) const;
    Term solve_for(const Monomial& monomial, bool with_h);

    const SteadyField& steady_;
    Characteristic characteristic_;
    std::vector<Coordinate> coordinates_;
    std::map<Monomial, Term> terms_;
};

}  // namespace tarry
