// Small dense loops that most of the time goes to. Each is compiled for wider vectors too, and the processor
// chooses.
#pragma once

#include <cstddef>

namespace tarry {

constexpr int max_inverted_size = 32;

/// Gauss-Jordan elimination in place, with pivoting, in either order of storage. False if the matrix is
/// singular.
bool invert_in_place(double* matrix, int size);

/// `sum` += `factor` times the matrix of so many `columns`, each `size` long, times `weights`.
void add_columns(const double* matrix, std::ptrdiff_t size, std::ptrdiff_t columns, const double* weights,
                 double factor, double* sum);
/// The product of each column with `vector`.
void dot_columns(const double* matrix, std::ptrdiff_t size, std::ptrdiff_t columns, const double* vector,
                 double* products);

}  // namespace tarry
