// Normal forms at the point that a SteadyField last evaluated, for a simple critical root.
//
// The critical mode is q exp(lambda s) with |q| = 1, and p Delta'(lambda) q = 1.
#pragma once

#include <tarry/spectra/multilinear.hpp>

namespace tarry {

struct CriticalMode {
    Mode right;          ///< its largest entry is real and positive
    ComplexVector left;  ///< the row p

    [[nodiscard]] Complex project(const ComplexVector& vector) const {
        return left.cwiseProduct(vector).sum();
    }
};

CriticalMode critical_mode(const Characteristic& characteristic, Complex root);

/// The a of w' = a w^2.
double fold_coefficient(const SteadyField& steady);

/// The c1 of z' = i omega z + c1 z |z|^2.
Complex hopf_coefficient(const SteadyField& steady, double omega);

}  // namespace tarry
