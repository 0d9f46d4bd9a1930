#include <tarry/core/algebra/kernels.hpp>
#include <tarry/core/algebra/wide.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>
#include <utility>

namespace tarry {
namespace {

/// Calls `work` with the padded size as a constant, so that a column can stay in registers.
template <std::ptrdiff_t Height = 4, class Work>
decltype(auto) with_height(int size, const Work& work) {
    if constexpr (Height < max_small_size) {
        if (size > Height) return with_height<Height + 4>(size, work);
    }
    return work(std::integral_constant<std::ptrdiff_t, Height>{});
}

/// The column of the pivot in row k. An entry outside the diagonal blocks depends on the units, so it counts
/// by its product with its transposed partner, and only if that is far larger.
int pivot_for(const double* matrix, std::ptrdiff_t height, int size, int block, int k) {
    constexpr double far_larger = 100;
    const auto entry = [&](int row, int column) { return std::abs(matrix[column * height + row]); };
    const auto largest_before = [&](int end) {
        int best = k;
        for (int j = k + 1; j < end; ++j) best = entry(k, j) > entry(k, best) ? j : best;
        return best;
    };
    const int end = k - k % block + block;
    int best = largest_before(end);
    if (entry(k, best) == 0) return largest_before(size);
    double product = far_larger * entry(k, best) * entry(k, best);
    for (int j = end; j < size; ++j) {
        if (!(entry(k, j) * entry(j, k) > product)) continue;
        product = entry(k, j) * entry(j, k);
        best = j;
    }
    return best;
}

/// With column operations, which run along the memory.
template <std::ptrdiff_t Height>
bool invert(double* matrix, int size, int block) {
    const auto column = [&](int j) { return matrix + j * Height; };
    // From its entry Height - k on, this has its only zero in row k.
    static constexpr auto all_but_one = [] {
        std::array<double, 2 * Height> ones{};
        ones.fill(1);
        ones[Height] = 0;
        return ones;
    }();
    std::array<int, Height> swaps{};
    for (int k = 0; k < size; ++k) {
        swaps[k] = pivot_for(matrix, Height, size, block, k);
        if (!std::isnormal(column(swaps[k])[k])) return false;
        if (swaps[k] != k) std::swap_ranges(column(k), column(k + 1), column(swaps[k]));

        const double* const others = &all_but_one[Height - k];
        const double inverse = 1 / column(k)[k];
        std::array<double, Height> pivots{};
        for (int i = 0; i < Height; i += 4) {
            quad_at(&pivots[i]).all = quad_at(column(k) + i).all =
                (quad_at(column(k) + i).all * quad_at(others + i).all + (1 - quad_at(others + i).all)) *
                inverse;
        }
        for (int j = 0; j < size; ++j) {
            const double factor = column(j)[k];
            if (j == k || factor == 0) continue;
            for (int i = 0; i < Height; i += 4) {
                StoredQuad& own = quad_at(column(j) + i);
                own.all = own.all * quad_at(others + i).all - factor * quad_at(&pivots[i]).all;
            }
        }
    }
    for (int k = size - 1; k >= 0; --k) {
        for (int j = 0; swaps[k] != k && j < size; ++j) std::swap(column(j)[k], column(j)[swaps[k]]);
    }
    return true;
}

template <std::ptrdiff_t Height>
void multiply(const double* matrix, int columns, const double* weights, double* product) {
    std::array<double, Height> sums{};
    for (int j = 0; j < columns; ++j, matrix += Height) {
#pragma GCC unroll 8
        for (int i = 0; i < Height; i += 4) quad_at(&sums[i]).all += weights[j] * quad_at(matrix + i).all;
    }
#pragma GCC unroll 8
    for (int i = 0; i < Height; i += 4) quad_at(product + i).all = quad_at(&sums[i]).all;
}

template <std::ptrdiff_t Columns>
void add_some(const double* matrix, std::ptrdiff_t size, const double* weights, double factor,
              double* __restrict sum) {
    for (std::ptrdiff_t i = 0; i < size; ++i) {
        double part = weights[0] * matrix[i];
        for (std::ptrdiff_t k = 1; k < Columns; ++k) part += weights[k] * matrix[k * size + i];
        sum[i] += factor * part;
    }
}

double sum_of(const Quad& quad) {
    return (quad[0] + quad[2]) + (quad[1] + quad[3]);
}

template <std::ptrdiff_t Columns>
void dot_some(const double* matrix, std::ptrdiff_t size, const double* vector, double* products) {
    // So many sums are independent of each other.
    constexpr std::ptrdiff_t width = Columns == 1 ? 16 : 8;
    std::array<double, Columns * width> sums{};
    std::ptrdiff_t done = 0;
    for (; done + width <= size; done += width) {
#pragma GCC unroll 8
        for (std::ptrdiff_t at = 0; at < Columns * width; at += 4) {
            const std::ptrdiff_t i = done + at % width;
            quad_at(&sums[at]).all += quad_at(matrix + at / width * size + i).all * quad_at(vector + i).all;
        }
    }
#pragma GCC unroll 4
    for (std::ptrdiff_t k = 0; k < Columns; ++k) {
        Quad all = quad_at(&sums[k * width]).all;
#pragma GCC unroll 4
        for (std::ptrdiff_t at = 4; at < width; at += 4) all += quad_at(&sums[k * width + at]).all;
        double sum = sum_of(all);
        for (std::ptrdiff_t i = done; i < size; ++i) sum += matrix[k * size + i] * vector[i];
        products[k] = sum;
    }
}

}  // namespace

TARRY_WIDE bool invert_small(double* matrix, int size, int block) {
    return with_height(size, [&](auto height) { return invert<height>(matrix, size, block); });
}

TARRY_WIDE void multiply_small(const double* matrix, int size, int columns, const double* weights,
                               double* product) {
    with_height(size, [&](auto height) { multiply<height>(matrix, columns, weights, product); });
}

TARRY_WIDE void add_columns(const double* matrix, std::ptrdiff_t size, std::ptrdiff_t columns,
                            const double* weights, double factor, double* __restrict sum) {
    std::ptrdiff_t k = 0;
    for (; k + 6 <= columns; k += 6) add_some<6>(matrix + k * size, size, weights + k, factor, sum);
    for (; k + 2 <= columns; k += 2) add_some<2>(matrix + k * size, size, weights + k, factor, sum);
    if (k < columns) add_some<1>(matrix + k * size, size, weights + k, factor, sum);
}

TARRY_WIDE void dot_columns(const double* matrix, std::ptrdiff_t size, std::ptrdiff_t columns,
                            const double* vector, double* products) {
    std::ptrdiff_t k = 0;
    for (; k + 4 <= columns; k += 4) dot_some<4>(matrix + k * size, size, vector, products + k);
    for (; k < columns; ++k) dot_some<1>(matrix + k * size, size, vector, products + k);
}

TARRY_WIDE void multiply_each(const double* values, double level, const double* factors, std::ptrdiff_t size,
                              double* __restrict products) {
    for (std::ptrdiff_t i = 0; i < size; ++i) products[i] = (values[i] - level) * factors[i];
}

TARRY_WIDE double length_of(const double* vector, std::ptrdiff_t size) {
    double square = 0;
    dot_some<1>(vector, size, vector, &square);
    return std::sqrt(square);
}

TARRY_WIDE void project_out(const double* matrix, std::ptrdiff_t size, std::ptrdiff_t columns, double* vector,
                            double* parts) {
    for (std::ptrdiff_t k = 0; k < columns; ++k, matrix += size) {
        dot_some<1>(matrix, size, vector, parts + k);
        const double part = parts[k];
        add_some<1>(matrix, size, &part, -1, vector);
    }
}

}  // namespace tarry
