// What a series lacks: its error, from the defect on a finer grid than it was solved on.
#pragma once

#include <tarry/collocation/tori/torus_solver.hpp>

namespace tarry {

/// Sizes and errors are in units, and errors are sums over modes.
struct Truncation {
    Harmonics modes;  ///< of the series, and then those beyond it
    Vector sizes;     ///< of the coefficients that those have, or would have
    double missing = 0;
    double aliased = 0;  ///< the error in the series' own modes, which a finer grid would remove
};

/// `solver` is that of the series, or of one close to it. Throws UndefinedOnTorus.
Truncation truncation_of(const TorusField& field, const TorusSeries& series,
                         const std::vector<double>& parameters, const TorusSolver& solver,
                         const Vector& units);

}  // namespace tarry
