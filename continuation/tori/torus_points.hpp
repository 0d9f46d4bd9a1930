// Where a branch of tori meets an orbit: the torus of no thickness at a torus point.
#pragma once

#include <tarry/collocation/tori/series.hpp>
#include <tarry/continuation/problem.hpp>

#include <optional>

namespace tarry {

/// The orbit of a torus point as a torus with these frequencies, in which it has the multiples of the mode
/// `direction`. Throws Failure if no series resolves it.
Point thin_torus(const Point& torus_point, const Eigen::Vector2d& frequencies, Harmonic direction,
                 double tolerance);

/// The change with which tori leave a torus point: its critical mode, in the modes with k2 = 1.
TorusSeries opening_at(const Problem& problem, const Point& torus_point);

/// The unstable count of the tori that are born at a torus point, where its normal form tells.
std::optional<int> unstable_beside(const Point& torus_point);

struct TorusEnd {
    Point torus;  ///< of no thickness
    Point meets;  ///< as a torus point of its orbit
};

/// The torus point near a torus that has little beside the multiples of `direction`.
std::optional<TorusEnd> torus_point_near(const Problem& problem, const Point& torus, Harmonic direction);

}  // namespace tarry
