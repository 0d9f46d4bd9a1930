// How the characteristic matrix changes with each variable and free parameter.
#pragma once

#include <tarry/spectra/normal_forms/multilinear.hpp>

namespace tarry {

/// `left` times B(`mode`, change), for a constant unit change of each variable and then of each free
/// parameter. Variables that share no equation are changed together, so a sparse model costs few evaluations.
ComplexVector gradient_of_mode(const SteadyField& steady, const ComplexVector& left, const Mode& mode);

}  // namespace tarry
