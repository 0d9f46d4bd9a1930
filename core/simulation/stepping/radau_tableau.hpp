// The coefficients of Radau IIA, as collocation at the right Radau points (Hairer and Wanner, Solving
// Ordinary Differential Equations II, sections IV.5 and IV.8).
#pragma once

#include <tarry/core/simulation/past/polynomial.hpp>

#include <complex>

namespace tarry::simulation {

/// The order is 9 at the end of a step, and 6 within it, where the delays read.
constexpr int radau_stages = 5;
using Stages = std::array<double, radau_stages>;

struct RadauTableau {
    /// An eigenvalue of `slopes`, with its eigenvectors. Their product is 1.
    struct Mode {
        std::complex<double> value;
        std::array<std::complex<double>, radau_stages> right, left;
    };

    Stages nodes;
    /// For each node, the polynomial that is 1 there, and 0 at the others and at the start.
    std::array<Polynomial, radau_stages> basis;
    /// By node, the slope of each of those. It is the inverse of Butcher's matrix.
    std::array<Stages, radau_stages> slopes;
    /// Its slope is 1 at the start and 0 at the nodes, and its value is 0 at both ends.
    Polynomial start_slope;
    /// The real mode, and then one of each complex pair.
    std::array<Mode, (radau_stages + 1) / 2> modes;
};

const RadauTableau& radau_tableau();

}  // namespace tarry::simulation
