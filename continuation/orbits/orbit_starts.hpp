// The starts of branches of orbits.
#pragma once

#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/continuation/tracing/setup.hpp>

namespace tarry {

/// A system on a mesh that suits an orbit, and the orbit as its unknowns.
struct OrbitStart {
    std::unique_ptr<PeriodicSystem> system;
    Vector x;
};

OrbitStart orbit_system(const Problem& problem, const Point& point);

/// A few of Newton's steps from the guess x, which keep its products with the `borders`: a column for each
/// free parameter.
Vector nearer_orbit(PeriodicSystem& system, Vector x, const Matrix& borders, int steps = 6);

/// A Hopf point as the unknowns of an orbit of no amplitude.
struct Birth {
    OrbitStart start;
    Point rest;        ///< with its roots
    Vector swing;      ///< the change of the unknowns that gives an orbit with |z| = `amplitude`
    double amplitude;  ///< at which the equations are no longer linear
};

/// `amplitude` is taken from c1 unless it is given.
Birth birth_at(const Problem& problem, const Point& hopf, std::optional<double> amplitude = {});

/// Ends a branch at `max_period`. Throws Failure if the start is already beyond it.
Bound period_bound(const PeriodicSystem& system, const Point& start);

Setup along_orbits(const Problem& problem, const Point& point);
Setup from_hopf_point(const Problem& problem, const Point& hopf);
Setup from_period_doubling(const Problem& problem, const Point& point);
Setup across_orbits(const Problem& problem, const Point& branch_point);

/// A guess for an orbit, as a point to start from.
Point guessed_orbit(const Model& model, const std::function<std::vector<double>(double)>& guess,
                    double period);

}  // namespace tarry
