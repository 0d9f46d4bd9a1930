// Guesses for characteristic roots, from a Chebyshev discretisation of the generator of the linear flow.
#pragma once

#include <tarry/spectra/characteristic.hpp>

#include <vector>

namespace tarry {

/// Beyond this size, all eigenvalues of a matrix cost more than Arnoldi's iteration for some.
constexpr Eigen::Index max_dense_size = 120;

/// The roots of a network lie close together along curves. Arnoldi's iteration can show where those run, but
/// hardly tell their roots apart.
inline bool is_network(const Characteristic& characteristic) {
    return characteristic.size > 40;
}

/// The linearised equations with every delay set to zero, and no leading terms. An accumulator is a state of
/// its own.
Matrix without_delays(const Characteristic& characteristic);

/// Eigenvalues of the generator on polynomials of this degree: all of them if they are few, or else the
/// `count` nearest to the origin. Some are no roots. Time is in units of the longest lag, and the matrix in
/// explicit form.
std::vector<Complex> generator_eigenvalues(const Characteristic& characteristic, int degree, int count);

}  // namespace tarry
