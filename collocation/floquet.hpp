// Floquet multipliers, by Arnoldi's iteration on the monodromy operator.
#pragma once

#include <tarry/collocation/forward_solver.hpp>

#include <optional>
#include <span>
#include <vector>

namespace tarry {

struct Multipliers {
    /// So many stable multipliers are sought beyond the unstable ones.
    static constexpr int stable_sought = 5;
    /// A multiplier of a greater modulus is given with this one.
    static constexpr double largest = 1e300;

    std::vector<Complex> values;  ///< by falling modulus, without the trivial ones
    /// An estimate of each value's absolute error, which is not a bound. A value that stands for a greater
    /// one, with the modulus `largest`, gets the same relative error.
    std::vector<double> errors;
    double trivial = 1;  ///< as computed; not a number for a forced orbit
    int outside = 0;     ///< how many are computed to lie outside the unit circle, whatever their errors
    Eigen::Index krylov_size = 0;  ///< the dimension of the Krylov space that found them
    int power = 1;                 ///< of the operator, in that space
    int plain_turns = 0;           ///< for how many more orbits no power is tried, since one has failed
    std::vector<int> cuts;         ///< the first interval of each piece of the period
    /// As `essential_growth` gives it. Multipliers near its circle depend on the mesh, and are left out.
    std::optional<double> essential;
};

/// `rates` holds the orbit's slope at each node, which is the trivial eigenfunction, and `scales` the size
/// of each value. `last` are the multipliers of a similar orbit, if known. `discretisation_error` is the
/// estimate of the orbit's relative error. The multipliers jump by their error where the cuts move, which
/// `cuts` prevents. In a moving frame `along_symmetry` is a second trivial eigenfunction. Throws Failure.
Multipliers floquet_multipliers(ForwardSolver& forward, const Matrix& rates, const Vector& scales,
                                const Multipliers& last = {}, double discretisation_error = 0,
                                std::span<const int> cuts = {}, const Matrix& along_symmetry = {});

}  // namespace tarry
