#include <tarry/core/algebra/kernels.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

// The choice is made by the loader, before a sanitizer is ready for it.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__SANITIZE_ADDRESS__)
#define TARRY_WIDE __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define TARRY_WIDE
#endif

namespace tarry {

TARRY_WIDE bool invert_in_place(double* matrix, int size) {
    const auto row = [&](std::ptrdiff_t i) { return matrix + i * size; };
    std::array<int, max_inverted_size> swaps{};
    std::array<double, max_inverted_size> pivot_row{};
    for (int k = 0; k < size; ++k) {
        swaps[k] = k;
        for (int i = k + 1; i < size; ++i) {
            if (std::abs(row(i)[k]) > std::abs(row(swaps[k])[k])) swaps[k] = i;
        }
        if (swaps[k] != k) std::swap_ranges(row(k), row(k + 1), row(swaps[k]));
        const double pivot = std::exchange(row(k)[k], 1);
        if (!std::isnormal(pivot)) return false;
        for (int j = 0; j < size; ++j) pivot_row[j] = row(k)[j] *= 1 / pivot;
        for (int i = 0; i < size; ++i) {
            double* const own = row(i);
            const double factor = own[k];
            if (i == k || factor == 0) continue;
            for (int j = 0; j < size; ++j) own[j] -= factor * pivot_row[j];
            own[k] = -factor * pivot_row[k];
        }
    }
    for (int k = size - 1; k >= 0; --k) {
        for (int i = 0; swaps[k] != k && i < size; ++i) std::swap(row(i)[k], row(i)[swaps[k]]);
    }
    return true;
}

TARRY_WIDE void add_columns(const double* matrix, std::ptrdiff_t size, std::ptrdiff_t columns,
                            const double* weights, double factor, double* __restrict sum) {
    constexpr std::ptrdiff_t together = 6;
    std::ptrdiff_t first = 0;
    for (; first + together <= columns; first += together) {
        for (std::ptrdiff_t i = 0; i < size; ++i) {
            double part = 0;
            for (std::ptrdiff_t k = first; k < first + together; ++k)
                part += weights[k] * matrix[k * size + i];
            sum[i] += factor * part;
        }
    }
    for (; first < columns; ++first) {
        for (std::ptrdiff_t i = 0; i < size; ++i)
            sum[i] += factor * weights[first] * matrix[first * size + i];
    }
}

TARRY_WIDE void dot_columns(const double* matrix, std::ptrdiff_t size, std::ptrdiff_t columns,
                            const double* vector, double* products) {
    constexpr std::ptrdiff_t lanes = 16;
    for (std::ptrdiff_t k = 0; k < columns; ++k, matrix += size) {
        std::array<double, lanes> sums{};
        std::ptrdiff_t i = 0;
        for (; i + lanes <= size; i += lanes) {
            for (std::ptrdiff_t lane = 0; lane < lanes; ++lane)
                sums[lane] += matrix[i + lane] * vector[i + lane];
        }
        double sum = 0;
        for (; i < size; ++i) sum += matrix[i] * vector[i];
        for (const double part : sums) sum += part;
        products[k] = sum;
    }
}

}  // namespace tarry
