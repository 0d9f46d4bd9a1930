// Where two branches of steady states cross.
//
// There the Jacobian in the variables and the parameter has a left null vector w and a plane of right ones.
// On that plane w * f has a saddle, and the two branches are its level lines. With m zero roots there are m
// such vectors, and the plane has m + 1 dimensions.
#pragma once

#include <tarry/continuation/steady/steady_system.hpp>

namespace tarry {

/// In the metric, Newton's method along a side branch finds a branch point only to this.
constexpr double branch_point_blur = 1e-3;

/// To within what a branch point can be located to.
bool has_same_parameter(const SteadySystem& system, const Vector& x, const Vector& other);

/// Moves x, which is close already, onto the saddle. Along a branch the equations are too nearly singular
/// to get this near. Gives x itself if the crossing is degenerate.
Vector exact_branch_point(SteadySystem& system, const Vector& x);

struct FoundBranchPoint {
    Vector x;
    int multiplicity;
};
/// The one with so many zero roots that is within `reach` of x in the metric, if there is one.
std::optional<FoundBranchPoint> branch_point_near(SteadySystem& system, const Vector& x, int least_zeros,
                                                  int most_zeros, double reach);

/// How many of the roots at x are as near to 0 as they can be found beside a branch point.
int zero_roots_among(std::span<const Complex> roots, SteadySystem& system, const Vector& x);

/// The one that a start with these roots lies right on, as round values often make it do.
std::optional<FoundBranchPoint> branch_point_under(SteadySystem& system, const Vector& x,
                                                   std::span<const Complex> roots);

/// The branch point with the small variables of x at 0, if there is one at its parameter. Where the crossing
/// branch is as flat as a Hill function makes it, rounding hides how near x is to that.
std::optional<Vector> branch_point_at_zero(SteadySystem& system, const Vector& x);

/// With several free parameters: the unknowns of the branch point that `point` misses only by its error, if
/// there is one that persists as they all change.
std::optional<Vector> branch_point_beside(SteadySystem& system, const Point& point);

/// The tangent of the other branch at the branch point x, where one has the tangent `known`.
Vector crossing_tangent(SteadySystem& system, const Vector& x, const Vector& known);

/// Whether two branches cross at x, to within rounding error.
bool is_branch_point(SteadySystem& system, const Vector& x);

}  // namespace tarry
