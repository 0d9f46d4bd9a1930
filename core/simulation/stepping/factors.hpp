// LU factors of a matrix of any size.
#pragma once

#include <tarry/core/algebra/sparse_lu.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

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
        std::iota(rows_.begin(), rows_.end(), 0);
        lower_.clear();
        upper_.clear();
        for (int step = 0; step < size_; ++step) {
            if (!eliminate(step)) return false;
        }
        std::array<int, most_dense> steps{};
        for (int step = 0; step < size_; ++step) steps[rows_[step]] = step;
        for (Entry& entry : lower_) entry.row = steps[entry.row];
        return true;
    }

    void solve(Scalar* right) const {
        if (size_ > most_dense) return sparse_.solve(right);
        std::array<Scalar, most_dense> ordered;
        for (int i = 0; i < size_; ++i) ordered[i] = right[rows_[i]];
        for (const auto& [target, source, value] : lower_) ordered[target] -= value * ordered[source];
        for (auto entry = upper_.rbegin(); entry != upper_.rend(); ++entry) {
            const Scalar product = entry->value * ordered[entry->column];
            ordered[entry->row] = entry->row == entry->column ? product : ordered[entry->row] - product;
        }
        std::copy_n(ordered.begin(), size_, right);
    }

private:
    using Entry = typename Sparse<Scalar>::Entry;
    static constexpr int most_dense = 16;

    static double size_of(Scalar z) { return std::abs(std::real(z)) + std::abs(std::imag(z)); }
    Scalar* row(std::ptrdiff_t i) { return entries_.data() + i * size_; }

    bool eliminate(int step) {
        int best = step;
        double largest = 0;
        for (int i = step; i < size_; ++i) {
            const double size = size_of(row(rows_[i])[step]);
            if (size > largest) std::tie(best, largest) = std::pair(i, size);
        }
        if (!std::isnormal(largest)) return false;
        std::swap(rows_[step], rows_[best]);
        const Scalar* const top = row(rows_[step]);
        const Scalar inverse = 1.0 / top[step];
        upper_.push_back({step, step, inverse});
        const std::size_t first = upper_.size();
        for (int j = step + 1; j < size_; ++j) {
            if (top[j] != 0.0) upper_.push_back({step, j, top[j]});
        }
        for (int i = step + 1; i < size_; ++i) {
            Scalar* const below = row(rows_[i]);
            if (below[step] == 0.0) continue;
            const Scalar multiple = below[step] * inverse;
            lower_.push_back({rows_[i], step, multiple});
            for (const Entry& entry : std::span(upper_).subspan(first))
                below[entry.column] -= multiple * entry.value;
        }
        return true;
    }

    int size_ = 0;
    SparseLu<Scalar> sparse_;
    std::vector<Scalar> entries_;         ///< by row
    std::array<int, most_dense> rows_{};  ///< that of each step's pivot
    /// In the order of elimination, which also numbers their rows. The upper factor has its pivots inverted.
    std::vector<Entry> lower_, upper_;
};

}  // namespace tarry::simulation
