// Solves the linearised collocation equations for a periodic or twisted solution, with bordering rows.
#pragma once

#include <tarry/collocation/forward_solver.hpp>
#include <tarry/collocation/twist.hpp>
#include <tarry/core/algebra/gmres.hpp>

namespace tarry {

/// The unknowns are the values, then the period and the free parameters. The equations are the collocation
/// equations, then one row for each of those further unknowns.
struct BorderedSystem {
    const LinearisedOrbit& orbit;
    const Matrix& rows;    ///< a column for each bordering row
    const Vector& scales;  ///< the typical size of each unknown
    /// With these in the place of the orbit's own columns, the further unknowns may be any others.
    const Matrix* columns = nullptr;
    Twist twist;

    [[nodiscard]] const Matrix& further_columns() const {
        return columns != nullptr ? *columns : orbit.columns;
    }
};

/// Shooting leaves only a few histories unknown, and GMRES finds those in about as many iterations as there
/// are sizeable multipliers. Where it does not, a sparse LU takes over.
class PeriodicSolver {
public:
    /// `forward` is prepared for the orbit, or null if it could not be. False if the system is singular.
    bool solve(const BorderedSystem& system, ForwardSolver* forward, const ConstVectorView& right,
               VectorView solution, double tolerance);

private:
    bool solve_by_shooting(const BorderedSystem& system, ForwardSolver& forward, const ConstVectorView& right,
                           VectorView& solution, double tolerance);

    Gmres gmres_;
    Vector forcing_, reduced_, mismatch_, correction_;
    int direct_solves_left_ = 0;
};

}  // namespace tarry
