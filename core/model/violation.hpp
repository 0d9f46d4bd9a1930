// Looks for what breaks a law that a model declares, such as a symmetry or a conserved quantity.
#pragma once

#include <tarry/core/model/equations.hpp>

namespace tarry {

class Resolver;

/// How far the equations are from obeying a law at these parameters. Not a number if that cannot be told.
using Defect = std::function<double(const Equations&, std::span<const double> parameters)>;

struct Violation {
    double defect = 0;
    /// Such as " when a changes", if the law holds at the model's own parameters.
    std::string condition;
    /// A sentence that names the term without which the law would hold, after a space. It may be empty.
    std::string culprit;
};

/// The law must hold at the model's parameters, and for another value of each that may change. A complex term
/// is sought as one term in each of two `coupled` equations.
std::optional<Violation> violation_of(const Defect& defect, double allowed, const Equations& equations,
                                      std::span<const double> parameters, const Resolver& resolver,
                                      std::span<const std::array<int, 2>> coupled = {});

}  // namespace tarry
