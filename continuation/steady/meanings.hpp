// What a normal form of codimension two says, in words. The cases are those of Kuznetsov, Elements of Applied
// Bifurcation Theory, chapter 8.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/core/numbers/estimate.hpp>

#include <optional>
#include <string>

namespace tarry {

/// The real part of a coefficient of the normal form. Not a number if there is none.
double coefficient(const Special& special, const std::string& name);

/// The same with its error.
Estimate<double> estimate_of(const Special& special, const std::string& name);

/// Empty for a point of codimension one. `unstable` roots lie beside the critical ones.
std::string meaning_of(const Special& special, int unstable);

/// Why the normal form at this point is degenerate or holds only very near it, if that is so.
std::optional<std::string> caution_about(const Point& point);

}  // namespace tarry
