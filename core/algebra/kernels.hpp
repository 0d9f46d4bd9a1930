// Small dense loops that most of the time goes to. Each is compiled for wider vectors too, and the processor
// chooses.
#pragma once

#include <cstddef>

namespace tarry {

/// The most rows of a small matrix. Its columns are filled up with zeros to `padded` entries.
constexpr int max_small_size = 32;
constexpr int padded(int size) {
    return (size + 3) / 4 * 4;
}

/// Gauss-Jordan elimination of a small matrix, in place and with pivoting. Each `block` of rows and columns
/// may have units of its own. False if the matrix is singular.
bool invert_small(double* matrix, int size, int block);
/// Writes the `padded` entries of a small matrix times `weights`.
void multiply_small(const double* matrix, int size, int columns, const double* weights, double* product);

/// `sum` += `factor` times the matrix of so many `columns`, each `size` long, times `weights`.
void add_columns(const double* matrix, std::ptrdiff_t size, std::ptrdiff_t columns, const double* weights,
                 double factor, double* sum);
/// The product of each column with `vector`.
void dot_columns(const double* matrix, std::ptrdiff_t size, std::ptrdiff_t columns, const double* vector,
                 double* products);
/// Each of the `products` is (`values` - `level`) times `factors`.
void multiply_each(const double* values, double level, const double* factors, std::ptrdiff_t size,
                   double* products);
double length_of(const double* vector, std::ptrdiff_t size);
/// Takes from `vector` its `parts` along orthonormal columns, one after another.
void project_out(const double* matrix, std::ptrdiff_t size, std::ptrdiff_t columns, double* vector,
                 double* parts);

}  // namespace tarry
