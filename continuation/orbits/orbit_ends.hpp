// Where a branch or a curve of orbits collapses: onto a steady state, or onto several turns of a shorter
// orbit.
#pragma once

#include <tarry/continuation/problem.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

#include <optional>

namespace tarry {

struct Collapse {
    End end;
    Point orbit;  ///< as the last of its branch
    Point meets;  ///< as a bifurcation of the steady state, or of the shorter orbit
};

/// Within the bounds. The orbit is close to `turns` turns of a shorter one, or with 0 to a steady state.
std::optional<Collapse> collapse_near(const Problem& problem, const Point& orbit, int turns);

/// The fold, or the Hopf point of about the frequency `omega`, that is near `state` and the parameters of
/// `orbit`. The problem has one free parameter.
std::optional<Point> steady_bifurcation_near(const Problem& problem, const Point& orbit, const Vector& state,
                                             double omega);
/// With two free parameters: the nearest point of codimension two on that bifurcation's curve. On a fold
/// curve only a Bogdanov-Takens point counts.
std::optional<Point> codimension_two_near(const Problem& problem, const Point& orbit, const Vector& state,
                                          double omega);

/// The 1:1 resonance on the curve of folds of cycles that passes close to `orbit`.
std::optional<Point> unit_resonance_near(const Problem& problem, const Point& orbit);

/// A Hopf point as an orbit of no amplitude; or with some `period`, a Bogdanov-Takens point.
Point orbit_at_rest(const Point& hopf, std::optional<double> period = {});
/// So many turns of an orbit as one orbit.
Point repeated(const Point& point, int turns);

/// For equations whose connecting orbits are not computed: ends a branch whose period alone goes on growing.
std::unique_ptr<EndDetector> settling_of(const Problem& problem);

}  // namespace tarry
