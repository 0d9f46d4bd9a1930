// Single tori, and whole branches of them.
#pragma once

#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/tracing/both_ways.hpp>

namespace tarry {

/// The torus near a guess, at the problem's parameters. Throws Failure unless it meets the tolerance.
Point torus_near(const Problem& problem, const Point& guess);

/// The tori that are born at a torus point, or those through a torus. The branch notes its tori at the
/// `watched` values of the free parameters. Throws Failure.
Traced tori_through(const Problem& problem, const Start& start, const std::vector<Vector>& watched);

}  // namespace tarry
