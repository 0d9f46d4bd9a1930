// The characteristic matrix and the modes of a solution. Part of the public API.
#pragma once

#include <tarry/continuation/branch.hpp>

#include <complex>
#include <cstddef>
#include <functional>
#include <vector>

namespace tarry {

// Vectors, rows and columns are in the order of Model::variables(). Each function throws
// std::invalid_argument for a point of the wrong kind, and Failure for a result that it cannot confirm.

/// The rows of Delta(lambda) at a steady state. For x' = A x + B x(t - tau) it is
/// lambda I - A - B exp(-lambda tau). Each conservation law gives it a root 0.
std::vector<std::vector<std::complex<double>>> characteristic_matrix(const Point& point,
                                                                     std::complex<double> lambda);

/// For each of a steady state's roots, a null vector of Delta there: of length 1, with its largest entry
/// real and positive. A multiple root gets orthogonal ones, and repeats the last if it has too few.
std::vector<std::vector<std::complex<double>>> eigenvectors(const Point& point);

/// A solution of the equations linearised about an orbit, with y(t + period) = multiplier * y(t).
struct FloquetMode {
    std::complex<double> multiplier;
    /// At any time, which counts as in the orbit's profile. The largest value in the first period is about 1.
    std::function<std::complex<double>(int variable, double time)> value;
};

/// That of Orbit::multipliers[index]. A multiple multiplier gets independent ones, if it has them.
FloquetMode floquet_mode(const Point& point, std::size_t index);

}  // namespace tarry
