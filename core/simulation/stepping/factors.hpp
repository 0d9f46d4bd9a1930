// LU factors of a matrix of any size.
#pragma once

#include <tarry/core/algebra/sparse_lu.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tarry::simulation {

/// A small matrix is factored in full storage, where a sparse method would spend its time on its lists.
template <class Scalar>
class Factors {
public:
    /// False if a pivot is zero or not finite.
    bool factor(const Sparse<Scalar>& matrix) {
        size_ = matrix.rows;
        if (size_ > most_dense) return sparse_.factor(matrix);
        entries_.assign(1UL * size_ * size_, 0);
        for (const auto& entry : matrix.entries) row(entry.row)[entry.column] += entry.value;
        for (int step = 0; step < size_; ++step) {
            if (!eliminate(step)) return false;
        }
        return true;
    }

    void solve(Scalar* right) const {
        if (size_ > most_dense) return sparse_.solve(right);
        for (int i = 0; i < size_; ++i) {
            std::swap(right[i], right[pivots_[i]]);
            Scalar sum = right[i];
            for (int j = firsts_[i]; j < i; ++j) sum -= row(i)[j] * right[j];
            right[i] = sum;
        }
        for (int i = size_ - 1; i >= 0; --i) {
            Scalar sum = right[i];
            for (int j = i + 1; j < ends_[i]; ++j) sum -= row(i)[j] * right[j];
            right[i] = sum * row(i)[i];
        }
    }

private:
    static constexpr int most_dense = 16;

    static double size_of(Scalar z) { return std::abs(std::real(z)) + std::abs(std::imag(z)); }
    Scalar* row(std::ptrdiff_t i) { return entries_.data() + i * size_; }
    [[nodiscard]] const Scalar* row(std::ptrdiff_t i) const { return entries_.data() + i * size_; }

    bool eliminate(int step) {
        std::array<int, most_dense> rows;
        int count = 0;
        int best = step;
        double largest = size_of(row(step)[step]);
        for (int i = step + 1; i < size_; ++i) {
            const double size = size_of(row(i)[step]);
            if (size == 0) continue;
            rows[count++] = i;
            if (size > largest) std::tie(best, largest) = std::pair(i, size);
        }
        if (!std::isnormal(largest)) return false;
        Scalar* const top = row(step);
        pivots_[step] = best;
        if (best != step) std::swap_ranges(top, top + size_, row(best));
        top[step] = 1.0 / top[step];
        int first = 0;
        int end = size_;
        while (first < step && top[first] == 0.0) ++first;
        while (end > step + 1 && top[end - 1] == 0.0) --end;
        firsts_[step] = first;
        ends_[step] = end;
        for (const int i : std::span(rows).first(count)) {
            Scalar* const below = row(i);
            const Scalar multiple = below[step] *= top[step];
            for (int j = step + 1; j < end; ++j) below[j] -= multiple * top[j];
        }
        return true;
    }

    int size_ = 0;
    SparseLu<Scalar> sparse_;
    std::vector<Scalar> entries_;  ///< by row, with the inverse of each pivot
    std::array<int, most_dense> pivots_{};
    std::array<int, most_dense> firsts_{}, ends_{};  ///< the columns between which a row is not zero
};

}  // namespace tarry::simulation
